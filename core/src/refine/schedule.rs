//! How the refinement spends its effort.

use super::limits::Terms;
use super::{PROGRESS, Scale};
use crate::Settings;
use crate::model::Model;

struct Phase {
    fine: bool,
    settling: bool,
    /// Its share of the work, in hundredths. What one phase leaves, the next may use.
    share: u32,
}

const PHASES: [Phase; 5] = [
    Phase { fine: false, settling: true, share: 20 },
    Phase { fine: false, settling: false, share: 55 },
    Phase { fine: true, settling: true, share: 8 },
    Phase { fine: true, settling: false, share: 12 },
    Phase { fine: true, settling: true, share: 5 },
];

#[derive(Clone, Copy, Default)]
pub(crate) struct Schedule {
    phase: u8,
    /// Some terminal may move, open or close.
    movable: bool,
    /// The search ended for want of progress, and not of effort.
    pub converged: bool,
    effort: f32,
    /// Blocks of places, for all the phases together.
    budget: u64,
    /// What each fine settling may use beyond its share: a few descents on the whole sample.
    polish: u64,
    /// The blocks read so far, and the number at which this phase ends.
    work: u64,
    deadline: u64,
    /// The trials since the last progress.
    idle: u32,
    /// The share of the coarse search that is done.
    searched: f32,
}

impl Schedule {
    pub fn new(model: &Model<'_>, settings: &Settings, movable: bool) -> Self {
        let count =
            u64::from(model.count.max(model.smoothed.cover / 3).min(model.count_bounds().1));
        let blocks = match (
            settings.frugal(),
            model.problem.limits.enforcer().is_some(),
            model.smoothed.is_some(),
        ) {
            (true, ..) => 400 * count,
            (false, true, _) if model.problem.limits.distance.is_some() => {
                14_000_000 + 200_000 * count
            }
            (false, true, _) => 6_000_000 + 120_000 * count,
            (false, false, true) => {
                400_000 + 3_500 * count + 4 * u64::from(model.smoothed.order.active)
            }
            (false, false, false) => 1_000_000 + 700 * count,
        };
        let budget = (blocks as f64 * settings.effort) as u64;
        let fine_blocks = u64::from(Scale::of(model).samples(&model.problem, settings)[1]) / 16;
        let polish = if settings.frugal() { 6 } else { 30 } * fine_blocks;
        let deadline = budget * u64::from(PHASES[0].share) / 100;
        Self {
            movable,
            effort: settings.effort as f32,
            budget,
            polish,
            deadline,
            ..Self::default()
        }
    }

    fn phase(&self) -> &'static Phase {
        &PHASES[usize::from(self.phase).min(PHASES.len() - 1)]
    }

    pub fn is_over(&self) -> bool {
        usize::from(self.phase) >= PHASES.len()
    }

    pub fn is_settling(&self) -> bool {
        self.phase().settling || !self.movable
    }

    fn is_last(&self) -> bool {
        usize::from(self.phase) == PHASES.len() - 1
    }

    pub fn sample_size(&self, model: &Model<'_>, settings: &Settings) -> u32 {
        Scale::of(model).samples(&model.problem, settings)[usize::from(self.phase().fine)]
    }

    pub fn precision(&self) -> f64 {
        if self.is_last() { 2e-7 } else { 3e-5 }
    }

    pub fn least_progress(&self) -> f32 {
        match (self.is_last(), self.is_settling()) {
            (true, _) => PROGRESS / 8.0,
            (false, true) => PROGRESS * 16.0,
            (false, false) => PROGRESS,
        }
    }

    /// The trials in the next step. The rarer a saving, the less two trials get in each other's way.
    pub fn batch(&self, count: u32) -> u32 {
        (if self.is_settling() { count / 40 + 2 } else { count / 24 + 4 + self.idle.min(24) / 2 })
            & !1
    }

    /// The share of the work that is done, from 0 to 1.
    pub fn done(&self) -> f64 {
        let before: u32 = PHASES.iter().take(self.phase.into()).map(|phase| phase.share).sum();
        let by_work = self.work as f64 / (self.budget + 2 * self.polish).max(1) as f64;
        (f64::from(before) / 100.0).max(by_work).min(1.0)
    }

    /// The share of the coarse search that is done.
    pub fn searched(&self) -> f32 {
        if self.phase > 1 || !self.movable { 1.0 } else { self.searched }
    }

    /// Counts a step, and says whether it ended a phase.
    pub fn record(
        &mut self,
        trials: u32,
        work: u64,
        progress: bool,
        count: u32,
        terms: &Terms,
    ) -> bool {
        self.work += work + u64::from(count) + 64;
        self.idle = if progress { 0 } else { self.idle + trials };
        let patience = match (self.is_settling(), self.phase().fine) {
            (true, _) => count as f32 / 8.0 + 2.0,
            (false, false) => self.effort * (400.0 + 30.0 * count as f32),
            (false, true) => self.effort * (30.0 + 4.0 * count as f32),
        };
        let searching = !self.is_settling();
        let cooling = searching && terms.is_shared() && self.searched() < 1.0;
        if cooling {
            let by_work = 1.0
                - self.deadline.saturating_sub(self.work) as f32
                    / (0.75 * self.budget as f32 + 1.0);
            self.searched = (self.searched + trials as f32 / (2.0 * patience + 1.0)).max(by_work);
        }
        let stalled = self.idle as f32 >= patience && !cooling;
        // While a limit is broken, the search goes on past its time for as long as it gains on it.
        let mending = searching
            && terms.unmet()
            && self.idle < 200 + 8 * count
            && self.work < 5 * self.budget.max(1 << 19);
        if mending || (!stalled && self.work < self.deadline) {
            return false;
        }
        if !self.phase().settling && !self.phase().fine {
            self.converged = stalled;
        }
        (self.phase, self.idle) = (self.phase + 1, 0);
        let next = self.phase();
        let polish = if next.fine && next.settling { self.polish } else { 0 };
        let share = self.budget * u64::from(next.share) / 100 + polish;
        // The coarse search inherits what settling left; the polish does not inherit from it.
        self.deadline = if next.fine { self.work } else { self.deadline.max(self.work) } + share;
        true
    }
}
