//! The [kernel](crate::kernel)'s jobs, one place at a time, on a sample that is made afresh for
//! each pass. It is slow, but it stores nothing and needs little stack.

use super::state::TrialContext;
use super::terminal::WindowTerminal;
use crate::kernel::{Job, LANES, OwnCost, Spot, TINY, WeiszfeldSums, greatest, least, to_spot};
use crate::partition::Partition;
use crate::refine::sample::each_place;
use crate::storage::View;

/// A place, and the terminal that it chooses.
pub(super) struct Choice {
    pub spot: Spot,
    pub weight: f32,
    pub facility: u32,
    pub distance: f32,
    /// Distance plus surcharge, at the first choice and at the second.
    score: f32,
    second: f32,
}

/// Visits the places of some terminals, and returns the blocks that the whole sample would fill.
pub(super) fn each_choice(
    context: &TrialContext<'_>,
    window: &[u32],
    facilities: View<'_, WindowTerminal>,
    visit: &mut dyn FnMut(&Choice),
) -> u32 {
    let (model, design) = (context.model, context.design);
    let whole = window.len() as u32 == design.count;
    let mut places = 0u32;
    each_place(model, context.sample_size, true, &mut |at, weight| {
        places += 1;
        if whole || window.contains(&Partition { model, design }.owner(at).0) {
            visit(&choose(context, facilities, to_spot(&model.frame, at), weight));
        }
    });
    places.div_ceil(LANES as u32)
}

#[inline(never)]
fn choose(
    context: &TrialContext<'_>,
    facilities: View<'_, WindowTerminal>,
    spot: Spot,
    weight: f32,
) -> Choice {
    let mut best =
        Choice { spot, weight, facility: 0, distance: 0.0, score: f32::MAX, second: f32::MAX };
    for index in 0..facilities.len() {
        let facility = facilities.get(index);
        // No distance is less than its part along one axis, and that needs no root.
        if (spot[0] - facility.spot[0]).abs() + facility.surcharge_units < best.second {
            let distance = context.space.distance(spot, facility.spot);
            let score = distance + facility.surcharge_units;
            best.second = least(best.second, greatest(score, best.score));
            if score < best.score {
                (best.facility, best.distance, best.score) = (index, distance, score);
            }
        }
    }
    best
}

/// Does any job but [`Job::Show`], for which there are no blocks.
pub(super) fn pass(
    context: &TrialContext<'_>,
    window: &[u32],
    facilities: View<'_, WindowTerminal>,
    job: &mut Job<'_>,
) -> u32 {
    each_choice(context, window, facilities, &mut |choice| match job {
        Job::Measure { weiszfeld, axis, own } => weiszfeld.update(choice.facility, |sums| {
            measure(context, choice, facilities.get(choice.facility).spot, *axis, *own, sums);
        }),
        Job::Loss(losses) => {
            losses[choice.facility as usize] +=
                choice.weight * least(choice.second - choice.score, 1e6);
        }
        Job::Gain { sites, surcharge_units, gains } => {
            for (&site, gain) in sites.iter().zip(gains.iter_mut()) {
                let score = context.space.distance(choice.spot, site) + *surcharge_units;
                *gain += choice.weight * greatest(choice.score - score, 0.0);
            }
        }
        Job::Show(_) => {}
    })
}

fn measure(
    context: &TrialContext<'_>,
    &Choice { spot, weight, distance, .. }: &Choice,
    from: Spot,
    axis: usize,
    own: Option<OwnCost<'_>>,
    sums: &mut WeiszfeldSums,
) {
    let (cost, slope) = own.map_or((distance, 1.0), |own| own(spot, distance));
    let (space, marginal) = (context.space, weight * slope);
    let offset = space.offset(from, spot, axis);
    let weight_over_distance = if space.is_manhattan() {
        marginal / greatest(offset[axis].abs(), TINY)
    } else {
        marginal * space.arc_slope(distance) / greatest(distance, TINY)
    };
    sums.add(offset, marginal, weight_over_distance);
    sums.demand += f64::from(weight);
    sums.paid += f64::from(weight * cost);
}
