//! Prices a network's plan from its flows alone.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::flows::{FacilityUse, PricedFlow, PricedNetwork, PricedPeriod};
use super::network_limits;
use super::priced::Evaluation;
use crate::distances;
use crate::error::EngineError;
use crate::figures::{Cost, Service};
use crate::flows::{Connections, Way, completed};
use crate::prepared::Prepared;
use crate::problem::{Leg, NamedPlace, Terms};
use crate::solution::{Flow, Node, PeriodPlan, Plan, Site, Solution};

/// Less than this share of a customer's demand is rounding, and not unserved.
const DUST: f64 = 1e-7;

/// Prices `solution`, after finding its flows if it has none.
pub(crate) fn price<'e>(
    prepared: &'e Prepared,
    solution: &Solution,
) -> Result<Evaluation<'e>, EngineError> {
    let solution = match solution.plan {
        Some(_) => solution.clone(),
        None => completed(prepared, &solution.terminals)?,
    };
    let plan = solution.plan.as_deref().ok_or(EngineError::SolutionMismatch)?;
    let connections = Connections::new(prepared, &solution.terminals);
    let mut network = priced(&connections, plan).ok_or(EngineError::SolutionMismatch)?;
    let shortfalls = network_limits::check(&connections, plan, &mut network);
    let (mut cost, mut services) =
        (Cost::default(), vec![Service::default(); solution.terminals.len()]);
    for (index, period) in network.periods.iter().enumerate() {
        let weight = prepared.problem.period_weight(index);
        cost += period.cost.times(weight);
        add_services(period, weight, &mut services);
    }
    services.iter_mut().for_each(|service| service.cost = service.cost.summed());
    let network = Some(network);
    Ok(Evaluation { cost, shortfalls, network, ..Evaluation::new(prepared, solution, services) })
}

/// A terminal bears what reaches it, and what it delivers to customers.
fn add_services(period: &PricedPeriod, weight: f64, services: &mut [Service]) {
    for (node, used) in &period.facilities {
        if let Node::Terminal(index) = *node {
            services[index as usize].cost += used.cost.times(weight);
        }
    }
    for flow in &period.flows {
        if let Node::Terminal(index) = flow.to {
            *services[index as usize].cost.on_leg(flow.leg) += weight * flow.cost;
        }
        let Some(Node::Terminal(index)) = flow.from else { continue };
        let service = &mut services[index as usize];
        if flow.leg == Leg::Transfer {
            service.transferred += flow.quantity;
            continue;
        }
        service.cost.outbound += weight * flow.cost;
        service.add(flow.quantity, flow.distance);
    }
}

impl Evaluation<'_> {
    /// The flows of any design that has customers.
    pub fn flows(&self) -> Option<Cow<'_, PricedNetwork>> {
        if let Some(network) = &self.network {
            return Some(Cow::Borrowed(network));
        }
        self.prepared.problem.points()?;
        let (count, mut flows) = (self.terminals.len(), Vec::new());
        self.deliveries(|it| {
            let (from, quantity) = (Node::Terminal(it.terminal), it.demand);
            let flow = |customer| Flow {
                from,
                to: Node::Customer(customer),
                lane: None,
                product: 0,
                quantity,
            };
            flows.extend(it.customer.filter(|_| quantity > 0.0).map(flow));
        });
        let period = PeriodPlan { open: (0..count as u32).collect(), flows };
        let plan = Plan { sizes: vec![0; count], periods: vec![period] };
        priced(&Connections::new(self.prepared, &self.solution.terminals), &plan).map(Cow::Owned)
    }
}

/// There is none if `plan` names a place or a way that there is not.
fn priced(connections: &Connections<'_>, plan: &Plan) -> Option<PricedNetwork> {
    let (problem, sites) = (&connections.prepared.problem, connections.sites);
    if plan.sizes.len() != sites.len() || plan.periods.len() != problem.period_count() {
        return None;
    }
    let existing = (0..problem.design.existing.len() as u32).map(Site::Existing);
    let (mut before, mut periods): (Vec<Site>, _) = (existing.collect(), Vec::new());
    for (index, period) in (0..).zip(&plan.periods) {
        let now = period.open.iter().map(|&it| Some(sites.get(it as usize)?.site));
        let now: Vec<Site> = now.collect::<Option<_>>()?;
        let mut pricer = Pricer { connections, plan, index, priced: PricedPeriod::default() };
        period.flows.iter().try_for_each(|flow| pricer.add_flow(flow))?;
        pricer.add_supply();
        pricer.add_unserved();
        periods.push(pricer.finish(&period.open, &before, &now));
        before = now;
    }
    Some(PricedNetwork { periods, service: Vec::new() })
}

/// Prices one period.
struct Pricer<'p> {
    connections: &'p Connections<'p>,
    plan: &'p Plan,
    index: u32,
    priced: PricedPeriod,
}

impl Pricer<'_> {
    fn add_flow(&mut self, flow: &Flow) -> Option<()> {
        let (connections, way) = (self.connections, Way::of(flow));
        let (problem, leg) = (&connections.prepared.problem, way.leg());
        let (terms, place) = network_limits::terms_of(connections, self.plan, flow.from)?;
        let has_target = match flow.to {
            Node::Customer(index) => (index as usize) < connections.prepared.customers.len(),
            Node::Terminal(index) => (index as usize) < connections.sites.len(),
            Node::Depot(_) => false,
        };
        let exists = match flow.lane {
            Some(lane) => connections.way_of(lane) == Some(way),
            None => !problem.has_lanes(leg) && leg != Leg::Direct,
        };
        let is_sound =
            (flow.product as usize) < problem.product_count() && flow.quantity.is_finite();
        if !(has_target && exists && is_sound && flow.quantity > 0.0) {
            return None;
        }
        let (lane, distance) = (connections.lane(way), connections.distance(way));
        let length = lane.and_then(|lane| lane.distance).unwrap_or(distance);
        let co2 = lane.and_then(|lane| lane.co2).unwrap_or(self.co2_factor(leg) * length);
        self.priced.flows.push(PricedFlow {
            from: Some(flow.from),
            to: flow.to,
            leg,
            product: flow.product,
            mode: lane.and_then(|lane| lane.mode),
            quantity: flow.quantity,
            distance,
            cost: flow.quantity * connections.unit_cost(way, flow.product, self.index)?,
            source_cost: flow.quantity * unit_cost(terms, place, flow.product),
            co2: flow.quantity * co2,
        });
        Some(())
    }

    fn co2_factor(&self, leg: Leg) -> f64 {
        self.connections.prepared.problem.co2.map_or(0.0, |factors| factors[leg as usize])
    }

    /// Where supply is not chosen, what a terminal lacks comes from the nearest depot or by shares.
    fn add_supply(&mut self) {
        let (prepared, sites) = (self.connections.prepared, self.connections.sites);
        if prepared.problem.chooses_supply() || prepared.depots.is_empty() {
            return;
        }
        let table = distances::between(prepared, &distances::depots(prepared), sites);
        let (pricing, has_tiers) = (prepared.problem.cost.pricing(), prepared.problem.has_tiers());
        for ((node, product), [sent, received]) in network_limits::balances(&self.priced) {
            let (Node::Terminal(site), quantity) = (node, sent - received) else { continue };
            if quantity <= DUST * sent || !self.connections.takes_supply(site, has_tiers) {
                continue;
            }
            let from = |depot: usize| table[depot * sites.len() + site as usize];
            let nearest = (0..prepared.depots.len()).min_by(|&a, &b| from(a).total_cmp(&from(b)));
            let mut shares: Vec<_> = prepared.depot_shares.iter().copied().enumerate().collect();
            shares.extend(nearest.filter(|_| shares.is_empty()).map(|depot| (depot, 1.0)));
            for (depot, share) in
                shares.into_iter().filter(|it| it.1 > 0.0 && from(it.0).is_finite())
            {
                let (quantity, distance) = (share * quantity, from(depot));
                self.priced.flows.push(PricedFlow {
                    from: Some(Node::Depot(depot as u32)),
                    leg: Leg::Inbound,
                    distance,
                    co2: quantity * distance * self.co2_factor(Leg::Inbound),
                    ..PricedFlow::new(node, product, quantity, pricing.supply(distance, quantity))
                });
            }
        }
    }

    fn add_unserved(&mut self) {
        let (prepared, mut lacking) = (self.connections.prepared, BTreeMap::<_, [f64; 2]>::new());
        let orders =
            (0..prepared.customers.len() as u32).flat_map(|it| prepared.problem.orders_of(it));
        for order in orders.filter(|order| order.period == self.index) {
            lacking.entry((Node::Customer(order.customer), order.product)).or_default()[0] +=
                order.quantity;
        }
        for flow in &self.priced.flows {
            lacking.entry((flow.to, flow.product)).and_modify(|sums| sums[1] += flow.quantity);
        }
        for ((to, product), [wanted, received]) in lacking {
            let quantity = wanted - received;
            let cost = quantity * prepared.problem.cost.unserved.unwrap_or(0.0);
            let unserved = PricedFlow::new(to, product, quantity, cost);
            self.priced.flows.extend((quantity > DUST * wanted).then_some(unserved));
        }
    }

    /// `before` and `now` are the sites that are open in the period before and in this one.
    fn finish(mut self, open: &[u32], before: &[Site], now: &[Site]) -> PricedPeriod {
        let (prepared, mut cost) = (self.connections.prepared, Cost::default());
        let mut facilities: BTreeMap<Node, FacilityUse> =
            open.iter().map(|&site| (Node::Terminal(site), FacilityUse::default())).collect();
        for flow in &self.priced.flows {
            let Some(from) = flow.from else {
                cost.unserved += flow.cost;
                continue;
            };
            *cost.on_leg(flow.leg) += flow.cost;
            let used = facilities.entry(from).or_default();
            used.throughput += flow.quantity;
            let term = if flow.leg.leaves_depot() {
                &mut used.cost.production
            } else {
                &mut used.cost.handling
            };
            *term += flow.source_cost;
        }
        let own = |site: Site| prepared.listing(site).map(|it| it.terms_of(0)).unwrap_or_default();
        let closed = before.iter().filter(|site| !now.contains(site));
        cost.closing = closed.filter_map(|&site| own(site).closing_cost).sum::<f64>() + 0.0;
        cost = cost.summed();
        for (&node, used) in &mut facilities {
            let terms = network_limits::terms_of(self.connections, self.plan, node);
            let fixed_cost = terms.map_or(0.0, |(terms, _)| terms.fixed_cost);
            if let Node::Terminal(index) = node {
                let site = self.connections.sites[index as usize].site;
                used.cost.terminal = fixed_cost;
                used.cost.inventory = prepared.problem.cost.inventory * used.throughput.sqrt();
                used.cost.opening =
                    own(site).opening_cost.filter(|_| !before.contains(&site)).unwrap_or(0.0);
            } else {
                used.cost.depot = fixed_cost;
            }
            used.cost = used.cost.summed();
            cost += used.cost;
        }
        (self.priced.cost, self.priced.open, self.priced.facilities) =
            (cost, open.to_vec(), facilities);
        self.priced
    }
}

fn unit_cost(terms: Terms, place: Option<&NamedPlace>, product: u32) -> f64 {
    terms.unit_cost + place.map_or(0.0, |place| place.product_terms(product).1)
}
