//! The cost terms in the search's units.

use super::state::TrialContext;
use super::terminal::SURCHARGE_SPAN;
use crate::geometry::HALF_EXTENT;
use crate::kernel::{Spot, WeiszfeldSums, from_spot, greatest, to_spot};
use crate::model::AT_DEPOT_UNITS;

impl TrialContext<'_> {
    /// The inbound cost of a terminal with a `share` of the demand.
    pub fn supply(&self, spot: Spot, share: f64) -> f64 {
        let model = self.model;
        if !model.rates.supplies() {
            return 0.0;
        }
        model.rates.supply(
            model.inbound_distance(from_spot(&model.frame, spot)),
            share * model.estimate.demand,
        )
    }

    pub fn surcharge_units(&self, spot: Spot, share: f64) -> f32 {
        let model = self.model;
        if !model.rates.supplies() {
            return 0.0;
        }
        let at = from_spot(&model.frame, spot);
        self.design.surcharge_scale.surcharge_units(model, at, share * model.estimate.demand) as f32
            / SURCHARGE_SPAN
    }

    /// Each depot that supplies a terminal is one more weighted point.
    pub(super) fn add_depots(&self, sums: &mut WeiszfeldSums, spot: Spot, axis: usize) {
        let (model, frame) = (self.model, &self.model.frame);
        if !model.rates.supplies() {
            return;
        }
        let at = from_spot(frame, spot);
        let slope = model.rates.supply_slope(
            model.supply_units(at).max(AT_DEPOT_UNITS) * frame.travel,
            sums.demand * model.estimate.demand,
        );
        let total = (slope * frame.travel * HALF_EXTENT / self.unit_cost()).min(1e12);
        model.each_supplier(at, |depot, share, _| {
            let to = to_spot(frame, frame.to_frame(model.problem.depots[depot as usize]));
            let (offset, weight) = (self.space.offset(spot, to, axis), (total * share) as f32);
            if weight > 0.0 {
                sums.add_at(offset, weight, self.space.distance(offset, [0.0; 3]));
            }
        });
    }

    /// The outbound cost of a unit of demand, and its slope, in the search's unit.
    pub fn own_cost(&self, spot: Spot, distance: f32) -> (f32, f32) {
        let model = self.model;
        let density = model.customer_density(from_spot(&model.frame, spot));
        let (span, unit) =
            (HALF_EXTENT * model.frame.travel, HALF_EXTENT * self.design.surcharge_scale.per_unit);
        let cost = model.rates.delivery(f64::from(distance) * span, density) / unit;
        let slope =
            model.rates.delivery_slope(f64::from(distance).max(1e-7) * span, density) * span / unit;
        (cost as f32, greatest(slope as f32, 0.0))
    }
}
