//! Prices a design on a grid, or customer by customer.

use super::totals::{Cost, ServiceTotals};
use crate::arithmetic::Bounded;
use crate::design::Sampled;
use crate::features::STORED;
use crate::model::{Cursor, Mesh, Model};
use crate::partition::{Partition, Served};
use crate::storage::{Table, View, item};
use crate::tuning::FRUGAL_CELLS;

/// A cell of a density's grid or a customer, and how it is served.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Delivery {
    /// Where it lies.
    pub at: [f64; 2],
    /// Its index, if it is a customer.
    pub customer: Option<u32>,
    /// Its demand.
    pub demand: f64,
    /// The terminal that serves it.
    pub terminal: u32,
    /// The distance travelled from that terminal.
    pub distance: f64,
}

/// A design, and the grid on which it is priced.
#[derive(Clone, Copy)]
pub(crate) struct Pricing<'p> {
    pub partition: Partition<'p>,
    /// The terminal of each customer, in their order, where limits have overruled the partition.
    pub assigned: Option<View<'p, Sampled>>,
    pub cells: u32,
}

/// The cells on which a design is priced.
pub(crate) fn pricing_cells(model: &Model<'_>) -> u32 {
    match (model.smoothed.is_some(), model.frugal()) {
        (true, true) => 64 * model.count,
        (true, false) => (48 * model.count).bounded(8_000, 2_000_000),
        (false, true) => (FRUGAL_CELLS[1] * model.count).bounded(2048, 16_000_000),
        (false, false) => (480 * model.count).bounded(150_000, 16_000_000),
    }
}

/// Whether a pricing leaves out the areas, since no cost depends on them.
#[inline(always)]
pub(crate) fn defers_areas(model: &Model<'_>) -> bool {
    model.smoothed.is_some() && !model.frugal() && model.rates.inventory == 0.0
}

/// Where a pricing stands.
#[derive(Clone, Copy)]
pub(crate) struct PricingCursor {
    pub cursor: Cursor,
    begun: bool,
    /// The grid is done, and the customers are next.
    at_customers: bool,
}

impl PricingCursor {
    pub const fn new(cursor: Cursor) -> Self {
        Self { cursor, begun: false, at_customers: false }
    }
}

impl Pricing<'_> {
    pub fn mesh(&self) -> Mesh<'_> {
        Mesh::fitted(self.partition.model, self.cells, 0.382)
    }

    /// Fills in a total for each terminal, and returns the cost.
    pub fn price(&self, all_totals: &mut Table<'_, ServiceTotals>) -> Cost {
        let mut walk = PricingCursor::new(Cursor::WHOLE);
        loop {
            if let Some(cost) = self.resume(&mut walk, all_totals) {
                return cost;
            }
        }
    }

    /// Takes a step of [`Self::price`], and returns the cost if it was the last.
    #[inline(never)]
    pub fn resume(
        &self,
        walk: &mut PricingCursor,
        all_totals: &mut Table<'_, ServiceTotals>,
    ) -> Option<Cost> {
        let Partition { model, design } = self.partition;
        if !core::mem::replace(&mut walk.begun, true) {
            debug_assert!(design.is_indexed());
            (0..design.count).for_each(|index| all_totals.set(index, ServiceTotals::default()));
        }
        let spread = !model.smoothed.is_some();
        if spread || !(walk.at_customers || defers_areas(model)) {
            walk.at_customers = self.resume_cells(&mut walk.cursor, all_totals);
            if !(spread && walk.at_customers) {
                return None;
            }
        } else if !self.resume_customers(&mut walk.cursor, &mut |_, demand, served| {
            let density = model.rates.own().map_or(0.0, |_| model.customer_density(served.at));
            all_totals.update(served.terminal, |totals| totals.add(model, served, demand, density));
        }) {
            return None;
        }
        let mut sum = Cost::default();
        for index in 0..design.count {
            let cost = all_totals.get(index).cost(model, &design.get(index));
            sum = Cost::of(
                sum.terminal + cost.terminal,
                sum.inbound + cost.inbound,
                sum.outbound + cost.outbound,
                sum.inventory + cost.inventory,
            );
        }
        Some(sum)
    }

    /// Adds the next cells to the areas, with the demand of a density. Says whether they were the last.
    #[inline(always)]
    pub fn resume_cells(
        &self,
        cursor: &mut Cursor,
        all_totals: &mut Table<'_, ServiceTotals>,
    ) -> bool {
        let model = self.partition.model;
        self.partition.resume_cells(&self.mesh(), cursor, &mut |cell, served| {
            let density = model.density(cell.at);
            all_totals.update(served.terminal, |totals| {
                totals.area += cell.area;
                if density > 0.0 {
                    totals.stocked += cell.area;
                }
                if !model.smoothed.is_some() {
                    totals.add(model, served, cell.area * density, density);
                }
            });
        })
    }

    pub fn each_delivery(&self, visit: &mut dyn FnMut(&Delivery)) {
        let model = self.partition.model;
        let mut deliver = |at, customer, demand, served: &Served| {
            let distance = served.distance_units * model.frame.travel;
            visit(&Delivery { at, customer, demand, terminal: served.terminal, distance });
        };
        if model.smoothed.is_some() {
            let places = model.problem.demand.places();
            self.resume_customers(&mut { Cursor::WHOLE }, &mut |customer, demand, served| {
                deliver(item(places, customer), Some(customer), demand, served);
            });
        } else {
            self.partition.resume_cells(
                &self.mesh(),
                &mut { Cursor::WHOLE },
                &mut |cell, served| {
                    let local = model.local(cell.at);
                    deliver(local.place, None, cell.area * local.density, served);
                },
            );
        }
    }

    /// Visits the next customers, each with its demand, and says whether they were the last.
    pub fn resume_customers(
        &self,
        cursor: &mut Cursor,
        visit: &mut dyn FnMut(u32, f64, &Served),
    ) -> bool {
        let model = self.partition.model;
        let Some(customers) = model.problem.demand.customers() else { return true };
        let ranks = model.smoothed.order.ranks;
        let place = |rank| model.frame.to_frame(item(customers.places, ranks.get(rank).customer));
        let weigh = |rank| {
            let customer = ranks.get(rank).customer;
            (customer, item(customers.weights, customer))
        };
        let mut run = cursor.next_run(ranks.len(), 12);
        if let Some(assigned) = self.assigned.filter(|_| STORED) {
            let ordered = run.start..assigned.len().min(run.end);
            run.start = run.start.max(ordered.end);
            for first in ordered.clone().step_by(16) {
                // The caller's arrays are read out of order, so a loop of its own overlaps the reads.
                let ranks = first..ordered.end.min(first + 16);
                let read: heapless::Vec<_, 16> =
                    ranks.clone().map(|rank| (place(rank), weigh(rank))).collect();
                for (rank, &(at, (customer, demand))) in ranks.zip(&read) {
                    visit(
                        customer,
                        demand,
                        &self.partition.served_by(assigned.get(rank).owner, at),
                    );
                }
            }
        }
        self.partition.each_of(run, place, |rank, served| {
            let (customer, demand) = weigh(rank);
            visit(customer, demand, served);
        });
        cursor.ends_list(ranks.len())
    }
}
