//! Tries a problem's formulas across its region, before the solver relies on them.

use catchment_geo::Position;
use catchment_geo::polygon::{Bounds, crossings};

use super::error::{Checked, not_negative, positive, require};
use super::{Demand, Field, Formula, Plane, Problem, ProblemError};

/// A formula is tried on this many rows across the region, and as many places on each span.
const SAMPLES: u32 = 48;

impl Problem {
    pub(super) fn check_fields(&self) -> Checked {
        if let Demand::Density(density) = &self.demand {
            let greatest = self.greatest_value("demand.density", density, not_negative)?;
            require(greatest > 0.0, "demand.density", || {
                "is zero all over the region, so there is no demand; give a density above zero"
                    .into()
            })?;
        }
        match &self.design.influence_area {
            Some(area) => self.greatest_value("design.influence_area", area, positive).map(drop),
            None => Ok(()),
        }
    }

    /// Applies `check` to `field` across the region, and returns the greatest value seen.
    fn greatest_value(
        &self,
        key: &'static str,
        field: &Field,
        check: fn(&'static str, f64) -> Checked,
    ) -> Result<f64, ProblemError> {
        let formula = field.formula().map_err(|error| ProblemError::new(key, error.to_string()))?;
        if let Some(value) = formula.constant() {
            return check(key, value).map(|()| value);
        }
        require(!formula.uses_r() || !self.depots.is_empty(), key, || {
            "uses R, the distance to a depot, but there is no depot; add a [[depots]] table".into()
        })?;
        let mut greatest = 0.0_f64;
        for ([x, y], value) in self.sample(&formula)? {
            check(key, value).map_err(|error| {
                ProblemError::new(key, format!("at {x:.4}, {y:.4} {}", error.fault))
            })?;
            greatest = greatest.max(value);
        }
        Ok(greatest)
    }

    /// Values inside the region, off any round coordinate where a formula may be singular.
    fn sample(&self, formula: &Formula) -> Result<Vec<(Position, f64)>, ProblemError> {
        let plane = Plane::new(self)?;
        let rings = plane.region_rings();
        let bounds = Bounds::of(rings.iter().flatten().copied())
            .ok_or_else(ProblemError::region_without_area)?;
        let depots: Vec<_> =
            self.depots.iter().map(|depot| plane.forward(depot.position)).collect();
        let between = |low: f64, high: f64, offset: f64| {
            (0..SAMPLES).map(move |index| {
                low + (f64::from(index) + offset) / f64::from(SAMPLES) * (high - low)
            })
        };
        let mut samples = Vec::new();
        for y in between(bounds.min[1], bounds.max[1], 0.471_404_5) {
            for x in crossings(&rings, y)
                .chunks_exact(2)
                .flat_map(|span| between(span[0], span[1], 0.523_457_1))
            {
                let r = depots
                    .iter()
                    .map(|at| libm::hypot(at[0] - x, at[1] - y))
                    .fold(f64::INFINITY, f64::min);
                let at = plane.inverse([x, y]);
                samples.push((at, formula.eval(at[0], at[1], r)));
            }
        }
        Ok(samples)
    }
}
