//! Shortest routes from some nodes to all.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::Graph;
use super::reach::Origin;
use super::search::Search;

/// The best route to a node from the nearest source.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Branch {
    /// An index into the sources.
    pub source: u32,
    /// The node before it and the road from there, unless it is the source.
    pub parent: Option<(u32, u32)>,
    /// Its distance and its minutes, in the order of [`Measure`](super::Measure).
    pub totals: [f64; 2],
}

#[derive(Clone, Debug)]
pub struct Forest {
    /// The nodes that have a route, nearest first.
    pub order: Vec<u32>,
    pub branches: Vec<Option<Branch>>,
}

impl Graph {
    /// The cost to every node from the nearest of `sources`. It is infinite where there is no route.
    pub fn costs_from(&self, sources: &[u32]) -> Vec<f64> {
        self.least_costs(&level(sources))
    }

    /// The least cost and head start together, to every node from any of `origins`.
    pub fn least_costs(&self, origins: &[Origin]) -> Vec<f64> {
        let mut costs = vec![f64::INFINITY; self.nodes()];
        let sources = origins.iter().map(|origin| (origin.node, self.cost(origin.head_start)));
        let settle = |node: u32, cost| costs[node as usize] = self.value(cost);
        self.with_search(|search| search.run(&self.arcs[0], sources, |_, _| true, settle));
        costs
    }

    /// The route to every node from the nearest of `sources`.
    pub fn forest(&self, sources: &[u32]) -> Forest {
        self.forest_from(&level(sources))
    }

    /// The same where each source has a head start, which the totals leave out.
    pub fn forest_from(&self, origins: &[Origin]) -> Forest {
        let [along, against] = &self.arcs;
        let starts = origins.iter().map(|origin| (origin.node, self.cost(origin.head_start)));
        let (mut search, mut branches) = (Search::new(self.nodes()), vec![None; self.nodes()]);
        search.run(along, starts.clone(), |_, _| true, |_, _| {});
        for ((node, _), source) in starts.zip(0..).filter(|(it, _)| search.cost(it.0) == it.1) {
            branches[node as usize].get_or_insert(Branch {
                source,
                parent: None,
                totals: [0.0; 2],
            });
        }
        // Totals are summed as whole costs, which is exact, and scaled afterwards.
        for &node in search.reached() {
            let mut tight = against.roads_from(node).filter(|(arc, _)| {
                search.cost(arc.to).checked_add(u64::from(arc.cost)) == Some(search.cost(node))
            });
            if branches[node as usize].is_none()
                && let Some((arc, road)) = tight.next()
                && let Some(Branch { source, totals, .. }) = branches[arc.to as usize]
            {
                let add = |at: usize| totals[at] + f64::from(self.costs[at].of_road[road as usize]);
                let parent = Some((arc.to, road));
                branches[node as usize] = Some(Branch { source, parent, totals: [0, 1].map(add) });
            }
        }
        for branch in branches.iter_mut().flatten() {
            branch.totals = [0, 1].map(|at| branch.totals[at] / self.costs[at].scale);
        }
        Forest { order: search.reached().to_vec(), branches }
    }

    /// The cost from the `rank`th nearest of `sources` to each of `targets`, counted from 1. It is
    /// infinite where fewer have a route.
    pub fn nth_nearest(&self, sources: &[u32], rank: usize, targets: &[u32]) -> Vec<f64> {
        if rank > sources.len() {
            return vec![f64::INFINITY; targets.len()];
        }
        // Dijkstra's search, in which each node is settled once for each of its nearest sources.
        let mut labels = vec![u32::MAX; self.nodes() * rank];
        let mut last = vec![f64::INFINITY; self.nodes()];
        let vacancy = |labels: &[u32], node: u32, source: u32| {
            let slots = node as usize * rank..(node as usize + 1) * rank;
            let mut slots = slots.take_while(|&slot| labels[slot] != source);
            slots.find(|&slot| labels[slot] == u32::MAX)
        };
        let mut queue: BinaryHeap<_> =
            sources.iter().zip(0..).map(|(&node, source)| Reverse((0, node, source))).collect();
        while let Some(Reverse((cost, node, source))) = queue.pop() {
            let Some(slot) = vacancy(&labels, node, source) else { continue };
            labels[slot] = source;
            if slot % rank == rank - 1 {
                last[node as usize] = self.value(cost);
            }
            for arc in self.arcs[0].from(node) {
                if vacancy(&labels, arc.to, source).is_some() {
                    queue.push(Reverse((cost + u64::from(arc.cost), arc.to, source)));
                }
            }
        }
        targets.iter().map(|&node| last[node as usize]).collect()
    }
}

fn level(sources: &[u32]) -> Vec<Origin> {
    sources.iter().map(|&node| Origin { node, head_start: 0.0 }).collect()
}
