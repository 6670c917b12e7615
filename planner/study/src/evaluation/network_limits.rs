//! Which limits a network's plan breaks. This code shares nothing with the search.

use std::collections::{BTreeMap, BTreeSet};

use super::flows::{PricedNetwork, PricedPeriod};
use crate::figures::{Limit, Shortfall};
use crate::flows::{Connections, Way};
use crate::problem::{Leg, NamedPlace, ROUNDING, ServiceLevel, Sourcing, Terms};
use crate::solution::{Node, PeriodPlan, Plan};
use crate::wording::{distance, figure, printable, share, some_of};

/// A sum of flows may pass its limit by this share.
const SLACK: f64 = 1e-7;

/// The terms of a depot or a terminal, and its listing. Any other node has none.
pub(super) fn terms_of<'c>(
    connections: &Connections<'c>,
    plan: &Plan,
    node: Node,
) -> Option<(Terms, Option<&'c NamedPlace>)> {
    let prepared = connections.prepared;
    match node {
        Node::Depot(index) => {
            prepared.problem.depots.get(index as usize).map(|it| (it.depot_terms(), Some(it)))
        }
        Node::Terminal(index) => {
            let site = connections.sites.get(index as usize)?.site;
            Some((prepared.terms_at_size(site, plan.sizes[index as usize]), prepared.listing(site)))
        }
        Node::Customer(_) => None,
    }
}

/// What each depot and terminal sends of each product, and what it receives.
pub(super) fn balances(period: &PricedPeriod) -> BTreeMap<(Node, u32), [f64; 2]> {
    let mut sums = BTreeMap::<_, [f64; 2]>::new();
    for flow in &period.flows {
        let Some(from) = flow.from else { continue };
        sums.entry((from, flow.product)).or_default()[0] += flow.quantity;
        if !flow.leg.reaches_customer() {
            sums.entry((flow.to, flow.product)).or_default()[1] += flow.quantity;
        }
    }
    sums
}

/// One shortfall for each kind of limit that is broken. It also sets the shares that meet each
/// service level.
pub(super) fn check(
    connections: &Connections<'_>,
    plan: &Plan,
    network: &mut PricedNetwork,
) -> Vec<Shortfall> {
    let mut checker = Checker { connections, plan, period: 0, found: Vec::new() };
    let levels: Vec<_> = connections.prepared.problem.design.service_levels().collect();
    network.service = vec![1.0; levels.len()];
    for (index, (priced, planned)) in network.periods.iter().zip(&plan.periods).enumerate() {
        checker.period = index;
        checker.customers(priced);
        checker.facilities(priced);
        checker.lanes(planned);
        checker.sites(priced);
        for (level, least) in levels.iter().zip(&mut network.service) {
            *least = least.min(checker.service(priced, level));
        }
    }
    checker.found
}

struct Checker<'c> {
    connections: &'c Connections<'c>,
    plan: &'c Plan,
    period: usize,
    found: Vec<Shortfall>,
}

impl Checker<'_> {
    /// Adds to the shortfall of `limit`, which describes its first case.
    fn report(&mut self, limit: Limit, demand: f64, worst: f64, detail: String) {
        if let Some(known) = self.found.iter_mut().find(|known| known.limit == limit) {
            (known.demand, known.worst) = (known.demand + demand, known.worst.max(worst));
            return;
        }
        let period = self.connections.prepared.problem.period_name(self.period);
        let detail = period.map_or(detail.clone(), |it| format!("{detail} in {}", printable(it)));
        self.found.push(Shortfall::new(limit, demand, worst).described(detail));
    }

    fn name(&self, node: Node) -> String {
        self.connections.prepared.name_of(node, self.connections.sites)
    }

    fn names(&self, nodes: &BTreeSet<Node>) -> String {
        some_of(nodes.iter().map(|&node| self.name(node)), nodes.len())
    }

    fn customers(&mut self, period: &PricedPeriod) {
        let problem = &self.connections.prepared.problem;
        let (design, sourcing) = (&problem.design, problem.design.sourcing.unwrap_or_default());
        let (mut unserved, mut far, mut split) =
            (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        let (mut lacking, mut beyond, mut farthest, mut sources) =
            (0.0, 0.0, 0.0f64, BTreeMap::new());
        let is_limited = design.distance_limit_for_all().is_some();
        for flow in period.flows.iter().filter(|flow| flow.leg.reaches_customer()) {
            if flow.from.is_none() && problem.cost.unserved.is_none() {
                lacking += flow.quantity;
                unserved.insert(flow.to);
            } else if is_limited && design.is_beyond(flow.distance) {
                (beyond, farthest) = (beyond + flow.quantity, farthest.max(flow.distance));
                far.insert(flow.to);
            }
            let key = (flow.to, if sourcing == Sourcing::Product { flow.product } else { 0 });
            if *sources.entry(key).or_insert(flow.from) != flow.from {
                split.insert(flow.to);
            }
        }
        if !unserved.is_empty() {
            let detail = format!(
                "{} would go unserved, at {}",
                problem.labels.amount(lacking),
                self.names(&unserved)
            );
            self.report(Limit::Service, lacking, 0.0, detail);
        }
        if !far.is_empty() {
            let detail = format!(
                "it serves {} from as far as {}",
                self.names(&far),
                distance(farthest, problem.unit_name())
            );
            self.report(Limit::MaxDistance, beyond, farthest, detail);
        }
        if !split.is_empty() && sourcing != Sourcing::Split && !design.keeps_current {
            let detail = format!("it gives several sources to {}", self.names(&split));
            self.report(Limit::Network, 0.0, 0.0, detail);
        }
    }

    fn facilities(&mut self, period: &PricedPeriod) {
        let problem = &self.connections.prepared.problem;
        for (&node, used) in &period.facilities {
            let Some((terms, _)) = terms_of(self.connections, self.plan, node) else { continue };
            let is_closed = matches!(node, Node::Terminal(site) if !period.open.contains(&site));
            let capacity = if is_closed { 0.0 } else { terms.capacity };
            self.load(|this| this.name(node), used.throughput, capacity);
            if used.throughput < terms.min_throughput * (1.0 - SLACK) {
                let detail = format!("{} ships only {}", self.name(node), figure(used.throughput));
                self.report(
                    Limit::MinThroughput,
                    terms.min_throughput - used.throughput,
                    used.throughput,
                    detail,
                );
            }
        }
        let (is_chosen, has_tiers) = (problem.chooses_supply(), problem.has_tiers());
        for ((node, product), [sent, received]) in balances(period) {
            let listing = terms_of(self.connections, self.plan, node).and_then(|it| it.1);
            let capacity = listing.map_or(f64::INFINITY, |it| it.product_terms(product).0);
            let name = printable(problem.product_name(product).unwrap_or_default());
            self.load(|this| format!("{name} at {}", this.name(node)), sent, capacity);
            let Node::Terminal(site) = node else { continue };
            let is_supplied = !is_chosen && self.connections.takes_supply(site, has_tiers);
            if (sent - received).abs() > 10.0 * SLACK * sent.max(received) && !is_supplied {
                let detail = format!(
                    "{} ships {} and receives {}",
                    self.name(node),
                    figure(sent),
                    figure(received)
                );
                self.report(Limit::Network, (sent - received).abs(), sent, detail);
            }
        }
    }

    fn load(&mut self, what: impl FnOnce(&Self) -> String, load: f64, capacity: f64) {
        if load > capacity * (1.0 + SLACK) {
            let detail = format!(
                "{} carries {}, with room for {}",
                what(self),
                figure(load),
                figure(capacity)
            );
            self.report(Limit::Capacity, load - capacity, load, detail);
        }
    }

    fn lanes(&mut self, period: &PeriodPlan) {
        let mut loads = BTreeMap::new();
        for flow in &period.flows {
            if let Some(capacity) = self.connections.lane(Way::of(flow)).and_then(|it| it.capacity)
            {
                loads.entry((flow.lane, flow.from, flow.to)).or_insert((0.0, capacity)).0 +=
                    flow.quantity;
            }
        }
        for ((_, from, to), (load, capacity)) in loads {
            self.load(
                |this| format!("the lane from {} to {}", this.name(from), this.name(to)),
                load,
                capacity,
            );
        }
    }

    fn sites(&mut self, period: &PricedPeriod) {
        let (prepared, sites) = (self.connections.prepared, self.connections.sites);
        let (problem, count) = (&prepared.problem, period.open.len());
        let open = period.open.iter().map(|&it| &sites[it as usize]);
        // In one period, only an edit by hand changes the number, and that is a warning.
        let is_miscounted =
            problem.period_count() > 1 && !problem.design.allows_count(count as u32);
        let miscount = is_miscounted.then(|| {
            format!("the number of open terminals is {count}, which the problem does not allow")
        });
        if let Some(detail) = prepared.wrongly_closed(open, self.period).or(miscount) {
            self.report(Limit::Network, 0.0, count as f64, detail);
        }
    }

    /// The share of the period's demand that meets a level.
    fn service(&mut self, period: &PricedPeriod, level: &ServiceLevel) -> f64 {
        let is_near = |distance: f64| distance <= level.distance * (1.0 + ROUNDING);
        let mut cover = BTreeMap::<Node, BTreeSet<Node>>::new();
        for way in self.connections.ways().take_while(|_| level.terminals > 1) {
            let is_open = matches!(way.from, Node::Terminal(site) if period.open.contains(&site));
            if way.leg() == Leg::Outbound && is_open && is_near(self.connections.distance(way)) {
                cover.entry(way.to).or_default().insert(way.from);
            }
        }
        let (mut near, mut all) = (0.0, 0.0);
        for flow in period.flows.iter().filter(|flow| flow.leg.reaches_customer()) {
            let counts = match level.terminals {
                1 => flow.from.is_some() && is_near(flow.distance),
                wanted => cover.get(&flow.to).is_some_and(|sites| sites.len() >= wanted as usize),
            };
            (near, all) = (near + if counts { flow.quantity } else { 0.0 }, all + flow.quantity);
        }
        let reached = if all > 0.0 { near / all } else { 1.0 };
        if reached < level.share - SLACK {
            let within = level.reach(self.connections.prepared.problem.unit_name());
            let detail = format!(
                "{} of the demand is within {within}, where {} is asked",
                share(reached),
                share(level.share)
            );
            self.report(Limit::ServiceLevel, level.share * all - near, reached, detail);
        }
        reached
    }
}
