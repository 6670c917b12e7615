//! The sizes of the refinement's samples and storage. None shrinks as a problem grows.

use crate::model::Model;
use crate::problem::Instance;
use crate::refine::sample::Store;
use crate::refine::trial::{OPENINGS, TrialStorage, assignment_words};
use crate::settings::Settings;
use crate::tuning::{
    COARSE_CUSTOMERS, COARSE_CUSTOMERS_LIMITED, DENSITY_CELLS, DENSITY_CELLS_LIMITED,
};

/// Under limits, the words that the storage of trials beyond the second may take.
const ASSIGNMENT_WORDS: u64 = 64 << 20;
/// The most trials in a step under limits.
const LIMITED_TRIALS: u32 = 16;

/// What the sizes depend on.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    /// The terminals that the estimate asks for, and the most that are allowed.
    pub count: u32,
    pub most: u32,
    /// Terminals enough to bring every customer within the distance limit.
    pub cover: u32,
    /// The customers that have demand, unless it is a density.
    pub customers: Option<u32>,
}

impl Scale {
    pub fn of(model: &Model<'_>) -> Self {
        let customers = model.smoothed.is_some().then_some(model.smoothed.order.active);
        Self {
            count: model.count,
            most: model.count_bounds().1,
            cover: model.smoothed.cover,
            customers,
        }
    }

    /// The places wanted in the coarse sample and in the fine one.
    pub fn samples(self, problem: &Instance<'_>) -> [u32; 2] {
        let count = self.count;
        let (coarse, fine) = match self.customers {
            Some(all) if problem.limits.apply() => {
                ((COARSE_CUSTOMERS_LIMITED * count).max(24_000), all)
            }
            Some(all) => (
                (all / 8).clamp(COARSE_CUSTOMERS[0] * count, COARSE_CUSTOMERS[1] * count).max(2048),
                all,
            ),
            None if problem.limits.distance.is_some() => (
                (DENSITY_CELLS_LIMITED[0] * count).max(4096),
                (DENSITY_CELLS_LIMITED[1] * count).clamp(40_000, 3_000_000).max(48 * count),
            ),
            None => (
                (DENSITY_CELLS[0] * count).max(4096),
                (DENSITY_CELLS[1] * count).clamp(24_000, 6_000_000).max(48 * count),
            ),
        };
        [if 2 * coarse > fine { fine } else { coarse }, fine]
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Sizes {
    /// The most terminals that the search may open.
    pub ceiling: u32,
    /// That, and those added by hand.
    pub terminals: u32,
    pub places: u32,
    trials: u32,
    pub(super) trial_width: u32,
    trial_words: u64,
    pub scratch_words: u64,
}

impl Sizes {
    pub fn new(problem: &Instance<'_>, settings: &Settings, scale: Scale) -> Self {
        let (count, limited) = (scale.count, problem.limits.apply());
        if settings.frugal() {
            // It has no sample and no windows.
            let ceiling = scale.most.min(count + count / 4 + 2);
            return Self {
                ceiling,
                terminals: ceiling + settings.spare_terminals,
                ..Self::default()
            };
        }
        let ceiling = scale.most.min(4 * count + 64 + scale.cover);
        let places = match scale.samples(problem) {
            [_, all] if scale.customers.is_some() => all,
            // A grid has more cells than it was asked for.
            [_, fine] => fine + fine / 2 + 4096,
        };
        let trial_width = TrialStorage::width(ceiling + OPENINGS - 1);
        let trial_words = TrialStorage::words(trial_width)
            + if limited { assignment_words(places, trial_width) } else { 0 };
        let (trials, scratch_words) = if limited {
            let words = (u64::from(LIMITED_TRIALS) * trial_words)
                .min(ASSIGNMENT_WORDS)
                .max(2 * trial_words);
            ((words / trial_words) as u32, words)
        } else {
            let trials = (count / 12).max(16);
            (trials, u64::from(trials) * trial_words)
        };
        let terminals = ceiling + settings.spare_terminals;
        Self { ceiling, terminals, places, trials, trial_width, trial_words, scratch_words }
    }

    /// The most trials in a step and the words of each, if no terminal has over `group` places.
    /// Under limits, smaller windows leave room for more trials.
    pub(super) fn batch(&self, limited: bool, group: impl FnOnce() -> u32) -> (u32, usize) {
        let (mut trials, mut words, width) = (self.trials, self.trial_words, self.trial_width);
        if limited && trials < LIMITED_TRIALS {
            let places = group().saturating_mul(width);
            let needed = TrialStorage::words(width) + assignment_words(places, width);
            while 2 * trials <= LIMITED_TRIALS && words / 2 >= needed {
                (trials, words) = (2 * trials, words / 2);
            }
        }
        (trials, words as usize)
    }

    pub fn store_words(&self) -> u64 {
        Store::words(self.terminals, self.places)
    }
}
