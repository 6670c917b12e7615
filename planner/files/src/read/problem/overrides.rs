//! Applies flags to a problem whose files are read already.

use std::path::PathBuf;

use catchment_study::problem::{Coordinates, Problem, ProblemError, name_key};

use super::site_file::load_sites;
use crate::read::error::{InputError, quoted};
use crate::read::notes::Notes;
use crate::read::options::{Overrides, Reading};
use crate::read::place::frame::Frame;
use crate::read::place::layer::Layer;
use crate::read::place::shared::{self, distance_unit};
use crate::read::request::{Request, Role};
use crate::read::roads::{RoadKeys, RoadRequest};
use crate::read::source::{Folder, Source};

impl Overrides {
    /// Applies the flags to a problem from a saved run, and validates the result. Returns the warnings
    /// from reading their files.
    pub fn apply(&self, problem: &mut Problem) -> Result<Vec<String>, InputError> {
        let same_unit = |unit: &String| match problem.coordinates {
            Coordinates::Geographic { unit: saved } if distance_unit(unit) == Ok(saved) => true,
            _ => problem.unit_name() == Some(unit),
        };
        if self.reading != Reading::default()
            || self.coordinates.is_some()
            || self.matrix.is_some()
            || self.matrix_column.is_some()
            || self.scenario.is_some()
            || !self.set.is_empty()
            || !self.unit.iter().all(same_unit)
        {
            return Err(InputError::new(
                "a saved run holds its demand already read, so --unit, --matrix, --set, --scenario and the flags for reading a file \
                 do not apply; pass them with the original file",
            ));
        }
        let notes = &mut Notes::new(&self.frames);
        if let Some(path) = &self.region {
            let reading = &Reading::default();
            let request = Request::new(Role::Outline, reading, None);
            let mut layer = Layer::read(Source::open(path, notes)?, &request, notes)?;
            Frame::of(problem).convert(&mut layer, notes)?;
            shared::check_against(&layer, problem)?;
            problem.region = Some(layer.into_outline(problem.coordinates.is_geographic())?);
        }
        let mut read = |path: &PathBuf| {
            let loaded = load_sites(path, problem, self)?;
            notes.warnings.extend(loaded.warnings);
            Ok::<_, InputError>(loaded.sites)
        };
        let [existing, candidates] =
            [&self.existing, &self.candidates].map(|it| it.as_ref().map(&mut read));
        let design = &mut problem.design;
        candidates.transpose()?.into_iter().for_each(|sites| design.candidates = sites);
        existing.transpose()?.into_iter().for_each(|sites| design.existing = sites);
        let roads =
            RoadRequest { keys: &RoadKeys::default(), folder: &Folder::BuiltIn, flags: self };
        roads.apply(problem, notes)?;
        self.apply_to_design(problem);
        notes.warnings.extend(problem.merge_existing()?);
        force(problem, &self.open, &self.close)?;
        problem.validate()?;
        Ok(std::mem::take(&mut notes.warnings))
    }

    pub(crate) fn apply_to_design(&self, problem: &mut Problem) {
        if let capacity @ Some(_) = self.vehicle_capacity {
            problem.vehicles.get_or_insert_default().capacity = capacity;
        }
        let design = &mut problem.design;
        if let Some(count) = self.terminals {
            design.fix_count(count);
        }
        design.max_distance = self.max_distance.or(design.max_distance);
        design.capacity = self.capacity.or(design.capacity);
        design.min_throughput = self.min_throughput.or(design.min_throughput);
        design.objective = self.objective.unwrap_or(design.objective);
        design.sourcing = self.sourcing.or(design.sourcing);
        design.max_moves = self.max_moves.or(design.max_moves);
    }
}

/// Has some listed sites open, and others closed.
pub(super) fn force(
    problem: &mut Problem,
    open: &[String],
    close: &[String],
) -> Result<(), ProblemError> {
    if let Some(name) =
        open.iter().find(|name| close.iter().any(|it| name_key(it) == name_key(name)))
    {
        let fault = format!("names {}, and so does `design.close`; keep one", quoted(name));
        return Err(ProblemError { key: "design.open", fault });
    }
    open.iter().try_for_each(|name| problem.force(name, true))?;
    close.iter().try_for_each(|name| problem.force(name, false))
}
