//! Assigns places to terminals of limited capacity: a generalised assignment problem.
//!
//! An overloaded terminal raises its price until enough places leave, as in an auction.

use super::assignment::{AssignmentTable, FORBIDDEN, draw};
use super::queue::{sort_ahead, sortable};
use super::reassign::shift_places;
use crate::kernel::{Ranking, WINDOW};
use crate::refine::Trial;
use crate::tuning::{AUCTION_INCREMENT, AUCTION_ROUNDS};

/// Whether the terminals cannot hold the window's demand however it is assigned.
pub(super) fn too_little(trial: &Trial<'_>) -> bool {
    trial.window_limits.demand > f64::from(trial.count) * trial.context.limit_state.capacity
}

/// Whether some terminal is overloaded, or has a price on its capacity.
pub(super) fn binds(trial: &Trial<'_>) -> bool {
    let overloaded = |facility| {
        trial.storage.weiszfeld.get(facility).demand > trial.context.limit_state.capacity
    };
    trial.window_limits.crowded
        || (0..trial.count).any(|facility| {
            trial.storage.facilities.get(facility).capacity_price > 0.0 || overloaded(facility)
        })
}

/// Assigns every place afresh.
pub(super) fn assign(trial: &mut Trial<'_>, assignment: &mut AssignmentTable<'_>) {
    // Prices only rise in an auction, so they start below their last values.
    let kept = 1.0 - (trial.random.fraction() * trial.random.fraction()) as f32;
    for facility in 0..trial.count {
        trial.storage.facilities.update(facility, |facility| {
            facility.set_capacity_price(facility.capacity_price * kept)
        });
    }
    let barred = (binds(trial) && assignment.places() > 0 && trial.random.one_in(3))
        .then(|| forbid_one(trial, assignment));
    assignment.choose(&Ranking::of(trial), None);
    assignment.owner.copy_from_slice(assignment.choice);
    if trial.context.limit_state.limits_loads() {
        auction(trial, assignment);
        if let Some((facility, place, distance)) = barred {
            assignment.set_distance(facility, place, distance);
        }
        shift_places(trial, assignment);
    }
}

/// Forbids one place its last terminal, so that large places are packed another way. Returns what
/// to undo.
fn forbid_one(trial: &mut Trial<'_>, assignment: &mut AssignmentTable<'_>) -> (u32, u32, f32) {
    let target = trial.window_limits.demand * trial.random.fraction();
    let place =
        draw(0..assignment.places(), target, |place| assignment.share.get(place)).unwrap_or(0);
    let facility = assignment.owner[place as usize].min(trial.count - 1);
    let distance = assignment.distance(facility, place);
    assignment.set_distance(facility, place, 2.0 * FORBIDDEN);
    (facility, place, distance)
}

fn auction(trial: &mut Trial<'_>, assignment: &mut AssignmentTable<'_>) {
    let capacity = trial.context.limit_state.capacity;
    let typical = trial.scale / trial.context.unit_cost() / trial.window_limits.demand.max(1e-30);
    let mut increment = (AUCTION_INCREMENT.0 * typical).max(1e-7) as f32;
    assignment.weigh();
    for _ in 0..if too_little(trial) { AUCTION_ROUNDS / 8 } else { AUCTION_ROUNDS } {
        let mut feasible = true;
        for facility in 0..trial.count {
            if assignment.loads[facility as usize] > capacity
                && let Some(regret) = unload(assignment, &Ranking::of(trial), facility, capacity)
            {
                let rise = regret.clamp(0.0, 8.0) + increment;
                trial.storage.facilities.update(facility, |facility| {
                    facility.set_capacity_price((facility.capacity_price + rise).min(8.0))
                });
                feasible = false;
            }
        }
        increment *= AUCTION_INCREMENT.1;
        if feasible {
            break;
        }
    }
}

/// Improves an assignment without overloading any terminal.
pub(super) fn improve(trial: &mut Trial<'_>, assignment: &mut AssignmentTable<'_>) {
    let capacity = trial.context.limit_state.capacity;
    if !binds(trial) {
        assignment.choose(&Ranking::of(trial), None);
        let mut loads = [0.0; WINDOW];
        if trial.context.limit_state.limits_loads() {
            (0..assignment.places()).for_each(|place| {
                loads[assignment.choice[place as usize] as usize] += assignment.share.get(place)
            });
        }
        if loads.iter().all(|&load| load <= capacity) {
            return assignment.owner.copy_from_slice(assignment.choice);
        }
    }
    assignment.weigh();
    shift_places(trial, assignment);
}

/// Sends places away from an overloaded terminal, at the least regret that a greedy choice finds.
/// Returns the regret per unit of the last to leave, or `None` if none can.
fn unload(
    assignment: &mut AssignmentTable<'_>,
    ranking: &Ranking,
    facility: u32,
    capacity: f64,
) -> Option<f32> {
    assignment.choose(ranking, Some(facility));
    let regret = |assignment: &AssignmentTable<'_>, place: u32| {
        f32::from_bits(assignment.score[place as usize])
            - ranking.score(facility, assignment.distance(facility, place))
    };
    let mut queued = 0;
    for place in 0..assignment.places() {
        if assignment.owner[place as usize] == facility
            && assignment.weight(place) > 0.0
            && regret(assignment, place) < FORBIDDEN / 2.0
        {
            assignment.queue[queued] = [sortable(regret(assignment, place)), place];
            queued += 1;
        }
    }
    assignment.spend(3);
    // Places too small to end the overload leave in order. Any larger one could end it instead.
    let (mut excess, mut spent, mut sorted) =
        (assignment.loads[facility as usize] - capacity, 0.0, 0);
    let mut ending: Option<(f64, usize)> = None;
    for next in 0..queued {
        sort_ahead(&mut assignment.queue[..queued], next, &mut sorted);
        let place = assignment.queue[next][1];
        let (share, unit) = (assignment.share.get(place), f64::from(regret(assignment, place)));
        if ending.is_some_and(|(least, _)| unit >= 0.0 && spent + unit * excess >= least) {
            break;
        } else if share < excess {
            (excess, spent) = (excess - share, spent + share * unit);
        } else if ending.is_none_or(|(least, _)| spent + share * unit < least) {
            ending = Some((spent + share * unit, next));
        }
    }
    let last = ending.map_or(queued.checked_sub(1)?, |(_, last)| last);
    for next in 0..=last {
        let place = assignment.queue[next][1];
        if next == last
            || assignment.share.get(place) < assignment.loads[facility as usize] - capacity
        {
            assignment.transfer(place, assignment.choice[place as usize]);
        }
    }
    Some(regret(assignment, assignment.queue[last][1]))
}
