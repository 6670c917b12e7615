//! Holds a density's partition to the capacity.
//!
//! A density has no list of assignments, so its surcharges alone must keep demand away from a full
//! terminal. The search leaves them nearly right, and here they are tuned on the pricing grid.

use crate::cost::{Pricing, ServiceTotals};
use crate::design::SURCHARGE_UNIT;
use crate::geometry::round_units;
use crate::partition::Partition;
use crate::refine::RefineContext;
use crate::storage::Table;

/// The cells that may be read in all.
const MOST_CELLS: u32 = 120_000_000;

pub(super) fn balance(context: &mut RefineContext<'_, '_>, scratch: &mut [u32], cells: u32) {
    let (model, mut all_totals) = (context.model, Table::<ServiceTotals>::new(scratch));
    let Some(capacity) = model.problem.limits.capacity.filter(|_| !model.smoothed.is_some()) else {
        return;
    };
    let mean = model.estimate.demand / f64::from(context.design.count);
    let (aim, surcharge_scale) =
        ((0.998 * capacity).max((capacity + mean) / 2.0), context.design.surcharge_scale);
    for round in 0..if mean > capacity { 0 } else { (MOST_CELLS / cells).clamp(24, 200) } {
        Pricing { partition: Partition { model, design: context.design }, assigned: None, cells }
            .price(&mut all_totals);
        let loads = all_totals.first(context.design.count);
        if round >= 12 && loads.iter().all(|totals| totals.demand <= capacity) {
            return;
        }
        for (index, totals) in (0..).zip(loads.iter()) {
            // A surcharge of half an area's side would take about all of its demand away.
            let side = libm::sqrt(totals.area).max(model.mean_side * model.frame.unit / 64.0)
                / model.frame.unit;
            let change = round_units(
                0.3 * side * (totals.demand / aim - 1.0).clamp(-0.2, 0.2) / SURCHARGE_UNIT,
            );
            context.design.update(index, |terminal| {
                let free =
                    surcharge_scale.surcharge_units(model, model.position(terminal), totals.demand);
                let floor = if round < 12 { free } else { terminal.surcharge_units };
                terminal.surcharge_units =
                    round_units(f64::from(terminal.surcharge_units) + f64::from(change)).max(floor);
            });
        }
        context.design.refit();
    }
}
