//! A solution with its price.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use catchment_core::Solver;
use catchment_geo::Position;
use catchment_select::Near;

use super::flows::{PricedNetwork, PricedRoute, Routing};
use crate::continuous::CoreSolver;
use crate::figures::{Cost, Service, Shortfall};
use crate::prepared::Prepared;
use crate::problem::{Leg, Objective};
use crate::solution::{Node, Solution, Terminal};

/// The deliveries of up to this many customers may be kept, at 48 bytes each.
const MOST_LISTED: usize = 250_000;

pub struct Evaluation<'e> {
    pub prepared: &'e Prepared,
    pub solution: Solution,
    /// One for each terminal of the solution.
    pub terminals: Vec<PricedTerminal>,
    pub cost: Cost,
    /// All the demand, served or not.
    pub demand: f64,
    /// The area of the region, where there are coordinates.
    pub area: Option<f64>,
    pub shortfalls: Vec<Shortfall>,
    /// A limit has given some customers to other terminals than the rule would.
    pub overruled: bool,
    /// The flows of a problem that is a network.
    pub network: Option<PricedNetwork>,
    pub routing: Option<Routing>,
    /// It knows the region, where there are coordinates.
    pub(super) core: Option<&'e Solver<'e>>,
    /// Each customer's terminal, unless the core knows it.
    pub(super) served: Option<Vec<Option<Near>>>,
    /// The core's deliveries, once they are [listed](Self::list_deliveries).
    pub(super) listed: OnceLock<Vec<Delivery>>,
}

#[derive(Clone, Copy, Debug)]
pub struct PricedTerminal {
    /// In the plane.
    pub at: Position,
    /// It stands at a depot, so that its customers get direct delivery.
    pub direct: bool,
    pub service: Service,
}

/// A customer or a cell of a density, and how it is served.
#[derive(Clone, Copy, Debug)]
pub struct Delivery {
    /// In the plane.
    pub at: Position,
    pub customer: Option<u32>,
    pub demand: f64,
    pub terminal: u32,
    pub distance: f64,
}

/// The division of the plane among the terminals.
#[derive(Clone, Copy)]
pub struct Tessellation<'t>(pub(crate) &'t Solver<'t>);

impl Tessellation<'_> {
    /// The terminal that the rule gives a place in the plane.
    pub fn serving(&self, at: Position) -> u32 {
        self.0.serving(at).unwrap_or(0)
    }
}

impl<'e> Evaluation<'e> {
    /// A solution whose terminals have these `services`, in which each mean distance is still a sum of
    /// demand × distance. It has no cost yet, and breaks no limit.
    pub(super) fn new(prepared: &'e Prepared, solution: Solution, services: Vec<Service>) -> Self {
        let terminal = |(terminal, mut service): (&Terminal, Service)| {
            service.mean_distance /= service.demand.max(f64::MIN_POSITIVE);
            PricedTerminal { at: prepared.plane.forward(terminal.position), direct: false, service }
        };
        Self {
            prepared,
            terminals: solution.terminals.iter().zip(services).map(terminal).collect(),
            solution,
            cost: Cost::default(),
            demand: prepared.weights().iter().sum(),
            area: None,
            shortfalls: Vec::new(),
            overruled: false,
            network: None,
            routing: None,
            core: None,
            served: None,
            listed: OnceLock::new(),
        }
    }

    /// Prices the solution that `core` holds.
    pub(crate) fn of_core(core: &'e mut CoreSolver) -> Self {
        let outline_error = core.prepared().outline_error();
        let (cost, services, shortfalls) = core.with(|solver| {
            let services: Vec<_> =
                (0..solver.count()).filter_map(|at| solver.service(at)).collect();
            let shortfalls = solver.shortfalls_within(outline_error).map(Shortfall::from).collect();
            (solver.price(), services, shortfalls)
        });
        let solver = core.get();
        let terminals = solver.terminals().zip(services).map(|(terminal, service)| {
            PricedTerminal { at: terminal.at, direct: terminal.direct, service: service.into() }
        });
        Self {
            terminals: terminals.collect(),
            cost: cost.into(),
            demand: solver.estimate().demand,
            area: Some(solver.estimate().area),
            shortfalls,
            overruled: solver.is_assigned(),
            core: Some(solver),
            ..Self::new(core.prepared(), core.solution(), Vec::new())
        }
    }

    /// Each terminal, with what it serves.
    pub fn each_terminal(&self) -> impl Iterator<Item = (&Terminal, &PricedTerminal)> {
        self.solution.terminals.iter().zip(&self.terminals)
    }

    /// Visits every customer that is served, or every cell on which a density is priced.
    pub fn deliveries(&self, mut visit: impl FnMut(&Delivery)) {
        if let Some(network) = &self.network {
            for (customer, flow) in network.deliveries() {
                let Some(Node::Terminal(terminal)) = flow.from else { continue };
                let (at, demand) = (self.prepared.customers[customer as usize], flow.quantity);
                let (customer, distance) = (Some(customer), flow.distance);
                visit(&Delivery { at, customer, demand, terminal, distance });
            }
        } else if let Some(served) = &self.served {
            let customers = self.prepared.customers.iter().zip(self.prepared.weights());
            for (customer, ((&at, &demand), near)) in (0..).zip(customers.zip(served)) {
                if let &Some(Near { index: terminal, distance }) = near {
                    visit(&Delivery { at, customer: Some(customer), demand, terminal, distance });
                }
            }
        } else if let Some(listed) = self.listed.get() {
            listed.iter().for_each(visit);
        } else if let Some(core) = self.core {
            core.deliveries(|delivery| {
                let catchment_core::Delivery { at, customer, demand, terminal, distance, .. } =
                    *delivery;
                visit(&Delivery { at, customer, demand, terminal, distance });
            });
        }
    }

    /// Keeps the deliveries, so that the core need not find each customer's terminal again.
    pub(crate) fn list_deliveries(&self) {
        let customers = self.prepared.customers.len();
        if self.served.is_none() && self.network.is_none() && (1..=MOST_LISTED).contains(&customers)
        {
            let mut listed = Vec::with_capacity(customers);
            self.deliveries(|delivery| listed.push(*delivery));
            _ = self.listed.set(listed);
        }
    }

    /// For each customer, the source that brings it most, and how far that is.
    pub fn main_sources(&self) -> Vec<Option<(Node, f64)>> {
        let mut sources = vec![None; self.prepared.customers.len()];
        let Some(network) = &self.network else {
            self.deliveries(|it| {
                it.customer.iter().for_each(|&customer| {
                    sources[customer as usize] = Some((Node::Terminal(it.terminal), it.distance))
                });
            });
            return sources;
        };
        let mut brought = BTreeMap::new();
        for (customer, flow) in network.deliveries() {
            brought.entry((customer, flow.from)).or_insert((0.0, flow.distance)).0 += flow.quantity;
        }
        let mut brought: Vec<_> = brought.into_iter().collect();
        brought.sort_by(|a, b| a.1.0.total_cmp(&b.1.0));
        for ((customer, from), (_, distance)) in brought {
            sources[customer as usize] = from.map(|from| (from, distance));
        }
        sources
    }

    /// Where a depot, a terminal or a customer lies in the plane.
    pub fn place_of(&self, node: Node) -> Position {
        match node {
            Node::Depot(index) => self.prepared.depots[index as usize],
            Node::Terminal(index) => self.terminals[index as usize].at,
            Node::Customer(index) => self.prepared.customers[index as usize],
        }
    }

    /// Those that are built.
    pub fn routes(&self) -> &[PricedRoute] {
        self.routing.as_ref().and_then(|routing| routing.routes.as_deref()).unwrap_or_default()
    }

    /// The distance and the quantity of each delivery from a depot, which passes no terminal.
    pub fn direct_deliveries(&self) -> impl Iterator<Item = (f64, f64)> + Clone {
        let flows = self.network.iter().flat_map(|network| network.flows());
        flows.filter(|flow| flow.leg == Leg::Direct).map(|flow| (flow.distance, flow.quantity))
    }

    /// Visits the distance and the quantity of every delivery, from a terminal or a depot.
    pub(crate) fn distances(&self, mut visit: impl FnMut(f64, f64)) {
        self.deliveries(|it| visit(it.distance, it.demand));
        self.direct_deliveries().for_each(|(distance, demand)| visit(distance, demand));
    }

    /// The cost, the demand covered, the greatest distance or the number of terminals.
    pub(crate) fn objective_value(&self) -> f64 {
        match self.prepared.problem.objective() {
            Objective::Cost => self.cost.total,
            Objective::Terminals => self.terminals.len() as f64,
            Objective::Farthest => self.farthest(),
            Objective::Coverage => self.covered(),
        }
    }

    pub(crate) fn farthest(&self) -> f64 {
        let by_terminal = self.terminals.iter().map(|it| it.service.max_distance);
        by_terminal.chain(self.direct_deliveries().map(|it| it.0)).fold(0.0, f64::max)
    }

    /// The demand that is served from within `max_distance`, or 0 without one.
    pub(crate) fn covered(&self) -> f64 {
        let (design, mut covered) = (&self.prepared.problem.design, 0.0);
        self.distances(|distance, demand| {
            let counts = design.max_distance.is_some() && !design.is_beyond(distance);
            covered += if counts { demand } else { 0.0 };
        });
        covered
    }

    /// The fewest terminals that its problem and its pins allow.
    pub(crate) fn least_count(&self) -> usize {
        let design = &self.prepared.problem.design;
        let by_load =
            design.capacity.map_or(0.0, |capacity| (self.demand / capacity - 1e-9).ceil());
        let pinned = self.solution.terminals.iter().filter(|it| it.pinned).count();
        (by_load as usize).max(pinned).max(design.counts().0 as usize)
    }

    /// The customers with demand that no terminal serves.
    pub fn unserved(&self) -> impl Iterator<Item = u32> {
        let served = self.served.iter().flatten().zip(self.prepared.weights());
        let lacks = |(near, &demand): (&Option<Near>, &f64)| near.is_none() && demand > 0.0;
        (0..).zip(served.map(lacks)).filter_map(|(customer, lacks)| lacks.then_some(customer))
    }

    pub fn unserved_demand(&self) -> f64 {
        let in_network = self.network.iter().flat_map(|it| it.unserved()).map(|it| it.1.quantity);
        let whole = self.unserved().map(|customer| self.prepared.weights()[customer as usize]);
        whole.chain(in_network).fold(0.0, |sum, demand| sum + demand)
    }

    /// The influence areas. There are none unless distances are straight.
    pub fn tessellation(&self) -> Option<Tessellation<'e>> {
        self.core.filter(|_| self.prepared.problem.has_areas()).map(Tessellation)
    }

    /// Whether a place in the plane lies in the region or on its boundary.
    pub fn in_region(&self, at: Position) -> bool {
        self.core.is_none_or(|core| core.in_region(at))
    }

    /// Whether a place in the plane lies in the region and in no exclusion zone.
    pub fn may_stand(&self, at: Position) -> bool {
        self.core.is_none_or(|core| may_stand(self.prepared, core, at))
    }
}

/// Whether a new terminal may stand at a place in the plane. Where no region is given, roads reach
/// beyond the hull that the core takes for one.
pub(crate) fn may_stand(prepared: &Prepared, core: &Solver<'_>, at: Position) -> bool {
    let is_unbounded = prepared.roads.is_some() && prepared.problem.region.is_none();
    match is_unbounded && (prepared.exclude.is_empty() || !core.in_region(at)) {
        true => !prepared.plane.excludes(at),
        false => core.may_stand(at),
    }
}
