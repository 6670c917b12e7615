//! The flows of one period, for given facilities.

mod assignment;
mod columns;
mod exact;
mod routing;
mod simplex;
mod transport;

pub(crate) use assignment::single_sourced;
pub(crate) use exact::ExactFlows;
pub(crate) use routing::{Open, Routing};
pub(crate) use simplex::{Graph, ROOT};

/// The most times that inventory costs are replaced by their tangents.
const TANGENTS: usize = 6;

/// The cheapest flows if orders may be split. With inventory costs it is a local optimum.
pub(crate) fn split_flows(open: Open, start: &Routing, work: &mut u64) -> Routing {
    let mut solve = |start: &Routing| {
        let (slopes, prices) = open.tangents(start);
        match open.block.is_separable {
            true => transport::solve(open, &slopes, prices, start, work),
            false => columns::solve(open, &slopes, prices, work),
        }
    };
    let mut best = solve(start);
    for _ in 1..if open.block.has_inventory() { TANGENTS } else { 1 } {
        let next = solve(&best);
        let gain = best.penalised(open.block) - next.penalised(open.block);
        if gain > 0.0 {
            best = next;
        }
        if gain <= 1e-6 * best.cost {
            break;
        }
    }
    best
}
