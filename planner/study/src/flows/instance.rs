//! A problem and a list of sites, as `catchment-network` takes them.

use std::sync::Arc;

use catchment_network::{self as network, Network, Period};

use super::builder::Builder;
use super::connections::{Connections, Way};
use crate::error::EngineError;
use crate::prepared::Prepared;
use crate::problem::Sourcing;
use crate::solution::{Flow, Node, PeriodPlan, Plan, Solution, Terminal};

/// The effort of finding the flows among given terminals.
const FLOW_EFFORT: f64 = 0.05;

/// The facilities are the sites, and then the depots.
#[derive(Clone)]
pub(crate) struct NetworkInstance {
    pub network: Network,
    pub sites: Vec<Terminal>,
    /// The problem's customer behind each of the network's.
    pub customers: Vec<u32>,
    /// For each period, the way of each lane. Supply that is not chosen has none.
    ways: Vec<Arc<[Option<Way>]>>,
}

impl NetworkInstance {
    /// An existing terminal that is not among `sites` is closed. A pinned site must open, and so must
    /// all if they are `given`.
    pub fn new(
        prepared: &Prepared,
        mut sites: Vec<Terminal>,
        given: bool,
    ) -> Result<Self, EngineError> {
        let (problem, offered) = (&prepared.problem, sites.len());
        let existing = prepared.existing_terminals();
        let closed: Vec<_> =
            existing.filter(|it| sites.iter().all(|site| site.site != it.site)).collect();
        sites.extend(closed);
        let connections = Connections::new(prepared, &sites);
        let builder = Builder::new(&connections, offered, given);
        let is_constant = problem.tariff.is_empty();
        let (mut periods, mut ways): (Vec<Period>, Vec<Arc<[_]>>) = (Vec::new(), Vec::new());
        for period in 0..problem.period_count() {
            let first = periods.first().filter(|_| is_constant);
            let (lanes, own) = match first {
                Some(first) => (Arc::clone(&first.lanes), Arc::clone(&ways[0])),
                None => builder.lanes(period as u32)?,
            };
            periods.push(builder.period(period, lanes));
            ways.push(own);
        }
        let (least, most) = if given { (0, None) } else { problem.design.counts() };
        let network = Network {
            products: problem.product_count(),
            customers: builder.points.len(),
            facilities: builder.facilities(),
            periods,
            same_sites: false,
            sourcing: match problem.design.sourcing.unwrap_or_default() {
                Sourcing::Single => network::Sourcing::Single,
                Sourcing::Product => network::Sourcing::Product,
                Sourcing::Split => network::Sourcing::Split,
            },
            min_terminals: least as usize,
            max_terminals: most.map_or(sites.len(), |most| most as usize),
            max_moves: problem.spare_moves() as usize,
        };
        let customers = builder.points.iter().map(|point| point.0).collect();
        Ok(Self { network, customers, sites: sites.clone(), ways })
    }

    /// The sites that are open in any period of `plan`.
    pub fn opened(&self, plan: &network::Plan) -> Vec<usize> {
        let is_open =
            |site: &u32| plan.periods.iter().any(|it| it.open.binary_search(site).is_ok());
        (0..self.sites.len() as u32).filter(is_open).map(|site| site as usize).collect()
    }

    pub fn solution(&self, plan: &network::Plan) -> Solution {
        self.solution_on(plan, &self.opened(plan))
    }

    /// `kept` has every site that is open, ascending.
    fn solution_on(&self, plan: &network::Plan, kept: &[usize]) -> Solution {
        let terminal =
            |site: u32| kept.binary_search(&(site as usize)).ok().map(|index| index as u32);
        let node = |node| match node {
            Node::Terminal(site) => terminal(site).map(Node::Terminal),
            other => Some(other),
        };
        let period = |(period, ways): (&network::PeriodPlan, &Arc<[Option<Way>]>)| {
            let flow = |&network::Flow { lane, product, quantity }: &network::Flow| {
                let Way { from, to, lane } = ways[lane as usize]?;
                Some(Flow { from: node(from)?, to: node(to)?, lane, product, quantity })
            };
            PeriodPlan {
                open: period.open.iter().filter_map(|&site| terminal(site)).collect(),
                flows: period.flows.iter().filter_map(flow).collect(),
            }
        };
        let plan = Plan {
            sizes: kept.iter().map(|&site| plan.sizes[site]).collect(),
            periods: plan.periods.iter().zip(&self.ways).map(period).collect(),
        };
        let terminals = kept.iter().map(|&site| self.sites[site]).collect();
        Solution { plan: Some(Arc::new(plan)), ..Solution::of(terminals) }
    }
}

/// Opens all of `terminals` in every period that allows it, and finds flows among them. Where they
/// cannot keep every limit, they serve what they can.
pub(crate) fn completed(
    prepared: &Prepared,
    terminals: &[Terminal],
) -> Result<Solution, EngineError> {
    let kept: Vec<usize> = (0..terminals.len()).collect();
    let solve = |instance: NetworkInstance| -> Result<_, EngineError> {
        let settings = network::Settings { effort: FLOW_EFFORT, ..network::Settings::new(1) };
        let mut solver = network::Solver::new(Arc::new(instance.network.clone()), settings)?;
        while solver.step().is_none() {}
        Ok(solver.plan().map(|plan| instance.solution_on(plan, &kept)))
    };
    match solve(NetworkInstance::new(prepared, terminals.to_vec(), true)?)? {
        Some(solution) => Ok(solution),
        None => solve(elastic(prepared, terminals.to_vec(), true)?)?
            .ok_or(EngineError::SolutionMismatch),
    }
}

/// The same network with no limit on distance or least throughput, where demand may go unserved at a
/// price above any cost of serving it. It always has a plan.
pub(crate) fn elastic(
    prepared: &Prepared,
    sites: Vec<Terminal>,
    given: bool,
) -> Result<NetworkInstance, EngineError> {
    let unlimited = prepared.with(|problem| problem.design.drop_distance_limits())?;
    let mut instance = NetworkInstance::new(&unlimited, sites, given)?;
    for period in &mut instance.network.periods {
        let demand: f64 = period.demand.iter().sum();
        let mut price = 1.0 + 3.0 * period.lanes.iter().map(|it| it.cost).fold(0.0, f64::max);
        for size in period.terms.iter_mut().flat_map(|terms| &mut terms.sizes) {
            size.min_throughput = 0.0;
            price += size.unit_cost + size.fixed_cost / demand.max(f64::MIN_POSITIVE);
        }
        period.unserved = period.unserved.or(Some(100.0 * price.min(1e30)));
    }
    Ok(instance)
}
