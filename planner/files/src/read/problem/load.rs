//! Loads a problem, or a list of sites, from a path.

use std::path::{Path, PathBuf};

use catchment_study::problem::{NamedPlace, Problem};

use super::keys::TableFile;
use super::origin::{self, Origin, is_problem_file};
use super::resolve::{Loaded, resolve};
use super::{scenarios, travel, unused, workbook};
use crate::read::error::{Fault, InputError};
use crate::read::examples::examples;
use crate::read::notes::Notes;
use crate::read::options::{Overrides, Reading};
use crate::read::place::frame::Frame;
use crate::read::place::layer::Layer;
use crate::read::place::sites::Sites;
use crate::read::place::{plausible, shared};
use crate::read::request::{Request, Role};
use crate::read::source::{Folder, Source};
use crate::read::table::terms::TermReading;

/// A list of sites, and what was learnt in reading it.
#[derive(Clone, Debug)]
pub struct LoadedSites {
    pub sites: Vec<NamedPlace>,
    pub understood: Vec<String>,
    pub warnings: Vec<String>,
    pub inputs: Vec<PathBuf>,
}

/// Loads a problem file, a built-in example by its name, a bare demand file, or `-`. An input that
/// is also the matrix has the customers that it names.
pub fn load(input: &Path, flags: &Overrides) -> Result<Loaded, InputError> {
    let mut notes = Notes::new(&flags.frames);
    if flags.matrix.as_deref() == Some(input) {
        let (name, folder) = (input.display().to_string(), Folder::Disk(PathBuf::new()));
        let origin = Origin { name, text: String::new(), folder };
        // It is the only file, so the flags for reading describe it.
        let matrix = TableFile { file: input.into(), reading: flags.reading.clone(), column: None };
        let mut keys = scenarios::keys(&origin, flags)?;
        keys.travel.matrix = Some(matrix);
        let flags = Overrides { matrix: None, reading: Reading::default(), ..flags.clone() };
        return resolve(keys, &origin, None, &flags, notes);
    }
    let exists = input.is_file() || input == Path::new("-") || flags.frames.get(input).is_some();
    if input.extension().is_none() && !exists {
        if let Some(source) = Source::built_in(&format!("{}.toml", input.display())) {
            return load_problem_file(source, Folder::BuiltIn, flags, notes);
        }
        if !input.exists() {
            let names: Vec<&str> = examples().iter().map(|example| example.name).collect();
            let message = format!("no such file or example; the examples are {}", names.join(", "));
            return Err(Fault::Unreadable.because(message).in_file(&input.to_string_lossy()));
        }
    }
    let source = Source::open(input, &mut notes)?;
    load_source(source, flags, notes)
}

pub(crate) fn load_source(
    source: Source,
    flags: &Overrides,
    mut notes: Notes,
) -> Result<Loaded, InputError> {
    let folder = source.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
    let folder = Folder::Disk(folder.to_owned());
    if is_problem_file(&source) {
        return load_problem_file(source, folder, flags, notes);
    }
    if let Some(origin) = workbook::as_problem_file(&source, &folder, flags, &mut notes)? {
        return resolve(scenarios::keys(&origin, flags)?, &origin, None, flags, notes);
    }
    let origin = Origin { name: source.name.clone(), text: String::new(), folder };
    resolve(scenarios::keys(&origin, flags)?, &origin, Some(source), flags, notes)
}

fn load_problem_file(
    source: Source,
    folder: Folder,
    flags: &Overrides,
    mut notes: Notes,
) -> Result<Loaded, InputError> {
    let origin = origin::read(source, folder, &mut notes)?;
    resolve(scenarios::keys(&origin, flags)?, &origin, None, flags, notes)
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
        let mut notes = Notes { inputs: opened.inputs.clone(), customer, ..Notes::default() };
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

/// Loads a built-in example, even where a file has the same name.
pub fn load_example(name: &str) -> Result<Loaded, InputError> {
    let mut notes = Notes::default();
    let source = Folder::BuiltIn.open(Path::new(&format!("{name}.toml")), &mut notes)?;
    load_problem_file(source, Folder::BuiltIn, &Overrides::default(), notes)
}
