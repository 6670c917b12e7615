//! The sizes of the refinement's samples and storage. None shrinks as a problem grows.

use super::slot::Slot;
use super::{Store, limits};
use crate::model::Model;
use crate::{Problem, Settings};

/// What the sizes depend on.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    /// The terminals that the estimate asks for, and the most that are allowed.
    pub count: u32,
    pub most: u32,
    /// The customers that have demand, unless it is a density.
    pub customers: Option<u32>,
}

impl Scale {
    pub fn of(model: &Model<'_>) -> Self {
        let customers = model.smoothed.is_some().then_some(model.smoothed.order.active);
        Self { count: model.count, most: model.count_bounds().1, customers }
    }

    /// The places wanted in the sample that is searched, and in the one that is polished.
    pub fn samples(self, problem: &Problem<'_>, settings: &Settings) -> [u32; 2] {
        let count = self.count;
        let (coarse, fine) = match self.customers {
            Some(all) if settings.frugal() || problem.limits.enforcer().is_some() => (all, all),
            Some(all) => ((80 * count).max(4096), all),
            None if settings.frugal() => (40 * count, 160 * count),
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
    /// The most places in a window.
    pub(super) window_places: u32,
    pub(super) slots: u32,
    pub(super) slot_width: u32,
    pub(super) slot_words: u64,
}

impl Sizes {
    pub fn new(problem: &Problem<'_>, settings: &Settings, scale: Scale) -> Self {
        let (count, limited) = (scale.count, problem.limits.enforcer().is_some());
        let ceiling =
            scale.most.min(if settings.frugal() { count + count / 4 + 2 } else { 4 * count + 64 });
        let places = match scale.samples(problem, settings) {
            _ if settings.frugal() => 0,
            [_, all] if scale.customers.is_some() => all,
            // A grid has more cells than it was asked for.
            [_, fine] => fine + fine / 2 + 4096,
        };
        let window_places = if limited { places.min(1_000_000) } else { u32::MAX };
        let slots = match (settings.frugal(), limited) {
            (true, _) => 1,
            (false, true) => 8,
            (false, false) => (count / 12).max(16),
        };
        let slot_width = Slot::width(ceiling);
        let slot_words =
            Slot::words(slot_width) + if limited { limits::ledger_words(window_places) } else { 0 };
        let terminals = ceiling + settings.spare_terminals;
        Self { ceiling, terminals, places, window_places, slots, slot_width, slot_words }
    }

    pub fn store_words(&self) -> u64 {
        Store::words(self.terminals, self.places)
    }

    pub fn scratch_words(&self) -> u64 {
        u64::from(self.slots) * self.slot_words
    }
}
