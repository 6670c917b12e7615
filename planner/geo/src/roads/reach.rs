//! Truncated searches between sites and customers.

use std::cell::Cell;

use rayon::prelude::*;

use super::graph::{BEYOND, Graph};
use super::search::Search;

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

/// Whether a search finds the routes from its node, or the routes to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heading {
    From,
    To,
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
        let settle = |node, cost| {
            if goes_on.get() && self.value(cost) <= radius {
                goes_on.set(visit(node, self.value(cost)));
                shown += 1;
            }
        };
        self.with_search(|it| it.run(&self.arcs[heading as usize], [(node, 0)], admits, settle));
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
        let mut far_at: Vec<(u32, u32)> = far.iter().map(|end| end.0).zip(0..).collect();
        far_at.sort_unstable();
        let mut first = vec![u32::MAX; self.nodes()];
        for (at, &(node, _)) in far_at.iter().enumerate().rev() {
            first[node as usize] = at as u32;
        }
        // One search back from the far side shows where a route can still end in a pair.
        let mut rest = Search::new(self.nodes());
        rest.run(&self.arcs[1 - side], far.iter().copied(), |_, cost| cost <= BEYOND, |_, _| {});
        let share = |members: std::ops::Range<usize>| {
            let (mut search, mut pairs) = (Search::new(self.nodes()), Vec::new());
            for member in members {
                let (node, start) = near[member];
                let admits = |node, cost: u64| rest.cost(node).saturating_add(cost) <= BEYOND;
                search.run(&self.arcs[side], [(node, start)], admits, |node, cost| {
                    let here = far_at.get(first[node as usize] as usize..).unwrap_or_default();
                    for &(_, other) in here.iter().take_while(|end| end.0 == node) {
                        if cost + far[other as usize].1 <= BEYOND {
                            let ends = [member as u32, other];
                            let (origin, target) = (ends[side], ends[1 - side]);
                            pairs.push(Pair { origin, target, cost: self.value(cost - start) });
                        }
                    }
                });
            }
            pairs
        };
        shares(near.len()).flat_map_iter(share).collect()
    }

    /// For each node x, the sum over the targets of weight × max(0, radius − cost from x − `rate` ×
    /// `supply[x]`). Along any road, `supply` must rise by no more than the road's cost.
    pub fn gains(
        &self,
        targets: &[Target],
        weights: &[f64],
        supply: &[f64],
        rate: f64,
    ) -> Vec<f64> {
        // With a rate up to 1, cost and supply together only rise with the distance from a target.
        let least: Vec<u64> =
            supply.iter().map(|&supply| self.cost(supply * rate.min(1.0))).collect();
        let share = |members: std::ops::Range<usize>| {
            let (mut search, mut gains) = (Search::new(self.nodes()), vec![0.0; self.nodes()]);
            for member in members {
                let Target { node, radius } = targets[member];
                // One more than the radius, and one for the rounding of `least`.
                let most = self.cost(radius) + 2;
                let admits = |node: u32, cost: u64| cost + least[node as usize] <= most;
                search.run(&self.arcs[1], [(node, 0)], admits, |node, cost| {
                    let saved = radius - self.value(cost) - rate * supply[node as usize];
                    gains[node as usize] += weights[member] * saved.max(0.0);
                });
            }
            gains
        };
        let shares: Vec<Vec<f64>> = shares(targets.len()).map(share).collect();
        (0..self.nodes()).map(|node| shares.iter().map(|gains| gains[node]).sum()).collect()
    }
}

fn shares(count: usize) -> impl ParallelIterator<Item = std::ops::Range<usize>> {
    (0..SHARES).into_par_iter().map(move |at| count * at / SHARES..count * (at + 1) / SHARES)
}
