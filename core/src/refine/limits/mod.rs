//! Trials under a distance limit or a capacity.
//!
//! A place can no longer simply choose its cheapest terminal, so a trial keeps a [`Ledger`] of who
//! serves whom. A broken limit is priced above anything that breaking it could save. The search
//! therefore first mends the design, and then never breaks it again.

mod balance;
mod capacity;
mod cover;
mod ledger;
mod locate;
pub(crate) mod survey;
mod tally;
mod terms;

pub(crate) use ledger::ledger_words;
pub(crate) use terms::Terms;

use super::block::Spot;
use super::kernel::WINDOW;
use super::slot::{Move, Slot};
use super::trial::Trial;
use super::{Refiner, Stage, Store};
use ledger::Ledger;

/// The terminals that one descent may move across its window to meet the limits.
const MENDS: u32 = 2;

/// A window of this many terminals has room for a gap in its cover to travel.
const WIDE: u32 = 14;

/// The search's hooks for limits. A program that sets no limit links none of them.
pub(crate) struct Enforcer {
    /// Prices a window as the design serves it.
    pub(super) begin: fn(&mut Trial<'_>),
    pub(super) descend: fn(&mut Trial<'_>),
    /// What each station's places would pay more without it.
    pub(super) losses: fn(&mut Trial<'_>, &mut [f32; WINDOW]),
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
    losses,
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
    /// It breaks one, but by little.
    nearly_met: bool,
    /// Some place is not at its cheapest station, for want of room.
    crowded: bool,
    /// Its cost without the fines.
    fair_cost: f64,
    /// The design's own assignment has had its turn, and so has row weighting.
    settled: bool,
    covered: bool,
    /// The window's share of the demand beyond the distance when the trial began, and now.
    strays_before: f64,
    strays: f64,
    /// The window's share of the demand.
    demand: f64,
    /// What the moves of this trial take a stray to cost, as a distance.
    guide: f32,
}

impl Trial<'_> {
    fn is_worth_mending(&self) -> bool {
        let full = self.context.design.count >= self.context.count_bounds.1;
        // Where another terminal may open, that is the quicker way to mend a design.
        let wanted = if self.watch.was_broken {
            full
        } else {
            self.count < self.ticket.size || self.ticket.seed.is_multiple_of(8)
        };
        wanted
            && self.watch.nearly_met
            && self.count_allowed()
            && self.watch.fair_cost < self.best - 0.05 * self.scale
    }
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

fn losses(trial: &mut Trial<'_>, losses: &mut [f32; WINDOW]) {
    with_ledger(trial, |trial, ledger| {
        ledger.measure_all(trial);
        locate::losses(trial, ledger, losses);
    });
}

fn descend(trial: &mut Trial<'_>) {
    descend_once(trial);
    // A window that just misses its limits is often mended by moving a terminal or two.
    let (mut least, mut patience) = (trial.cost, MENDS);
    while patience > 0 && trial.is_worth_mending() {
        if !(trial.open_near(None) && trial.close_least_missed()) {
            break;
        }
        descend_once(trial);
        patience -= 1;
        least = least.min(trial.cost);
    }
    trial.cost = least;
}

fn descend_once(trial: &mut Trial<'_>) {
    with_ledger(trial, |trial, ledger| {
        if trial.ticket.kind == Move::Settle && !core::mem::replace(&mut trial.watch.settled, true)
        {
            settle(trial, ledger, &mut locate::Rested::default());
        } else {
            reassign(trial, ledger);
        }
        if trial.context.terms.is_shared() {
            steer(trial, ledger);
        } else if trial.is_worth_mending()
            && !core::mem::replace(&mut trial.watch.covered, true)
            && trial.context.terms.exact
            && trial.ticket.size >= WIDE.min(trial.context.design.count)
        {
            let before = trial.cost;
            if cover::cover(trial, ledger) {
                capacity::assign(trial, ledger);
                slide(trial, ledger, &mut locate::Rested::default());
            } else {
                trial.cost = before;
            }
        }
    });
}

/// Descends from a fresh assignment, after terminals have opened or closed.
fn reassign(trial: &mut Trial<'_>, ledger: &mut Ledger<'_>) {
    let rested = &mut locate::Rested::of(trial);
    if !trial.watch.was_broken && capacity::too_little(trial) {
        (trial.cost, trial.watch.nearly_met) = (tally::hopeless(trial), false);
        return;
    }
    ledger.measure_all(trial);
    capacity::assign(trial, ledger);
    slide(trial, ledger, rested);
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
        slide(trial, ledger, rested);
        if trial.cost >= before {
            return trial.cost = before;
        }
    }
}

/// Raises the guide while a design that would be cheaper has too many strays.
fn steer(trial: &mut Trial<'_>, ledger: &mut Ledger<'_>) {
    for _ in 0..4 {
        if !(trial.watch.broken && trial.count_allowed() && trial.watch.fair_cost < trial.best)
            || capacity::too_little(trial)
        {
            return;
        }
        trial.watch.guide = (2.5 * trial.watch.guide).min(128.0);
        slide(trial, ledger, &mut locate::Rested::default());
    }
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
