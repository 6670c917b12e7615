//! What closing one terminal of a network would cost, with the flows chosen anew.

use rayon::prelude::*;

use super::network;
use super::priced::{Evaluation, PricedTerminal};
use crate::figures::{Closure, Limit, Taker};
use crate::solution::Solution;

/// Each closure is a search, so there are none past this many pairs in all of them together.
const MOST_PAIRS: usize = 400_000;

/// There are none over several periods, in which terminals also choose when to be open.
pub(super) fn network_closures(design: &Evaluation<'_>) -> Option<Vec<Closure>> {
    let (prepared, count) = (design.prepared, design.terminals.len());
    let sources = count + prepared.depots.len();
    let pairs = count * sources * prepared.customers.len() * prepared.problem.product_count();
    let applies = prepared.problem.period_count() == 1 && !prepared.problem.design.keeps_current;
    if !applies || pairs > MOST_PAIRS || !design.shortfalls.is_empty() {
        return None;
    }
    let sites = &design.solution.terminals;
    let throughputs: Vec<f64> = design.terminals.iter().map(|it| it.service.throughput()).collect();
    let (total, covered) = (design.cost.total, design.covered());
    let closure = |closed: usize| {
        let kept: Vec<usize> = (0..count).filter(|&index| index != closed).collect();
        let after =
            network::price(prepared, &Solution::of(kept.iter().map(|&it| sites[it]).collect()))
                .ok()?;
        let gain = |(&index, priced): (&usize, &PricedTerminal)| {
            let demand = priced.service.throughput() - throughputs[index];
            (demand > 1e-6 * throughputs[closed])
                .then_some(Taker { terminal: index as u32, demand })
        };
        let mut takers: Vec<Taker> = kept.iter().zip(&after.terminals).filter_map(gain).collect();
        takers.sort_by(|a, b| b.demand.total_cmp(&a.demand));
        let short = |limit| {
            after.shortfalls.iter().find(|it| it.limit == limit).map_or(0.0, |it| it.demand)
        };
        Some(Closure {
            cost: after.cost.total - total,
            max_distance: after.farthest(),
            takers,
            unserved: short(Limit::Service),
            uncovered: (covered - after.covered()).max(short(Limit::ServiceLevel)),
            no_room: 0.0,
        })
    };
    (0..count).into_par_iter().map(closure).collect()
}
