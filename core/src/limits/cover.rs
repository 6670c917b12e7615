//! Covers the last few places beyond the distance, when no single move does.
//!
//! This is row weighting, as for set cover. The weight of an uncovered place rises until a terminal
//! moves to cover it. The places that it uncovers gain weight in turn, until the change reaches a
//! terminal that has slack.

use super::assignment::AssignmentTable;
use super::pattern_search::reach_for;
use crate::kernel::Ranking;
use crate::refine::Trial;
use crate::tuning::ROW_WEIGHTING_ROUNDS;

/// Says whether every place has come within reach. If not, the terminals are left wherever they got.
pub(super) fn cover(trial: &mut Trial<'_>, assignment: &mut AssignmentTable<'_>) -> bool {
    let reach = trial.context.limit_state.reach;
    for place in 0..assignment.places() {
        assignment.row_weight.set(place, if assignment.weight(place) > 0.0 { 1.0 } else { 0.0 });
    }
    for _ in 0..ROW_WEIGHTING_ROUNDS * trial.count {
        assignment.choose(&Ranking::of(trial), None);
        assignment.owner.copy_from_slice(assignment.choice);
        let (mut uncovered, mut drawn) = (0, 0);
        for place in 0..assignment.places() {
            if assignment.distance(assignment.owner[place as usize], place) > reach
                && assignment.weight(place) > 0.0
            {
                assignment.row_weight.update(place, |row_weight| *row_weight += 1.0);
                uncovered += 1;
                drawn = if trial.random.one_in(uncovered) { place } else { drawn };
            }
        }
        assignment.spend(2);
        if uncovered == 0 {
            return true;
        }
        // The terminal to move is the nearest after random noise, of those within three times the
        // reach.
        let mut nearest = (3.0 * reach, None);
        for facility in (0..trial.count)
            .filter(|&facility| !trial.storage.facilities.get(facility).siting.pinned)
        {
            let noisy =
                assignment.distance(facility, drawn) * (1.0 + trial.random.fraction() as f32) / 1.5;
            nearest = if noisy < nearest.0 { (noisy, Some(facility)) } else { nearest };
        }
        if let Some(facility) = nearest.1 {
            reach_for(trial, assignment, facility, drawn);
        }
    }
    false
}
