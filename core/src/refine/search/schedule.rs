//! How the refinement spends its effort.

use super::sizes::Scale;
use crate::model::Model;
use crate::refine::trial::LimitState;
use crate::settings::Settings;
use crate::tuning::{
    BASE_TERMINALS, CAPACITY_WORK, CUSTOMER_WORK, DENSITY_WORK, DISTANCE_WORK, FINAL_PASSES,
    FINE_SEARCH_PASSES, PAIR_PATIENCE, PATIENCE, PHASE_SHARES, PRECISION, PROGRESS,
    WORK_PER_CUSTOMER,
};

struct Phase {
    fine: bool,
    descent_only: bool,
    /// Its share of the work, in hundredths. What one phase leaves, the next may use.
    share: u32,
}

const PHASES: [Phase; 5] = [
    Phase { fine: false, descent_only: true, share: PHASE_SHARES[0] },
    Phase { fine: false, descent_only: false, share: PHASE_SHARES[1] },
    Phase { fine: true, descent_only: true, share: PHASE_SHARES[2] },
    Phase { fine: true, descent_only: false, share: PHASE_SHARES[3] },
    Phase { fine: true, descent_only: true, share: PHASE_SHARES[4] },
];

/// Few terminals make few pairs of one to close and one to open beside.
fn share_of_patience(count: f32) -> f32 {
    let ([base, each], [least, per_pair]) = (PATIENCE[0], PAIR_PATIENCE);
    ((per_pair * count * count).max(least) / (base + each * count)).min(1.0)
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Schedule {
    phase: u8,
    /// Some terminal may move, open or close.
    movable: bool,
    /// The last descent follows the coarse search.
    skips_fine_search: bool,
    /// So it does if the coarse search converges, since the two samples are one.
    has_one_sample: bool,
    /// The search ended for want of progress, and not of effort.
    pub converged: bool,
    /// The factor on [`PATIENCE`].
    patience: f32,
    /// Blocks of places, for all the phases together.
    budget: u64,
    /// The work that each descent on the fine sample may use beyond its share.
    final_descent: u64,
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
        let work = |[base, each]: [u64; 2]| base + each * count;
        let (least, most) = model.count_bounds();
        let mut patience = settings.effort as f32;
        let blocks = match (model.problem.limits.apply(), model.smoothed.is_some()) {
            (true, _) if model.problem.limits.distance.is_some() => work(DISTANCE_WORK),
            (true, _) => work(CAPACITY_WORK),
            (false, true) => {
                let ([mut base, each], customers) = (CUSTOMER_WORK, model.smoothed.order.active);
                if least == most && !model.rates.supplies() {
                    base = base * BASE_TERMINALS / count.max(BASE_TERMINALS);
                    patience *= share_of_patience(count as f32);
                }
                work([base, each]).max(WORK_PER_CUSTOMER * u64::from(customers))
            }
            (false, false) => work(DENSITY_WORK),
        };
        let budget = (blocks as f64 * settings.effort) as u64;
        let [coarse, fine] = Scale::of(model).samples(&model.problem);
        let fine_blocks = u64::from(fine) / 16;
        let may_skip = model.smoothed.is_some() && !model.problem.limits.apply();
        let skips_fine_search = may_skip
            && coarse < fine
            && budget * u64::from(PHASE_SHARES[3]) / 100 < FINE_SEARCH_PASSES * fine_blocks;
        let final_descent = FINAL_PASSES * fine_blocks;
        let deadline = budget * u64::from(PHASES[0].share) / 100;
        Self {
            movable,
            skips_fine_search,
            has_one_sample: may_skip && coarse == fine,
            patience,
            budget,
            final_descent,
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

    pub fn is_descent_only(&self) -> bool {
        self.phase().descent_only || !self.movable
    }

    fn is_last(&self) -> bool {
        usize::from(self.phase) == PHASES.len() - 1
    }

    pub fn sample_size(&self, model: &Model<'_>) -> u32 {
        Scale::of(model).samples(&model.problem)[usize::from(self.phase().fine)]
    }

    pub fn precision(&self) -> f64 {
        PRECISION[usize::from(self.is_last())]
    }

    pub fn least_progress(&self) -> f32 {
        match (self.is_last(), self.is_descent_only()) {
            (true, _) => PROGRESS / 8.0,
            (false, true) => PROGRESS * 16.0,
            (false, false) => PROGRESS,
        }
    }

    /// The trials in the next step. The rarer a saving, the less often two trials conflict.
    pub fn batch(&self, count: u32) -> u32 {
        (if self.is_descent_only() {
            count / 40 + 2
        } else {
            count / 24 + 4 + self.idle.min(24) / 2
        }) & !1
    }

    /// The share of the work that is done, from 0 to 1.
    pub fn done(&self) -> f64 {
        let before: u32 = PHASES.iter().take(self.phase.into()).map(|phase| phase.share).sum();
        let by_work = self.work as f64 / (self.budget + 2 * self.final_descent).max(1) as f64;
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
        limit_state: &LimitState,
    ) -> bool {
        self.work += work + u64::from(count) + 64;
        self.idle = if progress { 0 } else { self.idle + trials };
        let patience = match (self.is_descent_only(), self.phase().fine) {
            (true, _) => count as f32 / 8.0 + 2.0,
            (false, fine) => {
                let [base, each] = PATIENCE[usize::from(fine)];
                self.patience * (base + each * count as f32)
            }
        };
        let searching = !self.is_descent_only();
        let cooling = searching && limit_state.is_shared() && self.searched() < 1.0;
        if cooling {
            let by_work = 1.0
                - self.deadline.saturating_sub(self.work) as f32
                    / (0.75 * self.budget as f32 + 1.0);
            self.searched = (self.searched + trials as f32 / (2.0 * patience + 1.0)).max(by_work);
        }
        let stalled = self.idle as f32 >= patience && !cooling;
        // While a limit is broken, the phase goes on past its work for as long as it makes
        // progress.
        let repairing = searching
            && limit_state.broken
            && self.idle < 200 + 8 * count
            && self.work < 5 * self.budget.max(1 << 19);
        if repairing || (!stalled && self.work < self.deadline) {
            return false;
        }
        if !self.phase().descent_only && !self.phase().fine {
            self.converged = stalled;
        }
        (self.phase, self.idle) = (self.phase + 1, 0);
        if (self.skips_fine_search || self.has_one_sample && self.converged) && self.phase().fine {
            self.phase = self.phase.max(PHASES.len() as u8 - 1);
        }
        let next = self.phase();
        let final_descent = if next.fine && next.descent_only { self.final_descent } else { 0 };
        let share = self.budget * u64::from(next.share) / 100 + final_descent;
        // The coarse search inherits the work that the descent left. The fine phases inherit none.
        self.deadline = if next.fine { self.work } else { self.deadline.max(self.work) } + share;
        true
    }
}
