//! Runs a trial: one move, with a descent after each change.

use super::record::Move;
use super::state::{Trial, TrialContext};
use super::storage::{OPENINGS, TrialStorage};
use super::terminal::WindowTerminal;
use crate::kernel::WeiszfeldSums;
use crate::tuning::MULTIPLE_OPENING_ODDS;

/// A saving below this share of a window's outbound cost may be rounding.
const NOISE: f64 = 4e-7;

pub(crate) fn run_trial<'t>(context: &'t TrialContext<'t>, storage: TrialStorage<'t>) {
    let mut trial = Trial::new(context, storage);
    trial.begin();
    let start = trial.cost;
    trial.apply_move(start);
    if trial.record.kept > 0 {
        trial.record.saving = start - trial.best;
        trial.record.progress = (trial.record.saving * f64::from(trial.record.size)
            / trial.scale.max(1e-200))
        .min(1e6) as f32;
    }
    trial.storage.record.set(0, trial.record);
}

impl Trial<'_> {
    /// Copies the window's terminals from the design, and prices them.
    pub(super) fn begin(&mut self) {
        let context = self.context;
        // Only a descent steps by the sums of the first pass, so the others seek no anchor in it.
        let weight_over_distance = if self.record.kind == Move::Descend { 0.0 } else { f32::MAX };
        let first = WeiszfeldSums { weight_over_distance, ..WeiszfeldSums::default() };
        for facility in 0..self.count {
            let terminal = self.storage.window[facility as usize];
            let copy = WindowTerminal::of(context.model, terminal, &context.design.get(terminal));
            self.storage.facilities.set(facility, copy);
            self.storage.weiszfeld.set(facility, first);
        }
        self.axis = self.random.below(2) as usize;
        self.price();
        let paid = self.storage.weiszfeld.first(self.count).iter().map(|sums| sums.paid.abs());
        self.scale = context.unit_cost() * paid.sum::<f64>();
        if let Some(hooks) = context.hooks {
            (hooks.begin)(self);
        }
        self.best = self.cost - NOISE * self.scale - 1e-14 * self.cost.abs();
    }

    fn apply_move(&mut self, start: f64) {
        let (unit, fixed_cost) = (self.context.unit_cost(), self.context.terminal_cost);
        match self.record.kind {
            Move::Descend => self.descend(None),
            Move::Open => {
                let rarity = if self.context.model.problem.candidates().is_empty() {
                    MULTIPLE_OPENING_ODDS[0]
                } else {
                    MULTIPLE_OPENING_ODDS[1]
                };
                let wanted = if self.random.one_in(rarity) {
                    2 + self.random.below(OPENINGS - 1)
                } else {
                    1
                };
                if !self.open_near(Some(0)) {
                    return;
                }
                self.descend(Some(start));
                self.record.probe = ((start + fixed_cost - self.cost) / unit) as f32;
                self.record.target = self.point_of(self.count - 1);
                let mut opened = 1;
                while opened < wanted && self.open_near(None) {
                    self.price();
                    opened += 1;
                }
                for _ in 0..opened {
                    if !self.close_least_loss() {
                        return;
                    }
                }
                self.descend(None);
            }
            Move::Close => {
                let was = self.storage.facilities.get(0).spot;
                if self.count < 2 || !self.close(0) {
                    return;
                }
                self.descend(Some(start));
                self.record.probe = ((self.cost + fixed_cost - start) / unit) as f32;
                if self.open_away_from(was) {
                    self.descend(None);
                }
            }
            Move::Relocate => {
                if self.close(0) && self.open_at(self.record.target.exact(), None) {
                    self.descend(None);
                }
            }
        }
    }
}
