//! Prices a design on a grid, or customer by customer.

use super::totals::{Cost, ServiceTotals};
use crate::design::Sampled;
use crate::model::{Mesh, Model};
use crate::partition::{Partition, Served};
use crate::storage::{Table, View};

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

/// The cells on which a design is priced: finer than any on which it was made.
pub(crate) fn pricing_cells(model: &Model<'_>, frugal: bool) -> u32 {
    match (model.smoothed.is_some(), frugal) {
        (true, true) => 64 * model.count,
        (true, false) => (48 * model.count).clamp(8_000, 2_000_000),
        (false, true) => (600 * model.count).min(16_000_000),
        (false, false) => (480 * model.count).clamp(150_000, 16_000_000),
    }
}

impl Pricing<'_> {
    pub fn mesh(&self) -> Mesh<'_> {
        Mesh::fitted(self.partition.model, self.cells, 0.382)
    }

    /// Fills in a total for each terminal, and returns the cost.
    pub fn price(&self, all_totals: &mut Table<'_, ServiceTotals>) -> Cost {
        let Partition { model, design } = self.partition;
        debug_assert!(design.is_indexed());
        for index in 0..design.count {
            all_totals.set(index, ServiceTotals::default());
        }
        let spread = !model.smoothed.is_some();
        self.partition.each_cell(&self.mesh(), &mut |cell, served| {
            let density = model.density(cell.at);
            all_totals.update(served.terminal, |totals| {
                totals.area += cell.area;
                totals.stocked += if density > 0.0 { cell.area } else { 0.0 };
                if spread {
                    totals.add(model, served, cell.area * density, density);
                }
            });
        });
        self.each_customer(&mut |_, demand, served| {
            let density =
                if model.rates.own().is_some() { model.customer_density(served.at) } else { 0.0 };
            all_totals.update(served.terminal, |totals| totals.add(model, served, demand, density));
        });
        let mut sum = Cost::default();
        for (totals, terminal) in all_totals.view().iter().zip(design.terminals().iter()) {
            let cost = totals.cost(model, &terminal);
            sum = Cost::of(
                sum.terminal + cost.terminal,
                sum.inbound + cost.inbound,
                sum.outbound + cost.outbound,
                sum.inventory + cost.inventory,
            );
        }
        sum
    }

    pub fn each_delivery(&self, visit: &mut dyn FnMut(&Delivery)) {
        let model = self.partition.model;
        let mut deliver = |at, customer, demand, served: &Served| {
            let distance = served.distance_units * model.frame.travel;
            visit(&Delivery { at, customer, demand, terminal: served.terminal, distance });
        };
        if model.smoothed.is_some() {
            let places = model.problem.demand.places();
            self.each_customer(&mut |customer, demand, served| {
                deliver(places[customer as usize], Some(customer), demand, served);
            });
        } else {
            self.partition.each_cell(&self.mesh(), &mut |cell, served| {
                let local = model.local(cell.at);
                deliver(local.place, None, cell.area * local.density, served);
            });
        }
    }

    fn each_customer(&self, visit: &mut dyn FnMut(u32, f64, &Served)) {
        let Partition { model, design } = self.partition;
        let Some(customers) = model.problem.demand.customers() else { return };
        let ranks = model.smoothed.order.ranks;
        let place =
            |rank| model.frame.to_frame(customers.places[ranks.get(rank).customer as usize]);
        self.partition.each_of(ranks.len(), place, |rank, served| {
            let customer = ranks.get(rank).customer;
            let demand = customers.weights[customer as usize];
            match self.assigned.filter(|assigned| rank < assigned.len()) {
                None => visit(customer, demand, served),
                Some(assigned) => {
                    let terminal = assigned.get(rank).owner;
                    let distance_units =
                        model.frame.distance(served.at, model.position(&design.get(terminal)));
                    visit(customer, demand, &Served { at: served.at, terminal, distance_units });
                }
            }
        });
    }
}
