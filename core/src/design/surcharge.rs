//! Surcharges, held as the distances that would cost as much.

use crate::geometry::{EDGE, Exact, round_units};
use crate::model::Model;

/// Frame units in one unit of surcharge, so that a surcharge may be many times the region's width.
pub(crate) const SURCHARGE_UNIT: f64 = 64.0;

/// Converts between a surcharge in money and the distance that costs as much.
#[derive(Clone, Copy, Default)]
pub(crate) struct SurchargeScale {
    /// The surcharge that a distance of 0 stands for. A far depot makes it large.
    pub base: f64,
    /// What a frame unit of delivery costs a unit of demand. It is positive.
    pub per_unit: f64,
}

impl SurchargeScale {
    pub fn new(model: &Model<'_>) -> Self {
        let estimate = &model.estimate;
        let distance = 0.4 * model.mean_side * model.frame.travel;
        let slope = model.rates.delivery_slope(distance, model.mean_density);
        // Where delivery is free, distance only settles ties.
        let least = 1e-6 * estimate.cost.abs().max(1e-100) / (estimate.demand * distance);
        let per_unit =
            if slope > 0.0 && slope.is_finite() { slope } else { least } * model.frame.travel;
        let centre = model.inbound_distance([0.0; 2]);
        let far = centre > 4.0 * f64::from(EDGE) * model.frame.travel;
        let mean_load = estimate.demand / f64::from(model.count);
        Self { base: if far { model.rates.surcharge(centre, mean_load) } else { 0.0 }, per_unit }
    }

    /// The surcharge of a terminal at `at` that serves `demand`, in [`SURCHARGE_UNIT`].
    pub fn surcharge_units(&self, model: &Model<'_>, at: Exact, demand: f64) -> i32 {
        if !model.rates.supplies() {
            return 0;
        }
        // An idle terminal is priced as a small one, so that it may still win demand.
        let demand = if demand > 0.0 {
            demand
        } else {
            0.01 * model.estimate.demand / f64::from(model.count)
        };
        self.units_of(model.rates.surcharge(model.inbound_distance(at), demand))
    }

    pub fn units_of(&self, surcharge: f64) -> i32 {
        round_units((surcharge - self.base) / self.per_unit / SURCHARGE_UNIT)
    }

    pub fn surcharge(&self, surcharge_units: i32) -> f64 {
        self.base + f64::from(surcharge_units) * SURCHARGE_UNIT * self.per_unit
    }
}
