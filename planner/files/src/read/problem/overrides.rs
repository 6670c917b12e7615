//! Applies flags to a problem whose files are read already.

use catchment_study::problem::{Coordinates, Problem};

use crate::read::error::{Fault, InputError};
use crate::read::notes::Notes;
use crate::read::options::{Overrides, Reading};
use crate::read::place::layer::Layer;
use crate::read::place::shared::{self, distance_unit};
use crate::read::request::{Request, Role};
use crate::read::source::Source;

impl Overrides {
    /// Applies the flags to a problem from a saved run, and validates the result.
    pub fn apply(&self, problem: &mut Problem) -> Result<(), InputError> {
        let same_unit = |unit: &String| match problem.coordinates {
            Coordinates::Geographic { unit: saved } => distance_unit(unit) == Ok(saved),
            _ => problem.unit_name() == Some(unit),
        };
        if self.reading != Reading::default()
            || self.coordinates.is_some()
            || !self.unit.iter().all(same_unit)
        {
            return Err(Fault::Invalid.because(
                "a saved run holds its demand already read, so --unit and the flags for reading a file \
                 do not apply; pass them with the original file",
            ));
        }
        if let Some(path) = &self.region {
            let notes = &mut Notes::default();
            let reading = &Reading::default();
            let request = Request { role: Role::Outline, reading, coordinates: None };
            let layer = Layer::read(Source::open(path, notes)?, &request, notes)?;
            shared::check_against(&layer, problem)?;
            problem.region = Some(layer.into_outline(problem.coordinates.is_geographic())?);
        }
        self.apply_to_design(problem);
        Ok(problem.validate()?)
    }

    pub(crate) fn apply_to_design(&self, problem: &mut Problem) {
        let design = &mut problem.design;
        if let Some(count) = self.terminals {
            design.fix_count(count);
        }
        design.max_distance = self.max_distance.or(design.max_distance);
        design.capacity = self.capacity.or(design.capacity);
    }
}
