//! The junctions among which one round of the search on roads chooses.
//!
//! A network has too many junctions to list them all for every customer. Each round draws some near
//! the terminals in hand, at every scale, and some where demand is badly served.

use std::collections::BTreeSet;

use catchment_geo::roads::{Forest, Heading};
use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

use crate::on_roads::OnRoads;

/// What the design in hand should be moved towards.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    Cost,
    /// Demand within this distance.
    Cover(f64),
    Farthest,
}

/// The junctions that are drawn, in the order of their nodes.
pub(super) struct Shortlist<'s> {
    roads: &'s OnRoads,
    allowed: &'s [bool],
    /// Each customer's node and demand.
    customers: &'s [(u32, f64)],
    random: XorShiftRng,
    pub nodes: BTreeSet<u32>,
}

impl<'s> Shortlist<'s> {
    pub fn new(
        roads: &'s OnRoads,
        allowed: &'s [bool],
        customers: &'s [(u32, f64)],
        seed: u64,
    ) -> Self {
        let random = XorShiftRng::seed_from_u64(seed);
        Self { roads, allowed, customers, random, nodes: BTreeSet::new() }
    }

    /// Draws about `each` junctions for each of the terminals on `open`.
    pub fn draw_around(&mut self, open: &[u32], each: usize, aim: Aim) {
        let forest = self.roads.graph.forest(open);
        let distances: Vec<f64> =
            self.customers.iter().map(|it| forest.cost(it.0).unwrap_or(0.0)).collect();
        let farthest = distances.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let pull = |(&(_, demand), &distance): (&(u32, f64), &f64)| match aim {
            Aim::Cost => demand,
            Aim::Cover(limit) => demand * if distance > limit { 1.0 } else { 0.05 },
            Aim::Farthest => libm::pow(distance / farthest, 8.0),
        };
        let pulls: Vec<f64> = self.customers.iter().zip(&distances).map(pull).collect();
        let mut cells = vec![Vec::new(); open.len()];
        for &node in forest.order.iter().filter(|&&node| self.allowed[node as usize]) {
            if let Some(source) = forest.source(node) {
                cells[source as usize].push(node);
            }
        }
        let flows = self.flows(&forest, &pulls, aim == Aim::Cost);
        for cell in cells {
            self.draw(cell.iter().map(|&node| (node, flows[node as usize])), each.div_ceil(3));
            // A weight of 1 / rank gives each scale of distance as many.
            let ranked = cell.iter().zip(1..).map(|(&node, rank)| (node, 1.0 / f64::from(rank)));
            self.draw(ranked, each.div_ceil(3));
        }
        let needs = (self.customers.iter().zip(pulls).zip(distances))
            .map(|((customer, pull), distance)| (customer.0, pull * distance));
        self.draw(needs, open.len() * each.div_ceil(3));
    }

    /// The pull that passes through each node. With `at_forks` it is 0 wherever routes neither end
    /// nor part: cost is linear along such a stretch.
    fn flows(&self, forest: &Forest, pulls: &[f64], at_forks: bool) -> Vec<f64> {
        let (mut flows, mut uses) = (vec![0.0; self.allowed.len()], vec![0_u8; self.allowed.len()]);
        for (&(node, _), pull) in self.customers.iter().zip(pulls) {
            (flows[node as usize], uses[node as usize]) = (flows[node as usize] + pull, 2);
        }
        for node in forest.order.iter().rev().map(|&node| node as usize) {
            if uses[node] > 0
                && let Some(parent) = forest.parent(node as u32)
            {
                flows[parent as usize] += flows[node];
                uses[parent as usize] = uses[parent as usize].saturating_add(1);
            }
            if at_forks && uses[node] < 2 {
                flows[node] = 0.0;
            }
        }
        flows
    }

    /// Adds the nearest junction that is allowed to customers that have none on the list within
    /// `limit`, or none with a route at all, until no more can be reached.
    pub fn reach_everyone(&mut self, open: &[u32], limit: f64) {
        let (graph, mut hopeless) = (&self.roads.graph, vec![false; self.customers.len()]);
        let mut batch = 16;
        loop {
            let listed: Vec<u32> = self.nodes.iter().chain(open).copied().collect();
            let costs = graph.costs_from(&listed);
            let is_out = |&at: &usize| {
                !hopeless[at] && costs[self.customers[at].0 as usize] > limit.min(f64::MAX)
            };
            let out: Vec<usize> = (0..self.customers.len()).filter(is_out).collect();
            if out.is_empty() {
                return;
            }
            for &at in out.iter().step_by(out.len().div_ceil(batch)) {
                hopeless[at] = true;
                graph.around(Heading::To, self.customers[at].0, limit, &mut |node, _| {
                    self.allowed[node as usize].then(|| self.nodes.insert(node)).is_none()
                });
            }
            batch += batch / 2;
        }
    }

    /// Adds customers' junctions, and then any others, until the list has `count`.
    pub fn fill_to(&mut self, count: usize) {
        self.draw(self.customers.iter().copied(), count.saturating_sub(self.nodes.len()));
        let any = (0..self.allowed.len() as u32).map(|node| (node, 1.0));
        self.draw(any, count.saturating_sub(self.nodes.len()));
    }

    /// Adds `count` new nodes by their weights, with priority sampling (Duffield, Lund and Thorup).
    fn draw(&mut self, weighted: impl Iterator<Item = (u32, f64)>, count: usize) {
        if count == 0 {
            return;
        }
        let mut keyed: Vec<(f64, u32)> = weighted
            .filter(|&(node, weight)| weight > 0.0 && self.allowed[node as usize])
            .map(|(node, weight)| ((f64::from(self.random.next_u32()) + 1.0) / weight, node))
            .collect();
        let order = |&(key, node): &(f64, u32)| (key.to_bits(), node);
        // Each customer on a listed node may stand before the last that is drawn.
        let enough = count + self.nodes.len() + self.customers.len();
        if keyed.len() > enough {
            keyed.select_nth_unstable_by_key(enough, order);
            keyed.truncate(enough);
        }
        keyed.sort_unstable_by_key(order);
        keyed.into_iter().filter(|&(_, node)| self.nodes.insert(node)).take(count).for_each(drop);
    }
}
