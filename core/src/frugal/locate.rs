//! Prices a trial after a pass, and moves its terminals by Weiszfeld steps.

use super::context::FrugalContext;
use super::pass::Pass;
use crate::design::{Placed, Site, Siting};
use crate::geometry::{Exact, Point};
use crate::model::AT_DEPOT_UNITS;
use crate::storage::item;
use crate::tuning::OVER_RELAXATION;

impl FrugalContext<'_, '_> {
    /// The trial's cost without the inventory, which no design changes.
    pub(super) fn cost(&self, pass: &Pass) -> f64 {
        let (model, mut cost) = (self.model, pass.outbound_cost(self.model));
        for index in 0..self.trial.count {
            let distance = model.inbound_distance(model.position(&self.trial.get(index)));
            cost +=
                model.rates.terminal + model.rates.supply(distance, self.sums.get(index).demand);
        }
        cost
    }

    /// Moves each terminal, and gives it the surcharge of its throughput.
    #[inline(never)]
    pub(super) fn locate(&mut self, pass: &Pass) {
        let (model, scale) = (self.model, self.trial.surcharge_scale);
        for index in 0..self.trial.count {
            let (mut terminal, mut sums) = (self.trial.get(index), self.sums.get(index));
            if !terminal.siting.pinned && sums.demand > 0.0 {
                if model.rates.supplies() {
                    let (at, travel) = (terminal.at.exact(), model.frame.travel);
                    let distance = model.supply_units(at).max(AT_DEPOT_UNITS) * travel;
                    let weight =
                        model.rates.supply_slope(distance, sums.demand) * travel / scale.per_unit;
                    model.each_supplier(at, |depot, share, _| {
                        let to = self.depot_near(depot, terminal.at);
                        sums.add_point(
                            pass.offset(model, terminal.at, to),
                            (weight * share).max(0.0),
                        );
                    });
                }
                // A caller's own cost may curve more than the step allows for.
                let factor = if model.rates.own().is_some() { 1.0 } else { OVER_RELAXATION.into() };
                let [x, y] = sums.step(factor).unwrap_or(sums.anchor.exact());
                let to = [f64::from(terminal.at.x) + x, f64::from(terminal.at.y) + y];
                self.go_toward(&mut terminal, to, index);
            }
            terminal.surcharge_units =
                scale.surcharge_units(model, model.position(&terminal), sums.demand);
            self.trial.set(index, terminal);
        }
        self.trial.refit();
    }

    /// A depot's place. One beyond the frame is drawn in along its bearing from `from`.
    pub(super) fn depot_near(&self, depot: u32, from: Point) -> Point {
        let [x, y] = self.model.frame.to_frame(item(self.model.problem.depots, depot));
        let [from_x, from_y] = from.exact();
        let excess = (x.abs().max(y.abs()) / f64::from(1 << 28) - 1.0).max(1.0);
        Point::round([from_x + (x - from_x) / excess, from_y + (y - from_y) / excess])
    }

    /// Moves the terminal of an `index` to the nearest place to `to` where it may stand, and says
    /// whether there is one.
    pub(super) fn go_toward(&self, terminal: &mut Placed, to: Exact, index: u32) -> bool {
        let model = self.model;
        if !model.problem.candidates().is_empty() {
            let site = self.trial.free_candidate(model, to, index);
            return site.map(|site| model.stand_on(terminal, site)).is_some();
        }
        (terminal.at, terminal.siting) = (model.allowed_near(Point::round(to)), Siting::default());
        if let Some((depot, units)) = model.depot(to)
            && units < AT_DEPOT_UNITS
            && model.allows_site(item(model.problem.depots, depot))
        {
            model.stand_on(terminal, Site::Depot(depot));
        } else if let Some(customer) = model.customer_under(terminal) {
            model.stand_on(terminal, Site::Customer(customer));
        }
        true
    }
}
