//! Truncated searches between sites and customers.

use std::cell::Cell;
use std::ops::Range;

use rayon::prelude::*;

use super::arcs::Rows;
use super::costs::BEYOND;
use super::graph::Graph;
use super::search::{Order, Search};
use super::states::Heading;

/// Work is split into so many shares whatever the threads, so that sums keep their order.
const SHARES: usize = 8;

/// A site, whose `head_start` counts against the radius of every target.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Origin {
    pub node: u32,
    pub head_start: f64,
}

/// A customer, and the greatest cost from which it is of interest. That may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Target {
    pub node: u32,
    pub radius: f64,
}

/// The least cost from an origin to a target, by their indices.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pair {
    pub origin: u32,
    pub target: u32,
    pub cost: f64,
}

impl Graph {
    /// Shows `visit` each node within `radius` of `node` and its cost, the nearest first, until it
    /// returns `false`. Returns how many it has shown.
    pub fn around(
        &self,
        heading: Heading,
        node: u32,
        radius: f64,
        visit: &mut dyn FnMut(u32, f64) -> bool,
    ) -> usize {
        let (most, goes_on, mut shown) = (self.cost(radius), Cell::new(true), 0);
        let admits = |_, cost: u64| goes_on.get() && cost <= most;
        let states = self.states();
        let settle = |state: u32, costs: &[u64]| {
            let value = self.value(costs[state as usize]);
            if let Some(node) = states.settles(heading, state, costs)
                && goes_on.get()
                && value <= radius
            {
                goes_on.set(visit(node, value));
                shown += 1;
            }
        };
        let (arcs, sources) = (states.arcs(heading), states.sources(heading, node));
        self.with_search(|search| {
            search.run(arcs, Order::CheapestFirst, sources.map(|it| (it, 0)), admits, settle);
        });
        shown
    }

    /// Every pair whose cost and head start are within the target's radius, in no stated order. It
    /// searches from whichever side has fewer members.
    pub fn pairs(&self, origins: &[Origin], targets: &[Target]) -> Vec<Pair> {
        let starts: Vec<u64> = origins.iter().map(|origin| self.cost(origin.head_start)).collect();
        let radii: Vec<u64> = targets.iter().map(|target| self.cost(target.radius)).collect();
        // Head starts count up from 0, and radii down from BEYOND, so that both sides are alike.
        let from = origins.iter().zip(&starts).map(|(origin, &start)| (origin.node, start));
        let to = targets.iter().zip(&radii).map(|(target, radius)| (target.node, BEYOND - radius));
        let sides: [Vec<(u32, u64)>; 2] = [from.collect(), to.collect()];
        let side = usize::from(targets.len() < origins.len());
        let (near, far) = (&sides[side], &sides[1 - side]);
        let [heading, back] = [side, 1 - side].map(|at| [Heading::From, Heading::To][at]);
        let states = self.states();
        let far_at = Rows::grouped(self.nodes(), far.iter().map(|end| end.0).zip(0_u32..));
        let ends = far
            .iter()
            .flat_map(|&(node, cost)| states.sources(back, node).map(move |it| (it, cost)));
        let mut is_end = vec![false; states.len()];
        ends.clone().for_each(|(state, _)| is_end[state as usize] = true);
        // One search back from the far side shows the greatest cost at which a route can still end in a
        // pair. An `f32` takes less of the cache, and rounding both sides alike loses no route.
        let offset = |cost: u64| (cost.cast_signed() - (side as u64 * BEYOND).cast_signed()) as f32;
        let ceilings: Vec<f32> = self.with_search(|search| {
            search.run(states.arcs(back), Order::Rough, ends, |_, cost| cost <= BEYOND, |_, _| {});
            let ceiling = |&rest: &u64| BEYOND.checked_sub(rest).map_or(f32::MIN, offset);
            search.costs().iter().map(ceiling).collect()
        });
        let share = |members: Range<usize>, search: &mut Search| {
            let mut pairs = Vec::new();
            for member in members {
                let (node, start) = near[member];
                let admits = |state: u32, cost| offset(cost) <= ceilings[state as usize];
                let sources = states.sources(heading, node).map(|state| (state, start));
                search.run(states.arcs(heading), Order::Rough, sources, admits, |state, costs| {
                    if is_end[state as usize]
                        && let Some(node) = states.settles(heading, state, costs)
                    {
                        let cost = costs[state as usize];
                        for &other in far_at.row(node) {
                            if cost + far[other as usize].1 <= BEYOND {
                                let ends = [member as u32, other];
                                let (origin, target) = (ends[side], ends[1 - side]);
                                pairs.push(Pair { origin, target, cost: self.value(cost - start) });
                            }
                        }
                    }
                });
            }
            pairs
        };
        let share = |members| self.with_search(|search| share(members, search));
        shares(near.len()).flat_map_iter(share).collect()
    }

    /// For each node x, the sum over the targets of weight × max(0, radius − cost from x − `rate` ×
    /// `supply[x]`).
    pub fn gains(
        &self,
        targets: &[Target],
        weights: &[f64],
        supply: &[f64],
        rate: f64,
    ) -> Vec<f64> {
        // The least that supply and the drive from any node cost together, up to each state.
        let states = self.states();
        let least = self.with_search(|search| {
            let starts = (0..).zip(supply).map(|(node, supply)| (node, self.cost(rate * supply)));
            search.run(states.arcs(Heading::From), Order::Rough, starts, |_, _| true, |_, _| {});
            search.costs().to_vec()
        });
        let share = |members: Range<usize>, search: &mut Search| {
            let mut gains = vec![0.0; self.nodes()];
            for member in members {
                let Target { node, radius } = targets[member];
                // One more than the radius, and one for the rounding of `least`.
                let most = self.cost(radius) + 2;
                let admits = |state: u32, cost| least[state as usize].saturating_add(cost) <= most;
                let sources = states.sources(Heading::To, node).map(|state| (state, 0));
                search.run(
                    states.arcs(Heading::To),
                    Order::Rough,
                    sources,
                    admits,
                    |state, costs| {
                        if let Some(node) = states.settles(Heading::To, state, costs) {
                            let cost = self.value(costs[state as usize]);
                            let saved = radius - cost - rate * supply[node as usize];
                            gains[node as usize] += weights[member] * saved.max(0.0);
                        }
                    },
                );
            }
            gains
        };
        let share = |members| self.with_search(|search| share(members, search));
        let shares: Vec<Vec<f64>> = shares(targets.len()).map(share).collect();
        (0..self.nodes()).map(|node| shares.iter().map(|gains| gains[node]).sum()).collect()
    }
}

fn shares(count: usize) -> impl ParallelIterator<Item = Range<usize>> {
    (0..SHARES).into_par_iter().map(move |at| count * at / SHARES..count * (at + 1) / SHARES)
}
