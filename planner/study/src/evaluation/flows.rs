//! Flows and routes with their prices, as plain data.

use std::collections::BTreeMap;

use crate::figures::{Cost, Tours};
use crate::problem::Leg;
use crate::solution::Node;

#[derive(Clone, Debug, Default)]
pub struct PricedNetwork {
    pub periods: Vec<PricedPeriod>,
    /// For each service level, the least share of demand that meets it in any period.
    pub service: Vec<f64>,
}

#[derive(Clone, Debug, Default)]
pub struct PricedPeriod {
    /// Not discounted.
    pub cost: Cost,
    /// The terminals that are open.
    pub open: Vec<u32>,
    pub flows: Vec<PricedFlow>,
    /// What each depot and terminal ships, and what it costs apart from transport.
    pub facilities: BTreeMap<Node, FacilityUse>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct FacilityUse {
    pub throughput: f64,
    pub cost: Cost,
}

#[derive(Clone, Copy, Debug)]
pub struct PricedFlow {
    /// Demand that is not served has none.
    pub from: Option<Node>,
    pub to: Node,
    pub leg: Leg,
    pub product: u32,
    /// An index into the lanes' modes.
    pub mode: Option<u32>,
    pub quantity: f64,
    pub distance: f64,
    /// Of its transport, or of not being served.
    pub cost: f64,
    /// Of making or handling it where it starts.
    pub source_cost: f64,
    pub co2: f64,
}

/// Delivery by routes.
#[derive(Clone, Debug)]
pub struct Routing {
    /// There are none where the estimate prices the design.
    pub routes: Option<Vec<PricedRoute>>,
    /// What the continuum approximation expects of the same terminals and customers.
    pub estimate: Tours,
    pub estimated_cost: f64,
}

/// Its figures are those of one trip, with the way back.
#[derive(Clone, Debug)]
pub struct PricedRoute {
    pub terminal: u32,
    pub trips: u32,
    pub visits: Vec<PricedVisit>,
    pub load: f64,
    pub distance: f64,
    pub minutes: f64,
    pub cost: f64,
}

/// The distance and the minutes are from leaving the terminal to arriving here.
#[derive(Clone, Copy, Debug)]
pub struct PricedVisit {
    pub customer: u32,
    pub quantity: f64,
    pub distance: f64,
    pub minutes: f64,
}

impl PricedNetwork {
    pub fn flows(&self) -> impl Iterator<Item = &PricedFlow> + Clone {
        self.periods.iter().flat_map(|period| &period.flows)
    }

    /// The flows that reach a customer, each with that customer.
    pub fn deliveries(&self) -> impl Iterator<Item = (u32, &PricedFlow)> + Clone {
        self.flows().filter(|flow| flow.from.is_some()).filter_map(PricedFlow::with_customer)
    }

    /// The demand that goes unserved, in the same way.
    pub fn unserved(&self) -> impl Iterator<Item = (u32, &PricedFlow)> + Clone {
        self.flows().filter(|flow| flow.from.is_none()).filter_map(PricedFlow::with_customer)
    }

    /// What each customer costs over all periods: its own flows, and its share by quantity of
    /// everything upstream of them. A facility that ships nothing is charged to no one.
    pub fn cost_to_serve(&self, customers: usize) -> Vec<f64> {
        let mut costs = vec![0.0; customers];
        for period in &self.periods {
            let landed = period.landed_costs();
            for (customer, flow) in period.flows.iter().filter_map(PricedFlow::with_customer) {
                costs[customer as usize] += period.full_cost(flow, &landed);
            }
        }
        costs
    }
}

impl PricedFlow {
    /// One that has no source.
    pub(super) fn new(to: Node, product: u32, quantity: f64, cost: f64) -> Self {
        let (from, leg, mode, distance, source_cost, co2) = Default::default();
        Self { from, to, leg, product, mode, quantity, distance, cost, source_cost, co2 }
    }

    fn with_customer(&self) -> Option<(u32, &Self)> {
        if let Node::Customer(customer) = self.to { Some((customer, self)) } else { None }
    }
}

/// What a unit of each product has cost when it reaches each terminal.
type LandedCosts = BTreeMap<(Node, u32), f64>;

impl PricedPeriod {
    /// Each pass carries the costs one leg further.
    fn landed_costs(&self) -> LandedCosts {
        let mut landed = LandedCosts::new();
        for _ in 0..=self.open.len() {
            let mut sums: BTreeMap<_, [f64; 2]> = BTreeMap::new();
            for flow in self.flows.iter().filter(|flow| !flow.leg.reaches_customer()) {
                let [cost, quantity] = sums.entry((flow.to, flow.product)).or_default();
                (*cost, *quantity) =
                    (*cost + self.full_cost(flow, &landed), *quantity + flow.quantity);
            }
            let next =
                sums.into_iter().map(|(key, [cost, quantity])| (key, cost / quantity)).collect();
            if std::mem::replace(&mut landed, next) == landed {
                break;
            }
        }
        landed
    }

    fn full_cost(&self, flow: &PricedFlow, landed: &LandedCosts) -> f64 {
        let Some((from, used)) = flow.from.and_then(|it| self.facilities.get_key_value(&it)) else {
            return flow.cost;
        };
        let overhead =
            (used.cost.total - used.cost.handling - used.cost.production) / used.throughput;
        let upstream = landed.get(&(*from, flow.product)).unwrap_or(&0.0);
        flow.cost + flow.source_cost + flow.quantity * (overhead + upstream)
    }
}
