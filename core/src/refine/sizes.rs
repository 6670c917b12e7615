//! The sizes of the refinement's samples and storage. None shrinks as a problem grows.

use super::slot::{OPENINGS, Slot};
use super::{Store, limits};
use crate::model::Model;
use crate::{Problem, Settings};

/// Under limits, the words that slots beyond the second may take.
const LEDGER_WORDS: u64 = 64 << 20;

/// The most terminals in a frugal window.
const FRUGAL_WINDOW: u32 = 11;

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

    /// The places wanted in the sample that is searched, and in the one that is polished.
    pub fn samples(self, problem: &Problem<'_>, settings: &Settings) -> [u32; 2] {
        let count = self.count;
        let (coarse, fine) = match self.customers {
            Some(all) if settings.frugal() => (all, all),
            Some(all) if problem.limits.enforcer().is_some() => ((300 * count).max(24_000), all),
            Some(all) => ((all / 8).clamp(32 * count, 128 * count).max(2048), all),
            None if settings.frugal() => (40 * count, 160 * count),
            // A distance limit is drawn in by the size of a cell.
            None if problem.limits.distance.is_some() => {
                ((256 * count).max(4096), (1600 * count).clamp(40_000, 3_000_000).max(48 * count))
            }
            None => {
                ((128 * count).max(4096), (400 * count).clamp(24_000, 6_000_000).max(48 * count))
            }
        };
        [if 2 * coarse > fine { fine } else { coarse }, fine]
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Sizes {
    /// The most terminals that the search may open.
    pub ceiling: u32,
    /// That, and those added by hand.
    pub terminals: u32,
    pub places: u32,

    pub(super) slots: u32,
    pub(super) slot_width: u32,
    pub(super) slot_words: u64,
    pub scratch_words: u64,
}

impl Sizes {
    pub fn new(problem: &Problem<'_>, settings: &Settings, scale: Scale) -> Self {
        let (count, limited) = (scale.count, problem.limits.enforcer().is_some());
        let ceiling = scale.most.min(if settings.frugal() {
            count + count / 4 + 2
        } else {
            4 * count + 64 + scale.cover
        });
        let places = match scale.samples(problem, settings) {
            _ if settings.frugal() => 0,
            [_, all] if scale.customers.is_some() => all,
            // A grid has more cells than it was asked for.
            [_, fine] => fine + fine / 2 + 4096,
        };
        let slot_width = Slot::width(if settings.frugal() {
            ceiling.min(FRUGAL_WINDOW)
        } else {
            ceiling + OPENINGS - 1
        });
        let slot_words = Slot::words(slot_width)
            + if limited { limits::ledger_words(places, slot_width) } else { 0 };
        let (slots, scratch_words) = if limited {
            let words = (16 * slot_words).min(LEDGER_WORDS).max(2 * slot_words);
            ((words / slot_words) as u32, words)
        } else {
            let slots = if settings.frugal() { 1 } else { (count / 12).max(16) };
            (slots, u64::from(slots) * slot_words)
        };
        let terminals = ceiling + settings.spare_terminals;
        Self { ceiling, terminals, places, slots, slot_width, slot_words, scratch_words }
    }

    pub fn store_words(&self) -> u64 {
        Store::words(self.terminals, self.places)
    }
}
