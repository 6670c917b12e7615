//! Prices the design as it stands.

use super::results::Service;
use super::state::{Priced, Solver};
use crate::cost::{
    Conditions, Cost, Pricing, ServiceTotals, conditions, defers_areas, pricing_cells,
};
use crate::design::Sampled;
use crate::features::STORED;
use crate::model::Cursor;
use crate::partition::Partition;
use crate::refine::Store;
use crate::storage::{Arena, Record, Table, View};

impl Solver<'_> {
    /// The true cost Z_D of the design as it stands. It tessellates the region, unless nothing has
    /// changed since it last did.
    pub fn price(&mut self) -> Cost {
        loop {
            if let Priced::Partly(walk) = &mut self.priced {
                walk.cursor.hurry();
            }
            if let Some(cost) = self.price_step() {
                return cost;
            }
        }
    }

    /// Takes one bounded step of [`Self::price`], and returns the cost once it is known. A change to
    /// the design starts the pricing again.
    #[inline(never)]
    pub fn price_step(&mut self) -> Option<Cost> {
        let mut walk = match self.priced {
            Priced::Wholly { cost, .. } => return Some(cost),
            Priced::Partly(walk) => walk,
        };
        let cost = self
            .with_scratch(|pricing, scratch| pricing.resume(&mut walk, &mut Table::new(scratch)));
        let areas_due = defers_areas(&self.model);
        self.priced = cost.map_or(Priced::Partly(walk), |cost| Priced::Wholly { cost, areas_due });
        cost
    }

    /// The pricing within a stage: in steps if the run is frugal.
    #[inline(always)]
    pub(super) fn price_in_stage(&mut self) -> Option<Cost> {
        if self.model.frugal() { self.price_step() } else { Some(self.price()) }
    }

    /// Gives each terminal the surcharge of its last priced throughput, and lets places choose by it.
    pub(super) fn update_surcharges(&mut self) {
        let all_totals = View::<ServiceTotals>::new(self.scratch);
        self.design.charge(&self.model, &|index| all_totals.get(index).demand);
        self.design.reindex();
        self.priced = Priced::NOT;
    }

    #[inline(always)]
    pub(super) fn pricing(&self) -> Pricing<'_> {
        Pricing {
            partition: Partition { model: &self.model, design: &self.design },
            assigned: self.assignments(),
            cells: pricing_cells(&self.model),
        }
    }

    #[inline(always)]
    pub(super) fn assignments(&self) -> Option<View<'_, Sampled>> {
        let places = self.model.smoothed.order.active;
        (STORED && self.assigned).then(|| Store::assignments(self.persistent, places))
    }

    /// Lends the scratch words beside the pricing that they would otherwise be borrowed with.
    #[inline(always)]
    pub(super) fn with_scratch<R>(&mut self, work: impl FnOnce(Pricing<'_>, &mut [u32]) -> R) -> R {
        let scratch = core::mem::take(&mut self.scratch);
        let result = work(self.pricing(), scratch);
        self.scratch = scratch;
        result
    }

    /// Prices the design, and says whether the caller must now add the areas to the totals.
    #[inline(always)]
    fn price_but_for_areas(&mut self) -> bool {
        self.price();
        let Priced::Wholly { areas_due, .. } = &mut self.priced else { return false };
        STORED && core::mem::take(areas_due)
    }

    /// What a terminal serves. It [prices](Self::price) the design if that is due.
    pub fn service(&mut self, index: u32) -> Option<Service> {
        if index >= self.design.count {
            return None;
        }
        if self.price_but_for_areas() {
            self.with_scratch(|pricing, scratch| {
                pricing.resume_cells(&mut { Cursor::WHOLE }, &mut Table::new(scratch))
            });
        }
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
            (kept, self.priced) = (0, Priced::NOT);
        }
        let error = self.with_scratch(|pricing, scratch| {
            let spare = scratch.get_mut(kept..).unwrap_or_default();
            (Pricing { cells: pricing.cells / 4, ..pricing }.price(&mut Table::new(spare)).total
                - total)
                .abs()
        });
        self.price();
        error
    }

    /// How nearly the design meets the conditions of the paper's theorem.
    pub fn conditions(&mut self) -> Conditions {
        let (areas_due, count) = (self.price_but_for_areas(), self.design.count);
        self.with_scratch(|pricing, scratch| {
            let mut arena = Arena::new(scratch);
            let all_totals = &mut arena.table(count);
            conditions(&pricing, all_totals, areas_due, &mut Table::new(arena.rest()))
        })
    }
}
