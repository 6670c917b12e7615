//! Split flows under any limits, by column generation.
//!
//! Most orders have one plain source. The linear program holds only the sources that come closest
//! to them under the last prices, until no other is cheaper.

use super::routing::{Open, Routing};
use crate::mip::{Choices, Formulation, Program};

/// The most programs that are solved.
const ROUNDS: usize = 60;
/// From this round on, unused sources stay in the program, so that it cannot cycle.
const KEEPING_ROUND: usize = 6;

/// Solves the program on these deliveries, with `slopes` as the facilities' unit costs.
pub(super) fn solve_among(
    open: Open,
    slopes: &[f64],
    choices: &[u32],
    work: &mut u64,
) -> Option<Routing> {
    let mut program = Program::default();
    let flows =
        Formulation::new(&mut program, open.block, &open.size_ranges(), Choices::Keyed(choices));
    for (columns, &slope) in flows.throughputs.iter().zip(slopes) {
        for column in &mut program.columns[columns.clone()] {
            (column.cost, column.root_cost) = (slope, 0.0);
        }
    }
    *work += 150 * choices.len() as u64;
    let solved = program.relax(&program.ranges(), work)?;
    let prices = flows.prices(open.block, &solved.duals(&program));
    Some(Routing { prices, ..Routing::read(open, &flows, &solved.values(&program), false) })
}

pub(super) fn solve(open: Open, slopes: &[f64], prices: Vec<f64>, work: &mut u64) -> Routing {
    let block = open.block;
    let batch = 150 + block.orders.len() / 12;
    let mut routing = Routing { prices, ..Routing::empty(block) };
    let mut choices = block.cheapest_deliveries(&routing.prices, open.open, |_| true, work);
    for round in 0..ROUNDS {
        let entering = closest(open, &routing.prices, &choices, work);
        if round > 0 && entering.first().is_none_or(|it| it.0 >= -1e-10 * block.dearest) {
            break;
        }
        // The sources in use come first, so that one of them is its order's key.
        let mut next: Vec<u32> = routing.deliveries.iter().map(|it| it.0).collect();
        let mut unused = choices;
        if round > 0 {
            next.sort_unstable();
            unused.retain(|at| next.binary_search(at).is_err());
            unused.retain(|&at| round >= KEEPING_ROUND || block.deliveries[at as usize].has_modes);
        }
        next.extend(unused);
        let gains = |it: &&(f64, u32)| round < KEEPING_ROUND || it.0 < 0.0;
        next.extend(entering.iter().take(batch).filter(gains).map(|it| it.1));
        next.sort_by_key(|&at| block.order_of(at));
        choices = next;
        let Some(solved) = solve_among(open, slopes, &choices, work) else { break };
        routing = solved;
    }
    routing
}

/// Each order's cheapest source that is not listed, ascending by what a unit costs more there.
fn closest(open: Open, prices: &[f64], listed: &[u32], work: &mut u64) -> Vec<(f64, u32)> {
    let orders = open.block.orders.len();
    let mut listed = listed.to_vec();
    listed.sort_unstable();
    let mut listed = listed.into_iter().peekable();
    let (mut inside, mut outside) = (vec![f64::INFINITY; orders], vec![(f64::INFINITY, 0); orders]);
    open.block.price_deliveries(prices, open.open, work, |at, delivery, cost| {
        let order = delivery.order as usize;
        if listed.next_if_eq(&(at as u32)).is_some() {
            inside[order] = inside[order].min(cost);
        } else if cost < outside[order].0 {
            outside[order] = (cost, at as u32);
        }
    });
    let found = outside.iter().zip(inside).filter(|it| it.0.0.is_finite());
    let mut closest: Vec<(f64, u32)> =
        found.map(|(&(cost, at), least)| (cost - least, at)).collect();
    closest.sort_by(|a, b| a.0.total_cmp(&b.0));
    *work += 100 * orders as u64;
    closest
}
