//! The true cost Z_D of a design: equations (1) and (13).

mod conditions;

pub use conditions::Conditions;
pub(crate) use conditions::conditions;

use crate::design::Placed;
use crate::model::Model;
use crate::partition::{Mesh, Partition, Served};
use crate::refine::Sampled;
use crate::storage::{Table, View, record};

/// A cost per period, split into its terms.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Cost {
    /// The sum of the terms.
    pub total: f64,
    /// Of open terminals.
    pub terminal: f64,
    /// From depots to terminals.
    pub inbound: f64,
    /// From terminals to customers.
    pub outbound: f64,
    /// Of stock at customers, in equation (5). No design changes its total.
    pub inventory: f64,
}

impl Cost {
    fn of(terminal: f64, inbound: f64, outbound: f64, inventory: f64) -> Self {
        Self {
            total: terminal + inbound + outbound + inventory,
            terminal,
            inbound,
            outbound,
            inventory,
        }
    }
}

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

record! {
    /// What one terminal serves, in the caller's units.
    struct Tally {
        demand: f64,
        area: f64,
        /// The area that has demand.
        stocked: f64,
        /// Demand × distance.
        moment: f64,
        farthest: f64,
        outbound: f64,
        /// The demand beyond the distance limit.
        beyond: f64,
    }
}

impl Tally {
    pub fn cost(&self, model: &Model<'_>, terminal: &Placed) -> Cost {
        let rates = &model.rates;
        let inbound = rates.supply(model.haul_distance(model.position(terminal)), self.demand);
        Cost::of(rates.terminal, inbound, self.outbound, rates.inventory * self.stocked)
    }

    fn add(&mut self, model: &Model<'_>, served: &Served, demand: f64, density: f64) {
        if demand > 0.0 {
            let distance = served.distance_units * model.frame.travel;
            self.demand += demand;
            self.moment += demand * distance;
            self.beyond += if model.problem.limits.is_beyond(distance) { demand } else { 0.0 };
            self.farthest = self.farthest.max(distance);
            self.outbound += demand * model.rates.delivery(distance, density);
        }
    }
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

    /// Fills in a tally for each terminal, and returns the cost.
    pub fn price(&self, tallies: &mut Table<'_, Tally>) -> Cost {
        let Partition { model, design } = self.partition;
        for index in 0..design.count {
            tallies.set(index, Tally::default());
        }
        let spread = !model.smoothed.is_some();
        self.partition.each_cell(&self.mesh(), &mut |cell, served| {
            let density = model.density(cell.at);
            tallies.update(served.terminal, |tally| {
                tally.area += cell.area;
                tally.stocked += if density > 0.0 { cell.area } else { 0.0 };
                if spread {
                    tally.add(model, served, cell.area * density, density);
                }
            });
        });
        self.each_customer(&mut |_, demand, served| {
            let density =
                if model.rates.own().is_some() { model.customer_density(served.at) } else { 0.0 };
            tallies.update(served.terminal, |tally| tally.add(model, served, demand, density));
        });
        let mut sum = Cost::default();
        for (tally, terminal) in tallies.view().iter().zip(design.terminals().iter()) {
            let cost = tally.cost(model, &terminal);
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
