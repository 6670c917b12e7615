//! A file of sites that is read for a problem that is already made.

use std::path::{Path, PathBuf};

use catchment_study::problem::{NamedPlace, Problem};

use super::{travel, unused};
use crate::read::error::InputError;
use crate::read::notes::Notes;
use crate::read::options::{Overrides, Reading};
use crate::read::place::frame::Frame;
use crate::read::place::layer::Layer;
use crate::read::place::sites::Sites;
use crate::read::place::{plausible, shared};
use crate::read::request::{Request, Role};
use crate::read::source::Source;
use crate::read::table::terms::TermReading;

/// A list of sites, and what was learnt in reading it.
#[derive(Clone, Debug)]
pub struct LoadedSites {
    pub sites: Vec<NamedPlace>,
    pub understood: Vec<String>,
    pub warnings: Vec<String>,
    pub inputs: Vec<PathBuf>,
}

/// Loads a list of sites in the coordinates of `problem`.
///
/// The reading flags describe the demand file. They are tried on the sites only if the sites
/// cannot be read without them.
pub fn load_sites(
    path: &Path,
    problem: &Problem,
    flags: &Overrides,
) -> Result<LoadedSites, InputError> {
    let mut opened = Notes::new(&flags.frames);
    let source = Source::open(path, &mut opened)?;
    let attempt = |reading: &Reading| {
        let customer = problem.points().filter(|_| problem.coordinates.is_geographic());
        let customer = customer.and_then(|points| points.positions.first().copied());
        let mut notes =
            Notes { inputs: opened.inputs.clone(), customer, ..Notes::new(&flags.frames) };
        let may_lack_positions = problem.travel.matrix.is_some() || problem.travel.lanes.is_some();
        let request =
            Request { may_lack_positions, ..Request::new(Role::Sites, reading, flags.coordinates) };
        let mut layer = Layer::read(source.clone(), &request, &mut notes)?;
        if !problem.coordinates.is_absent() {
            Frame::of(problem).convert(&mut layer, &mut notes)?;
            shared::check_against(&layer, problem)?;
            plausible::check(&[&layer], &problem.coordinates, true, &mut notes)?;
        }
        let sites = Sites::of(Some(layer), problem.coordinates.is_geographic());
        let has_changes = problem.period_count() > 1 || problem.design.max_moves.is_some();
        let terms = TermReading {
            named: &Default::default(),
            decimal: reading.decimal,
            is_depots: false,
            has_changes,
        };
        let table = sites.with_terms(terms, None, problem.orders.as_deref(), &mut notes)?;
        let sites = travel::adopt(&table, problem, &mut notes)?;
        unused::columns(&Sites::default(), &[&table], &mut notes);
        plausible::check_sites(&source.name, &sites, problem, &mut notes);
        Ok(LoadedSites {
            sites,
            understood: notes.understood,
            warnings: notes.warnings,
            inputs: notes.inputs,
        })
    };
    attempt(&Reading::default())
        .or_else(|error: InputError| attempt(&flags.reading).map_err(|_| error))
}
