//! Shortest routes from some nodes to all.

use super::arcs::Rows;
use super::graph::Graph;
use super::reach::Origin;
use super::search::{Order, Search};
use super::states::Heading;

/// The best routes to every node from the nearest of some sources.
#[derive(Clone, Debug)]
pub struct Forest {
    /// The nodes that have a route, nearest first.
    pub order: Vec<u32>,
    /// Each node's cost, without the head start of its source. It is infinite without a route.
    pub costs: Vec<f64>,
    /// Each node's source, and the node before it. Where turns count, the best route to that node may
    /// be another.
    steps: Vec<[u32; 2]>,
}

/// No source, or no state before.
const NONE: u32 = u32::MAX;

impl Forest {
    /// An index into the sources, if the node has a route.
    pub fn source(&self, node: u32) -> Option<u32> {
        Some(self.steps[node as usize][0]).filter(|&source| source != NONE)
    }

    /// A node's cost, if it has a route.
    pub fn cost(&self, node: u32) -> Option<f64> {
        self.source(node).map(|_| self.costs[node as usize])
    }

    pub fn parent(&self, node: u32) -> Option<u32> {
        Some(self.steps[node as usize][1]).filter(|&parent| parent != NONE)
    }
}

impl Graph {
    /// The cost to every node from the nearest of `sources`. It is infinite where there is no route.
    pub fn costs_from(&self, sources: &[u32]) -> Vec<f64> {
        self.least_costs(&level(sources))
    }

    /// The least cost and head start together, to every node from any of `origins`.
    pub fn least_costs(&self, origins: &[Origin]) -> Vec<f64> {
        self.with_search(|search| {
            self.search_from(origins, Order::Rough, search);
            let least = |node| self.states().at(node).map(|it| search.costs()[it as usize]).min();
            let value = |node| match least(node) {
                Some(cost) if cost < u64::MAX => self.value(cost),
                _ => f64::INFINITY,
            };
            (0..self.nodes() as u32).map(value).collect()
        })
    }

    /// The route to every node from the nearest of `sources`.
    pub fn forest(&self, sources: &[u32]) -> Forest {
        self.forest_from(&level(sources))
    }

    /// The same where each source has a head start.
    pub fn forest_from(&self, origins: &[Origin]) -> Forest {
        self.with_search(|search| {
            self.search_from(origins, Order::CheapestFirst, search);
            let (states, least) = (self.states(), search.costs());
            let before = |state| states.before(state, least).next().unwrap_or(NONE);
            let mut befores: Vec<u32> = (0..states.len() as u32).map(before).collect();
            let mut sources = vec![NONE; states.len()];
            let starts: Vec<u64> = origins.iter().map(|it| self.cost(it.head_start)).collect();
            for (source, origin) in origins.iter().enumerate().rev() {
                if least[origin.node as usize] == starts[source] {
                    (sources[origin.node as usize], befores[origin.node as usize]) =
                        (source as u32, NONE);
                }
            }
            let mut order = Vec::with_capacity(self.nodes());
            let (mut costs, mut steps) =
                (vec![f64::INFINITY; self.nodes()], vec![[NONE; 2]; self.nodes()]);
            for &state in search.reached() {
                let (before, node) = (befores[state as usize], states.node(state));
                let source = *sources.get(before as usize).unwrap_or(&sources[state as usize]);
                sources[state as usize] = source;
                if costs[node as usize].is_infinite() {
                    costs[node as usize] =
                        self.value(least[state as usize] - starts[source as usize]);
                    steps[node as usize] =
                        [source, if before == NONE { NONE } else { states.node(before) }];
                    order.push(node);
                }
            }

            Forest { order, costs, steps }
        })
    }

    pub(super) fn search_from(&self, origins: &[Origin], order: Order, search: &mut Search) {
        let sources = origins.iter().map(|origin| (origin.node, self.cost(origin.head_start)));
        search.run(self.states().arcs(Heading::From), order, sources, |_, _| true, |_, _| {});
    }

    /// The cost from the `rank`th nearest of `sources` to each of `targets`, counted from 1. It is
    /// infinite where fewer have a route.
    pub fn nth_nearest(&self, sources: &[u32], rank: usize, targets: &[u32]) -> Vec<f64> {
        if rank > sources.len() {
            return vec![f64::INFINITY; targets.len()];
        }
        // The least costs so far at each state, rounded up, and at each target. A search from one source
        // stops where it is not among them, and sources in a scattered order stop soonest.
        let states = self.states();
        let mut at_states = vec![f32::INFINITY; states.len() * rank];
        let mut at_targets = vec![u64::MAX; targets.len() * rank];
        let targets_at = Rows::grouped(self.nodes(), targets.iter().copied().zip(0_u32..));
        let mut scattered: Vec<(u32, u32)> = (0..).zip(sources.iter().copied()).collect();
        scattered.sort_unstable_by_key(|(index, _)| index.reverse_bits());
        self.with_search(|search| {
            for (_, source) in scattered {
                let admits = |state: u32, cost: u64| {
                    (cost.cast_signed() as f32) < at_states[(state as usize + 1) * rank - 1]
                };
                let arcs = states.arcs(Heading::From);
                search.run(arcs, Order::Rough, [(source, 0)], admits, |_, _| {});
                let (reached, costs) = (search.reached(), search.costs());
                for &state in reached {
                    let cost = (costs[state as usize].cast_signed() as f32).next_up();
                    insert(&mut at_states[state as usize * rank..][..rank], cost);
                }
                for &state in reached {
                    for &target in targets_at.row(states.node(state)) {
                        if states.settles(Heading::From, state, costs).is_some() {
                            insert(
                                &mut at_targets[target as usize * rank..][..rank],
                                costs[state as usize],
                            );
                        }
                    }
                }
            }
        });
        let last = at_targets.chunks(rank).map(|least| least[rank - 1]);
        last.map(|cost| if cost < u64::MAX { self.value(cost) } else { f64::INFINITY }).collect()
    }
}

pub(super) fn level(sources: &[u32]) -> Vec<Origin> {
    sources.iter().map(|&node| Origin { node, head_start: 0.0 }).collect()
}

/// Keeps the least values, ascending.
fn insert<T: Copy + PartialOrd>(least: &mut [T], mut value: T) {
    for kept in least {
        (*kept, value) = if value < *kept { (value, *kept) } else { (*kept, value) };
    }
}
