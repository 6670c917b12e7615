//! Holds a density's partition to the capacity.
//!
//! A density has no list of assignments, so its surcharges alone must keep demand away from a full
//! terminal. The search leaves them nearly right, and here they are tuned on the pricing grid.

use crate::cost::{Pricing, Tally};
use crate::design::HANDICAP_UNITS;
use crate::geometry::round_units;
use crate::partition::Partition;
use crate::refine::Stage;
use crate::storage::Table;

/// The cells that may be read in all.
const MOST_CELLS: u32 = 120_000_000;

pub(super) fn balance(stage: &mut Stage<'_, '_>, scratch: &mut [u32], cells: u32) {
    let (model, mut tallies) = (stage.model, Table::<Tally>::new(scratch));
    let Some(capacity) = model.problem.limits.capacity.filter(|_| !model.smoothed.is_some()) else {
        return;
    };
    let mean = model.estimate.demand / f64::from(stage.design.count);
    let (aim, tariff) = ((0.998 * capacity).max((capacity + mean) / 2.0), stage.design.tariff);
    for round in 0..if mean > capacity { 0 } else { (MOST_CELLS / cells).clamp(24, 200) } {
        Pricing { partition: Partition { model, design: stage.design }, assigned: None, cells }
            .price(&mut tallies);
        let loads = tallies.first(stage.design.count);
        if round >= 12 && loads.iter().all(|tally| tally.demand <= capacity) {
            return;
        }
        for (index, tally) in (0..).zip(loads.iter()) {
            // A handicap of half an area's side would take about all of its demand away.
            let side = libm::sqrt(tally.area).max(model.mean_side() * model.frame.unit / 64.0)
                / model.frame.unit;
            let change = round_units(
                0.3 * side * (tally.demand / aim - 1.0).clamp(-0.2, 0.2) / HANDICAP_UNITS,
            );
            stage.design.update(index, |terminal| {
                let free = tariff.handicap(model, model.position(terminal), tally.demand);
                let floor = if round < 12 { free } else { terminal.handicap };
                terminal.handicap =
                    round_units(f64::from(terminal.handicap) + f64::from(change)).max(floor);
            });
        }
        stage.design.refit();
    }
}
