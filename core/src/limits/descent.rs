//! The descent of a trial under limits.

use super::assignment::AssignmentTable;
use super::reassign::exchange;
use super::{capacity, cover, locate, totals};
use crate::kernel::WINDOW;
use crate::refine::{Move, Trial};
use crate::tuning::{LIMITED_DESCENT_STEPS, PENALTY_GROWTH, REPAIRS, ROW_WEIGHTING_WINDOW};

impl Trial<'_> {
    fn is_worth_repairing(&self) -> bool {
        let full = self.context.design.count >= self.context.count_bounds.1;
        // Where another terminal may open, that is the quicker way to repair a design.
        let wanted = if self.window_limits.was_broken {
            full
        } else {
            self.count < self.record.size || self.record.seed.is_multiple_of(8)
        };
        wanted
            && self.window_limits.nearly_met
            && self.count_allowed()
            && self.window_limits.unpenalised_cost < self.best - 0.05 * self.scale
    }
}

/// Lends a trial its assignment table, which lies in the trial's own storage.
fn with_assignment(
    trial: &mut Trial<'_>,
    work: impl FnOnce(&mut Trial<'_>, &mut AssignmentTable<'_>),
) {
    let words = core::mem::take(&mut trial.storage.assignment);
    let mut assignment = AssignmentTable::new(words, trial.context, trial.window());
    work(trial, &mut assignment);
    trial.record.work = trial.record.work.saturating_add(assignment.work());
    trial.storage.assignment = words;
}

pub(super) fn begin(trial: &mut Trial<'_>) {
    trial.window_limits.uncovered_penalty =
        trial.context.limit_state.uncovered_penalty(&mut trial.random);
    with_assignment(trial, |trial, assignment| {
        assignment.fill(trial);
        assignment.measure_all(trial);
        totals::begin(trial, assignment);
    });
}

pub(super) fn losses(trial: &mut Trial<'_>, losses: &mut [f32; WINDOW]) {
    with_assignment(trial, |trial, assignment| {
        assignment.measure_all(trial);
        locate::losses(trial, assignment, losses);
    });
}

pub(super) fn descend(trial: &mut Trial<'_>) {
    descend_once(trial);
    // A window that just misses its limits is often repaired by moving a terminal or two.
    let (mut least, mut patience) = (trial.cost, REPAIRS);
    while patience > 0 && trial.is_worth_repairing() {
        if !(trial.open_near(None) && trial.close_least_loss()) {
            break;
        }
        descend_once(trial);
        patience -= 1;
        least = least.min(trial.cost);
    }
    trial.cost = least;
}

fn descend_once(trial: &mut Trial<'_>) {
    with_assignment(trial, |trial, assignment| {
        if trial.record.kind == Move::Descend
            && !core::mem::replace(&mut trial.window_limits.descended, true)
        {
            descend_in_place(trial, assignment, &mut locate::DontLook::default());
        } else {
            reassign(trial, assignment);
        }
        if trial.context.limit_state.is_shared() {
            raise_penalty(trial, assignment);
        } else if trial.is_worth_repairing()
            && !core::mem::replace(&mut trial.window_limits.covered, true)
            && trial.context.limit_state.exact
            && trial.record.size >= ROW_WEIGHTING_WINDOW.min(trial.context.design.count)
        {
            let before = trial.cost;
            if cover::cover(trial, assignment) {
                capacity::assign(trial, assignment);
                locate_allocate(trial, assignment, &mut locate::DontLook::default());
            } else {
                trial.cost = before;
            }
        }
    });
}

/// Descends from a fresh assignment, after terminals have opened or closed.
fn reassign(trial: &mut Trial<'_>, assignment: &mut AssignmentTable<'_>) {
    let dont_look = &mut locate::DontLook::of(trial);
    if !trial.window_limits.was_broken && capacity::too_little(trial) {
        (trial.cost, trial.window_limits.nearly_met) = (totals::infeasible_cost(trial), false);
        return;
    }
    assignment.measure_all(trial);
    capacity::assign(trial, assignment);
    locate_allocate(trial, assignment, dont_look);
    // Terminals that have moved may be better served by other assignments.
    for _ in 0..3 {
        let before = trial.cost;
        if !(capacity::binds(trial)
            && trial.count_allowed()
            && before < trial.best + 0.05 * trial.scale)
        {
            return;
        }
        capacity::assign(trial, assignment);
        locate_allocate(trial, assignment, dont_look);
        if trial.cost >= before {
            return trial.cost = before;
        }
    }
}

/// Raises the penalty while a design that would be cheaper has too much demand beyond the distance.
fn raise_penalty(trial: &mut Trial<'_>, assignment: &mut AssignmentTable<'_>) {
    for _ in 0..4 {
        if !(trial.window_limits.broken
            && trial.count_allowed()
            && trial.window_limits.unpenalised_cost < trial.best)
            || capacity::too_little(trial)
        {
            return;
        }
        trial.window_limits.uncovered_penalty =
            (PENALTY_GROWTH * trial.window_limits.uncovered_penalty).min(128.0);
        locate_allocate(trial, assignment, &mut locate::DontLook::default());
    }
}

/// Improves on the design's own assignment, and then on a fresh one.
fn descend_in_place(
    trial: &mut Trial<'_>,
    assignment: &mut AssignmentTable<'_>,
    dont_look: &mut locate::DontLook,
) {
    capacity::improve(trial, assignment);
    locate_allocate(trial, assignment, dont_look);
    if capacity::binds(trial) {
        capacity::assign(trial, assignment);
        locate_allocate(trial, assignment, dont_look);
    }
}

/// Moves terminals and improves the assignment, in turns, until the savings are negligible.
fn locate_allocate(
    trial: &mut Trial<'_>,
    assignment: &mut AssignmentTable<'_>,
    dont_look: &mut locate::DontLook,
) {
    let mut penalised = totals::price(trial, assignment);
    for _ in 0..LIMITED_DESCENT_STEPS {
        let before = penalised;
        locate::move_all(trial, assignment, dont_look);
        capacity::improve(trial, assignment);
        penalised = totals::price(trial, assignment);
        let saved = before - penalised;
        let cannot_improve = !trial.count_allowed()
            || (!trial.context.limit_state.is_shared() && trial.cost - 4.0 * saved > trial.best);
        if saved <= 4.0 * trial.context.precision * trial.scale || cannot_improve {
            break;
        }
    }
    if trial.count_allowed()
        && (trial.window_limits.broken || trial.cost < trial.best + 0.02 * trial.scale)
        && exchange(trial, assignment)
    {
        capacity::improve(trial, assignment);
        totals::price(trial, assignment);
    }
}
