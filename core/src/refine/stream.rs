//! The [kernel](super::kernel)'s jobs, one place at a time, on a sample that is made afresh for
//! each pass. It is slow, but it stores nothing and needs little stack.

use super::block::{LANES, Spot, greatest, least, to_spot};
use super::kernel::{Job, OwnCost};
use super::pull::{Pull, TINY};
use super::sample;
use super::slot::Station;
use super::trial::Context;
use crate::partition::Partition;
use crate::storage::View;

/// A place, and the station that it chooses.
pub(super) struct Choice {
    pub spot: Spot,
    pub weight: f32,
    pub station: u32,
    pub distance: f32,
    /// Distance plus handicap, at the first choice and at the second.
    score: f32,
    second: f32,
}

/// Visits the places of some terminals, and returns the blocks that the whole sample would fill.
pub(super) fn each_choice(
    context: &Context<'_>,
    window: &[u32],
    stations: View<'_, Station>,
    visit: &mut dyn FnMut(&Choice),
) -> u32 {
    let (model, design) = (context.model, context.design);
    let whole = window.len() as u32 == design.count;
    let mut places = 0u32;
    sample::each_place(model, context.sample_size, true, &mut |at, weight| {
        places += 1;
        if whole || window.contains(&Partition { model, design }.owner(at).0) {
            visit(&choose(context, stations, to_spot(&model.frame, at), weight));
        }
    });
    places.div_ceil(LANES as u32)
}

#[inline(never)]
fn choose(context: &Context<'_>, stations: View<'_, Station>, spot: Spot, weight: f32) -> Choice {
    let mut best =
        Choice { spot, weight, station: 0, distance: 0.0, score: f32::MAX, second: f32::MAX };
    for index in 0..stations.len() {
        let station = stations.get(index);
        // No distance is less than its part along one axis, and that needs no root.
        if (spot[0] - station.spot[0]).abs() + station.handicap < best.second {
            let distance = context.space.distance(spot, station.spot);
            let score = distance + station.handicap;
            best.second = least(best.second, greatest(score, best.score));
            if score < best.score {
                (best.station, best.distance, best.score) = (index, distance, score);
            }
        }
    }
    best
}

/// Does any job but [`Job::Show`], for which there are no blocks.
pub(super) fn pass(
    context: &Context<'_>,
    window: &[u32],
    stations: View<'_, Station>,
    job: &mut Job<'_>,
) -> u32 {
    each_choice(context, window, stations, &mut |choice| match job {
        Job::Measure { pulls, axis, own } => pulls.update(choice.station, |pull| {
            measure(context, choice, stations.get(choice.station).spot, *axis, *own, pull);
        }),
        Job::Loss(losses) => {
            losses[choice.station as usize] +=
                choice.weight * least(choice.second - choice.score, 1e6);
        }
        Job::Gain { sites, handicap, gains } => {
            for (&site, gain) in sites.iter().zip(gains.iter_mut()) {
                let score = context.space.distance(choice.spot, site) + *handicap;
                *gain += choice.weight * greatest(choice.score - score, 0.0);
            }
        }
        Job::Show(_) => {}
    })
}

fn measure(
    context: &Context<'_>,
    &Choice { spot, weight, distance, .. }: &Choice,
    from: Spot,
    axis: usize,
    own: Option<OwnCost<'_>>,
    pull: &mut Pull,
) {
    let (cost, slope) = own.map_or((distance, 1.0), |own| own(spot, distance));
    let (space, urge) = (context.space, weight * slope);
    let offset = space.offset(from, spot, axis);
    let stiffness = if space.is_manhattan() {
        urge / greatest(offset[axis].abs(), TINY)
    } else {
        urge * (1.0 + distance * distance * (space.bend / 6.0)) / greatest(distance, TINY)
    };
    pull.add(offset, urge, stiffness);
    pull.demand += f64::from(weight);
    pull.paid += f64::from(weight * cost);
}
