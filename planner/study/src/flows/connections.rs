//! Which ways there are among some sites, the depots and the customers, and what each costs. The
//! search and the evaluator both ask here.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use catchment_select::Distances;

use crate::distances;
use crate::prepared::Prepared;
use crate::problem::{Lane, Leg, Names, Order, Problem, charge, name_key};
use crate::solution::{Flow, Node, Terminal};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Way {
    pub from: Node,
    pub to: Node,
    /// An index into the problem's lanes.
    pub lane: Option<u32>,
}

impl Way {
    pub fn of(flow: &Flow) -> Self {
        Self { from: flow.from, to: flow.to, lane: flow.lane }
    }

    pub fn leg(self) -> Leg {
        match (self.from, self.to) {
            (Node::Depot(_), Node::Customer(_)) => Leg::Direct,
            (Node::Depot(_), _) => Leg::Inbound,
            (_, Node::Customer(_)) => Leg::Outbound,
            _ => Leg::Transfer,
        }
    }
}

/// Each table of distances is made when it is first asked for.
pub(crate) struct Connections<'p> {
    pub prepared: &'p Prepared,
    pub sites: &'p [Terminal],
    /// Which of `sites` each of the lanes' sites is, and each of today's.
    on_lanes: Vec<Option<u32>>,
    current: Vec<Option<u32>>,
    /// From the depots, and from the sites.
    to_customers: [OnceLock<Arc<dyn Distances>>; 2],
    to_sites: [OnceLock<Vec<f64>>; 2],
}

impl<'p> Connections<'p> {
    pub fn new(prepared: &'p Prepared, sites: &'p [Terminal]) -> Self {
        let name = |site: &Terminal| prepared.listing(site.site)?.name.as_deref().map(name_key);
        let named = (0..).zip(sites).filter_map(|(index, site)| Some((name(site)?, index)));
        let by_name: BTreeMap<String, u32> = named.collect();
        let find = |names: &Names| -> Vec<_> {
            (0..names.len()).map(|at| by_name.get(&name_key(names.get(at)?)).copied()).collect()
        };
        let Problem { travel, orders, .. } = &prepared.problem;
        Self {
            prepared,
            sites,
            on_lanes: travel.lanes.as_ref().map(|it| find(&it.sites)).unwrap_or_default(),
            current: orders.as_ref().map(|it| find(&it.current_sites)).unwrap_or_default(),
            to_customers: Default::default(),
            to_sites: Default::default(),
        }
    }

    pub fn is_upper_tier(&self, site: u32) -> bool {
        self.prepared.listing(self.sites[site as usize].site).is_some_and(|it| it.is_upper_tier)
    }

    /// Whether goods reach a site from the depots, where that leg is priced by distance.
    pub fn takes_supply(&self, site: u32, has_tiers: bool) -> bool {
        !has_tiers || self.is_upper_tier(site)
    }

    /// The site that serves a row of demand today, if it is one of these.
    pub fn current_site(&self, order: &Order) -> Option<u32> {
        self.current.get(order.current as usize).copied().flatten()
    }

    pub fn lane(&self, way: Way) -> Option<&'p Lane> {
        self.prepared.problem.travel.lanes.as_ref()?.rows.get(way.lane? as usize)
    }

    /// The way of a row of the lanes, if its sites are among these.
    pub fn way_of(&self, index: u32) -> Option<Way> {
        let lane = self.prepared.problem.travel.lanes.as_ref()?.rows.get(index as usize)?;
        let site = |label: u32| self.on_lanes[label as usize].map(Node::Terminal);
        let from = if lane.leg.leaves_depot() { Node::Depot(lane.from) } else { site(lane.from)? };
        let to = if lane.leg.reaches_customer() { Node::Customer(lane.to) } else { site(lane.to)? };
        Some(Way { from, to, lane: Some(index) })
    }

    /// The lanes, and then the ways of each leg that has none.
    pub fn ways(&self) -> impl Iterator<Item = Way> {
        let problem = &self.prepared.problem;
        let listed = problem.travel.lanes.as_ref().map_or(0, |lanes| lanes.rows.len() as u32);
        let has_tiers = problem.has_tiers();
        let sites = |keep: &dyn Fn(u32) -> bool| -> Vec<Node> {
            (0..self.sites.len() as u32).filter(|&it| keep(it)).map(Node::Terminal).collect()
        };
        let depots = 0..if problem.chooses_supply() { problem.depots.len() as u32 } else { 0 };
        let lower = sites(&|site| !self.is_upper_tier(site));
        let legs = [
            (
                Leg::Inbound,
                depots.map(Node::Depot).collect(),
                sites(&|it| self.takes_supply(it, has_tiers)),
            ),
            (Leg::Transfer, sites(&|site| self.is_upper_tier(site)), lower.clone()),
            (
                Leg::Outbound,
                lower,
                (0..self.prepared.customers.len() as u32).map(Node::Customer).collect(),
            ),
        ];
        let unlisted = legs.into_iter().filter(|leg| !problem.has_lanes(leg.0));
        let pairs = unlisted.flat_map(|(_, sources, targets): (_, Vec<Node>, Vec<Node>)| {
            (0..sources.len() * targets.len()).map(move |pair| Way {
                from: sources[pair % sources.len()],
                to: targets[pair / sources.len()],
                lane: None,
            })
        });
        (0..listed).filter_map(|index| self.way_of(index)).chain(pairs)
    }

    /// The distance or the time that limits apply to. It is 0 where nothing tells it.
    pub fn distance(&self, way: Way) -> f64 {
        let (problem, lane) = (&self.prepared.problem, self.lane(way));
        let own = problem.travel.lanes.as_ref().zip(lane).and_then(|(all, it)| all.measure(it));
        own.unwrap_or_else(|| match self.measured(way) {
            f64::INFINITY if lane.is_some_and(|lane| lane.cost.is_some()) => 0.0,
            distance => distance,
        })
    }

    fn measured(&self, Way { from, to, .. }: Way) -> f64 {
        let prepared = self.prepared;
        if prepared.problem.coordinates.is_absent() && prepared.problem.travel.matrix.is_none() {
            return 0.0;
        }
        let (kind, source) = match from {
            Node::Depot(index) => (0, index as usize),
            Node::Terminal(index) | Node::Customer(index) => (1, index as usize),
        };
        let sources = || if kind == 0 { distances::depots(prepared) } else { self.sites.to_vec() };
        match to {
            Node::Customer(customer) => {
                let all = || (0..prepared.customers.len() as u32).collect();
                let table = self.to_customers[kind]
                    .get_or_init(|| distances::to_customers(prepared, all(), &sources()));
                table.distance(customer as usize, source)
            }
            Node::Terminal(target) | Node::Depot(target) => {
                let table = self.to_sites[kind]
                    .get_or_init(|| distances::between(prepared, &sources(), self.sites));
                table[source * self.sites.len() + target as usize]
            }
        }
    }

    /// What a unit of a product costs on a way in a period, if it can go there at all.
    pub fn unit_cost(&self, way: Way, product: u32, period: u32) -> Option<f64> {
        let problem = &self.prepared.problem;
        let lanes = problem.travel.lanes.as_ref().zip(way.lane);
        if lanes.is_some_and(|(lanes, index)| !lanes.carries(index as usize, product)) {
            return None;
        }
        let is_priced = |order: &Order| {
            let goes_here = self.current_site(order).map(Node::Terminal) == Some(way.from);
            (order.product, order.period) == (product, period)
                && (goes_here || !problem.design.keeps_current)
        };
        let own = self.lane(way).and_then(|lane| lane.cost);
        own.or_else(|| unit_cost_by_distance(problem, way, self.distance(way), is_priced))
    }
}

/// The cost of a unit on a way that has none of its own. A tariff prices each of the customer's rows
/// that `is_priced`, and their cost is shared among their units.
pub(crate) fn unit_cost_by_distance(
    problem: &Problem,
    way: Way,
    distance: f64,
    is_priced: impl Fn(&Order) -> bool,
) -> Option<f64> {
    let rate = match way.leg() {
        Leg::Inbound => problem.cost.inbound,
        Leg::Transfer => problem.cost.transfer,
        Leg::Outbound | Leg::Direct => problem.cost.outbound,
    };
    let linear = distance.is_finite().then_some(rate * distance)?;
    let (Node::Customer(customer), [_, ..]) = (way.to, &problem.tariff[..]) else {
        return Some(linear);
    };
    let (mut charges, mut quantity) = (0.0, 0.0);
    for order in problem.orders_of(customer).filter(is_priced) {
        charges += charge(&problem.tariff, order.quantity, distance)?;
        quantity += order.quantity;
    }
    (quantity > 0.0).then(|| linear + charges / quantity)
}
