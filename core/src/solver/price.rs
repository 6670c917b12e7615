//! Prices the design as it stands.

use super::results::Service;
use super::state::Solver;
use crate::cost::{Conditions, Cost, Pricing, ServiceTotals, conditions, pricing_cells};
use crate::design::Sampled;
use crate::features::STORED;
use crate::partition::Partition;
use crate::refine::Store;
use crate::storage::{Arena, Record, Table, View};

impl Solver<'_> {
    /// The true cost Z_D of the design as it stands. It tessellates the region, unless nothing has
    /// changed since it last did.
    pub fn price(&mut self) -> Cost {
        let cost = self.priced.unwrap_or_else(|| {
            self.with_scratch(|pricing, scratch| pricing.price(&mut Table::new(scratch)))
        });
        *self.priced.insert(cost)
    }

    pub(super) fn pricing(&self) -> Pricing<'_> {
        Pricing {
            partition: Partition { model: &self.model, design: &self.design },
            assigned: self.assignments(),
            cells: pricing_cells(&self.model, self.settings.frugal()),
        }
    }

    #[inline(always)]
    pub(super) fn assignments(&self) -> Option<View<'_, Sampled>> {
        (STORED && self.assigned).then(|| Store::assignments(self.persistent, self.refiner.places))
    }

    /// Lends the scratch words beside the pricing that they would otherwise be borrowed with.
    pub(super) fn with_scratch<R>(&mut self, work: impl FnOnce(Pricing<'_>, &mut [u32]) -> R) -> R {
        let scratch = core::mem::take(&mut self.scratch);
        let result = work(self.pricing(), scratch);
        self.scratch = scratch;
        result
    }

    /// What a terminal serves. It [prices](Self::price) the design if that is due.
    pub fn service(&mut self, index: u32) -> Option<Service> {
        if index >= self.design.count {
            return None;
        }
        self.price();
        let totals = View::<ServiceTotals>::new(self.scratch).get(index);
        Some(Service {
            demand: totals.demand,
            area: totals.area,
            mean_distance: if totals.demand > 0.0 { totals.moment / totals.demand } else { 0.0 },
            max_distance: totals.farthest,
            cost: totals.cost(&self.model, &self.design.get(index)),
        })
    }

    /// How far the price may be from the exact integral: its change on a grid half as fine. It is 0
    /// for customers, who are priced one by one.
    pub fn price_error(&mut self) -> f64 {
        let total = self.price().total;
        if self.model.smoothed.is_some() {
            return 0.0;
        }
        let mut kept = self.design.count as usize * ServiceTotals::WORDS;
        if self.scratch.len() < 2 * kept {
            (kept, self.priced) = (0, None);
        }
        let error = self.with_scratch(|pricing, scratch| {
            let spare = &mut scratch[kept..];
            (Pricing { cells: pricing.cells / 4, ..pricing }.price(&mut Table::new(spare)).total
                - total)
                .abs()
        });
        self.price();
        error
    }

    /// How nearly the design meets the conditions of the paper's theorem.
    pub fn conditions(&mut self) -> Conditions {
        self.price();
        let count = self.design.count;
        self.with_scratch(|pricing, scratch| {
            let mut arena = Arena::new(scratch);
            let all_totals = arena.table(count).freeze();
            conditions(&pricing, all_totals, &mut Table::new(arena.rest()))
        })
    }
}
