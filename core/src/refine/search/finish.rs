//! Ends the search: closes idle terminals, and snaps others to the customers that they stand on.

use super::context::RefineContext;
use super::refiner::Refiner;
use crate::design::{Placed, Site};
use crate::geometry::{Point, Vector};
use crate::model::{Model, Order};

/// Single precision puts a terminal that stands on a customer up to this far from it.
const SNAP_UNITS: i64 = 96;

impl Refiner {
    /// `cells` is the grid on which the design will be priced.
    pub fn finish(&mut self, context: &mut RefineContext<'_, '_>, scratch: &mut [u32], cells: u32) {
        for terminal in (0..context.design.count).rev() {
            let idle = !context.settings.frugal() && context.store.groups.get(terminal).places == 0;
            if idle
                && context.design.count > self.count_bounds.0
                && !context.design.get(terminal).siting.pinned
            {
                self.remove(context, terminal);
            }
        }
        for index in 0..context.design.count {
            context.design.update(index, |terminal| {
                if let Some(customer) = customer_under(context.model, terminal) {
                    context.model.stand_on(terminal, Site::Customer(customer));
                }
            });
        }
        context.design.reindex();
        if let Some(hooks) = context.hooks() {
            (hooks.finish)(context, scratch, cells);
        }
    }
}

/// The customer that a terminal all but stands on, so that it can be given that exact place.
fn customer_under(model: &Model<'_>, terminal: &Placed) -> Option<u32> {
    if !model.smoothed.is_some() || terminal.siting != Default::default() {
        return None;
    }
    let (order, places) = (&model.smoothed.order, model.problem.demand.places());
    let mut nearest = (SNAP_UNITS.pow(2), None);
    // A square of 256 units is a run of 2¹⁶ keys, and four of them cover the neighbourhood.
    for (x, y) in [(-1, -1), (1, -1), (-1, 1), (1, 1)] {
        let first_key =
            Order::key(terminal.at.moved(Vector { x, y }.scaled(SNAP_UNITS, 1))) >> 16 << 16;
        let first = order.find(first_key, 0..order.active);
        for rank in (first..order.find(first_key + (1 << 16), first..order.active)).take(64) {
            let customer = order.ranks.get(rank).customer;
            let gap =
                Point::round(model.frame.to_frame(places[customer as usize])).minus(terminal.at);
            if gap.dot(gap) < nearest.0 {
                nearest = (gap.dot(gap), Some(customer));
            }
        }
    }
    nearest.1.filter(|&customer| model.allows_site(places[customer as usize]))
}
