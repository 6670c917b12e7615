//! The one set of sites with the least weighted mean cost over several scenarios.

use std::sync::Arc;

use catchment_network::{self as network, Network};

use crate::discrete;
use crate::evaluation::Evaluator;
use crate::figures::Bound;
use crate::flows::NetworkInstance;
use crate::prepared::Prepared;
use crate::problem::{Objective, SolverKeys};
use crate::solution::Terminal;

/// The sites, as the first scenario knows them, and a bound on their mean cost.
pub(super) type Choice = (Vec<Terminal>, Option<Bound>);

/// Chooses among the listed sites, or else among the `known` terminals, with the scenarios as blocks
/// of one network. `start` is the best design so far. There is no choice where the scenarios differ
/// in more than their demand, costs and limits, or if `go_on` says no.
pub(super) fn choose(
    scenarios: &[(&Arc<Prepared>, f64)],
    known: &[Terminal],
    start: &[Terminal],
    keys: SolverKeys,
    go_on: &dyn Fn() -> bool,
) -> Option<Choice> {
    let (first, _) = *scenarios.first()?;
    let is_free = first.problem.is_free();
    let listed = discrete::list(first, &Evaluator::new(first).siting().ok()?);
    let listed = listed.into_iter().filter(|it| first.listing(it.site).is_some()).collect();
    let (sites, _) = discrete::with_terminals(listed, if is_free { known } else { &[] });
    let (sites, start) = discrete::with_terminals(sites, start);
    let mut whole: Option<NetworkInstance> = None;
    for &(prepared, weight) in scenarios {
        let problem = &prepared.problem;
        let is_linear = problem.points().is_some()
            && problem.cost.daganzo.is_none()
            && problem.vehicles.is_none();
        if !is_linear || problem.period_count() > 1 || problem.objective() != Objective::Cost {
            return None;
        }
        let mut own = prepared.adopt(first, &sites).ok()?.terminals;
        own.iter_mut().for_each(|it| {
            it.pinned |= prepared.listing(it.site).is_some_and(|it| it.forced == Some(true))
        });
        let mut block = NetworkInstance::new(prepared, own, false).ok()?;
        block.network.periods[0].weight = weight;
        match &mut whole {
            None => whole = Some(block),
            Some(whole) => add_block(&mut whole.network, block.network)?,
        }
    }
    let mut instance = whole?;
    instance.network.same_sites = true;
    let settings = keys.search(1.0, start);
    let mut solver = network::Solver::new(Arc::new(instance.network.clone()), settings).ok()?;
    let stop = std::iter::repeat_with(|| solver.step()).take_while(|_| go_on()).flatten().next()?;
    let bound = Bound::new(solver.bound(), stop == network::Stop::Optimal);
    let terminals = instance.opened(solver.plan()?).into_iter().map(|it| instance.sites[it]);
    Some((terminals.collect(), (!is_free).then_some(bound)))
}

/// The most lanes of all blocks together.
const MOST_LANES: usize = 4_000_000;

fn add_block(whole: &mut Network, block: Network) -> Option<()> {
    let sizes = |it: &Network| {
        it.periods[0].terms.iter().map(|terms| terms.sizes.len()).collect::<Vec<_>>()
    };
    let is_alike = (&whole.facilities, whole.products, whole.sourcing, sizes(whole))
        == (&block.facilities, block.products, block.sourcing, sizes(&block));
    whole.customers = whole.customers.max(block.customers);
    whole.min_terminals = whole.min_terminals.max(block.min_terminals);
    whole.max_terminals = whole.max_terminals.min(block.max_terminals);
    whole.max_moves = whole.max_moves.min(block.max_moves);
    whole.periods.extend(block.periods);
    whole.periods.iter_mut().for_each(|it| it.demand.resize(whole.customers * whole.products, 0.0));
    let lanes: usize = whole.periods.iter().map(|period| period.lanes.len()).sum();
    (is_alike && lanes <= MOST_LANES).then_some(())
}
