//! Moves terminals under limits.
//!
//! A terminal takes its Weiszfeld step if that uncovers no place. Otherwise, or where places are
//! uncovered, it is moved by pattern search.

use super::assignment::AssignmentTable;
use super::capacity;
use super::pattern_search::{Aim, PatternSearch, penalty};
use crate::kernel::{Ranking, WINDOW};
use crate::refine::Trial;

/// Don't-look bits: the outbound costs at which terminals last found no better place. A terminal
/// whose cost is one of these is skipped.
#[derive(Default)]
pub(super) struct DontLook(heapless::Vec<u64, { 2 * WINDOW }>);

impl DontLook {
    /// Marks the terminals as the design has them, since earlier trials have optimised them.
    pub fn of(trial: &Trial<'_>) -> Self {
        Self(
            trial
                .storage
                .weiszfeld
                .first(trial.count)
                .iter()
                .map(|sums| sums.paid.to_bits())
                .collect(),
        )
    }
}

pub(super) fn move_all(
    trial: &mut Trial<'_>,
    assignment: &mut AssignmentTable<'_>,
    dont_look: &mut DontLook,
) {
    let problem = &trial.context.model.problem;
    let (careful, tied) = (
        problem.limits.distance.is_some() || !problem.candidates().is_empty(),
        capacity::binds(trial),
    );
    let look_again = problem.limits.distance.is_some()
        && trial.window_limits.uncovered_share != trial.window_limits.uncovered_before
        || trial.window_limits.was_broken;
    for index in 0..trial.count {
        let (before, sums) =
            (trial.storage.facilities.get(index), trial.storage.weiszfeld.get(index));
        let mut after = before;
        if !before.siting.pinned && (look_again || !dont_look.0.contains(&sums.paid.to_bits())) {
            after = trial.weiszfeld_step(index);
            if careful {
                after = PatternSearch::new(
                    trial,
                    assignment,
                    index,
                    if tied { Aim::Tied } else { Aim::Cost },
                )
                .best(trial, assignment, after);
            }
            if after.spot == before.spot {
                let _ = dont_look.0.push(sums.paid.to_bits());
            }
        }
        after.surcharge_units =
            trial.context.surcharge_units(after.spot, sums.demand) + after.capacity_price;
        trial.storage.facilities.set(index, after);
        if (after.spot, after.siting) != (before.spot, before.siting) {
            assignment.measure(trial, index);
        }
    }
    trial.axis ^= 1;
}

pub(super) fn losses(
    trial: &Trial<'_>,
    assignment: &mut AssignmentTable<'_>,
    losses: &mut [f32; WINDOW],
) {
    let (ranking, penalty) = (Ranking::of(trial), penalty(trial));
    assignment.choose(&ranking, None);
    assignment.owner.copy_from_slice(assignment.choice);
    for (facility, loss) in (0..trial.count).zip(losses) {
        assignment.choose(&ranking, Some(facility));
        for place in
            (0..assignment.places()).filter(|&place| assignment.owner[place as usize] == facility)
        {
            let weight = assignment.weight(place);
            let paid = |at: u32| {
                penalty.of(weight, assignment.distance(at, place), ranking.charges[at as usize])
            };
            *loss += if weight > 0.0 {
                paid(assignment.choice[place as usize]) - paid(facility)
            } else {
                0.0
            };
        }
        assignment.spend(2);
    }
}
