//! Trials under a distance limit or a capacity.
//!
//! A place can no longer simply choose its cheapest terminal, so a trial keeps a [`Ledger`] of who
//! serves whom. A broken limit is priced above anything that breaking it could save. The search
//! therefore first mends the design, and then never breaks it again.

mod balance;
mod capacity;
mod ledger;
mod locate;
pub(crate) mod survey;
mod tally;
mod terms;

pub(crate) use ledger::ledger_words;
pub(crate) use terms::Terms;

use super::block::Spot;
use super::slot::{Move, Slot};
use super::trial::Trial;
use super::{Refiner, Stage, Store};
use ledger::Ledger;

/// The search's hooks for limits. A program that sets no limit links none of them.
pub(crate) struct Enforcer {
    /// Prices a window as the design serves it.
    pub(super) begin: fn(&mut Trial<'_>),
    pub(super) descend: fn(&mut Trial<'_>),
    /// Writes the outcome's assignment into the sample.
    pub(super) hand_over: fn(&mut Store<'_>, &mut Slot<'_>),
    /// Finds how the whole design stands against the limits.
    pub(super) review: fn(&mut Stage<'_, '_>, &Refiner) -> Terms,
    /// Holds a density's partition to the capacity on the grid of this many cells.
    pub(super) finish: fn(&mut Stage<'_, '_>, &mut [u32], u32),
}

pub(crate) static ENFORCER: Enforcer = Enforcer {
    begin,
    descend,
    hand_over: ledger::hand_over,
    review: terms::review,
    finish: balance::balance,
};

/// What a trial knows of the limits in its window.
#[derive(Clone, Copy, Default)]
pub(crate) struct Watch {
    /// A place that is badly served, where a further terminal would help.
    pub trouble: Option<Spot>,
    /// The window broke a limit when the trial began, and does so now.
    was_broken: bool,
    broken: bool,
    /// The window's share of the demand beyond the distance when the trial began, and now.
    strays_before: f64,
    strays: f64,
    /// The window's share of the demand.
    demand: f64,
    /// What the moves of this trial take a stray to cost, as a distance.
    guide: f32,
}

/// Lends a trial its ledger, which lies in the trial's own slot.
fn with_ledger(trial: &mut Trial<'_>, work: impl FnOnce(&mut Trial<'_>, &mut Ledger<'_>)) {
    let words = core::mem::take(&mut trial.slot.ledger);
    let mut ledger = Ledger::new(words, trial.context.store, trial.window());
    work(trial, &mut ledger);
    trial.ticket.work = trial.ticket.work.saturating_add(ledger.work());
    trial.slot.ledger = words;
}

fn begin(trial: &mut Trial<'_>) {
    trial.watch.guide = trial.context.terms.guide(&mut trial.random);
    with_ledger(trial, |trial, ledger| {
        ledger.fill(trial);
        ledger.measure_all(trial);
        tally::begin(trial, ledger);
    });
}

fn descend(trial: &mut Trial<'_>) {
    with_ledger(trial, |trial, ledger| {
        if trial.ticket.kind == Move::Settle {
            return settle(trial, ledger, &mut locate::Rested::default());
        }
        let mut rested = locate::Rested::of(trial);
        ledger.measure_all(trial);
        if !trial.watch.was_broken && capacity::too_little(trial) {
            trial.cost = tally::hopeless(trial);
            return;
        }
        capacity::assign(trial, ledger);
        slide(trial, ledger, &mut rested);
        // Terminals that have moved may be better served by other assignments.
        for _ in 0..3 {
            let before = trial.cost;
            if !(capacity::binds(trial)
                && trial.count_allowed()
                && before < trial.best + 0.05 * trial.scale)
            {
                return;
            }
            capacity::assign(trial, ledger);
            slide(trial, ledger, &mut rested);
            if trial.cost >= before {
                return trial.cost = before;
            }
        }
    });
}

/// Improves on the design's own assignment, and then on a fresh one.
fn settle(trial: &mut Trial<'_>, ledger: &mut Ledger<'_>, rested: &mut locate::Rested) {
    capacity::improve(trial, ledger);
    slide(trial, ledger, rested);
    if capacity::binds(trial) {
        capacity::assign(trial, ledger);
        slide(trial, ledger, rested);
    }
}

/// Moves terminals and improves the assignment, in turns, until that is pointless.
fn slide(trial: &mut Trial<'_>, ledger: &mut Ledger<'_>, rested: &mut locate::Rested) {
    let mut guided = tally::price(trial, ledger);
    for _ in 0..24 {
        let before = guided;
        locate::move_all(trial, ledger, rested);
        capacity::improve(trial, ledger);
        guided = tally::price(trial, ledger);
        let saved = before - guided;
        let hopeless = !trial.count_allowed()
            || (!trial.context.terms.is_shared() && trial.cost - 4.0 * saved > trial.best);
        if saved <= 4.0 * trial.context.precision * trial.scale || hopeless {
            break;
        }
    }
    if trial.count_allowed()
        && (trial.watch.broken || trial.cost < trial.best + 0.02 * trial.scale)
        && capacity::exchange(trial, ledger)
    {
        capacity::improve(trial, ledger);
        tally::price(trial, ledger);
    }
}
