//! Improves an assignment under a capacity, by shifts of one place and swaps of two.

use super::assignment::{AssignmentTable, FORBIDDEN};
use super::queue::{sort_ahead, sortable};
use crate::kernel::Ranking;
use crate::refine::Trial;
use crate::tuning::EXCHANGES;

/// How places rank terminals when capacity is free.
fn at_cost(trial: &Trial<'_>) -> Ranking {
    let mut ranking = Ranking::of(trial);
    for (charge, facility) in
        ranking.charges.iter_mut().zip(trial.storage.facilities.first(trial.count).iter())
    {
        *charge -= facility.capacity_price;
    }
    ranking
}

/// Queues the places that are not at their cheapest terminal, those of least `key` first.
fn displaced(
    assignment: &mut AssignmentTable<'_>,
    ranking: &Ranking,
    key: impl Fn(&AssignmentTable<'_>, u32, f32) -> Option<f32>,
) -> usize {
    assignment.choose(ranking, None);
    let mut queued = 0;
    for place in 0..assignment.places() {
        let owner = assignment.owner[place as usize];
        let regret = ranking.score(owner, assignment.distance(owner, place))
            - f32::from_bits(assignment.score[place as usize]);
        if let Some(key) = key(assignment, place, regret).filter(|_| assignment.weight(place) > 0.0)
        {
            assignment.queue[queued] = [sortable(key), place];
            queued += 1;
        }
    }
    assignment.spend(3);
    queued
}

/// Moves places to cheaper terminals that have room, those with most to gain for their size first.
pub(super) fn shift_places(trial: &mut Trial<'_>, assignment: &mut AssignmentTable<'_>) {
    let (ranking, capacity) = (at_cost(trial), trial.context.limit_state.capacity);
    let overloaded = |assignment: &AssignmentTable<'_>, place: u32| {
        assignment.loads[assignment.owner[place as usize] as usize] > capacity
    };
    let queued = displaced(assignment, &ranking, |assignment, place, regret| {
        (regret > 0.0 || overloaded(assignment, place)).then_some(-regret)
    });
    assignment.queue[..queued].sort_unstable();
    let mut displaced_count = queued;
    for _ in 0..6 {
        let mut moved = false;
        for next in 0..queued {
            let place = assignment.queue[next][1];
            let (owner, share) = (assignment.owner[place as usize], assignment.share.get(place));
            let overload = if overloaded(assignment, place) { FORBIDDEN / 2.0 } else { 0.0 };
            let mut best =
                (ranking.score(owner, assignment.distance(owner, place)) + overload, owner);
            for facility in (0..trial.count)
                .filter(|&facility| assignment.loads[facility as usize] + share <= capacity)
            {
                let score = ranking.score(facility, assignment.distance(facility, place));
                best = if score < best.0 { (score, facility) } else { best };
            }
            if best.1 != owner {
                assignment.transfer(place, best.1);
                displaced_count = displaced_count
                    .saturating_sub(usize::from(best.1 == assignment.choice[place as usize]));
                moved = true;
            }
        }
        assignment.effort += queued as u64 * u64::from(8 + 2 * trial.count);
        if !moved {
            break;
        }
    }
    debug_assert!(assignment.loads_are_current());
    trial.window_limits.crowded = displaced_count > 0;
    for facility in
        (0..trial.count).filter(|&facility| assignment.loads[facility as usize] < 0.9 * capacity)
    {
        trial.storage.facilities.update(facility, |facility| facility.set_capacity_price(0.0));
    }
}

/// Swaps places in pairs, where that saves something or reduces an overload.
pub(super) fn exchange(trial: &mut Trial<'_>, assignment: &mut AssignmentTable<'_>) -> bool {
    let (ranking, capacity) = (at_cost(trial), trial.context.limit_state.capacity);
    if !trial.context.limit_state.limits_loads() || !trial.context.limit_state.exact {
        return false;
    }
    let queued = displaced(assignment, &ranking, |assignment, place, regret| {
        let overloaded = assignment.loads[assignment.owner[place as usize] as usize] > capacity;
        (regret > 0.0 || overloaded)
            .then(|| -assignment.weight(place) * if overloaded { FORBIDDEN } else { regret })
    });
    let (mut changed, mut sorted) = (false, 0);
    for next in 0..queued.min(EXCHANGES) {
        sort_ahead(&mut assignment.queue[..queued], next, &mut sorted);
        let place = assignment.queue[next][1];
        if let Some(other) = best_swap(assignment, &ranking, place, capacity) {
            let (here, there) =
                (assignment.owner[place as usize], assignment.owner[other as usize]);
            assignment.transfer(place, there);
            assignment.transfer(other, here);
            changed = true;
        }
        assignment.spend(3);
    }
    changed
}

/// The best place to swap terminals with `place`.
fn best_swap(
    assignment: &AssignmentTable<'_>,
    ranking: &Ranking,
    place: u32,
    capacity: f64,
) -> Option<u32> {
    let (here, share) = (assignment.owner[place as usize], assignment.share.get(place));
    let score =
        |facility, place| f64::from(ranking.score(facility, assignment.distance(facility, place)));
    let excess =
        |facility: u32, more: f64| (assignment.loads[facility as usize] + more - capacity).max(0.0);
    let mut best = (0.0, 1e-12 * share, None);
    for other in 0..assignment.places() {
        let (there, more) = (assignment.owner[other as usize], assignment.share.get(other) - share);
        let reduced =
            excess(here, 0.0) + excess(there, 0.0) - excess(here, more) - excess(there, -more);
        if reduced < 0.0 || there == here || assignment.weight(other) == 0.0 {
            continue;
        }
        let gains =
            [score(here, place) - score(there, place), score(there, other) - score(here, other)];
        let reduced = if reduced > 1e-9 * capacity { reduced } else { 0.0 };
        let saved = share * gains[0] + (share + more) * gains[1];
        if gains[0].min(gains[1]) > -f64::from(FORBIDDEN) / 2.0
            && (reduced, saved) > (best.0, best.1)
        {
            best = (reduced, saved, Some(other));
        }
    }
    best.2
}
