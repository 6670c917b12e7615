//! Dijkstra's search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::arcs::Arcs;

/// An entry of the queue is a cost, with a node in its low bits.
const NODE_BITS: u32 = 28;

/// Storage for searches, each of which takes time in proportion to the nodes that it reaches.
pub(super) struct Search {
    costs: Vec<u64>,
    reached: Vec<u32>,
    queue: BinaryHeap<Reverse<u64>>,
}

impl Search {
    pub fn new(nodes: usize) -> Self {
        Self { costs: vec![u64::MAX; nodes], reached: Vec::new(), queue: BinaryHeap::new() }
    }

    /// Shows `settle` each node and its least cost from `sources`, cheapest first. It enters only
    /// where `admits` allows a node at a cost. Costs must stay below 2³⁶.
    pub fn run(
        &mut self,
        arcs: &Arcs,
        sources: impl IntoIterator<Item = (u32, u64)>,
        admits: impl Fn(u32, u64) -> bool,
        mut settle: impl FnMut(u32, u64),
    ) {
        for node in self.reached.drain(..) {
            self.costs[node as usize] = u64::MAX;
        }
        for (node, cost) in sources {
            self.offer(node, cost, &admits);
        }
        while let Some(Reverse(entry)) = self.queue.pop() {
            let (node, cost) = ((entry & ((1 << NODE_BITS) - 1)) as u32, entry >> NODE_BITS);
            if cost == self.costs[node as usize] {
                self.reached.push(node);
                settle(node, cost);
                for arc in arcs.from(node) {
                    self.offer(arc.to, cost + u64::from(arc.cost), &admits);
                }
            }
        }
    }

    #[inline]
    fn offer(&mut self, node: u32, cost: u64, admits: impl Fn(u32, u64) -> bool) {
        if cost < self.costs[node as usize] && admits(node, cost) {
            self.costs[node as usize] = cost;
            self.queue.push(Reverse(cost << NODE_BITS | u64::from(node)));
        }
    }

    /// The least cost of a node in the last search, or `u64::MAX`.
    pub fn cost(&self, node: u32) -> u64 {
        self.costs[node as usize]
    }

    /// The nodes of the last search, cheapest first.
    pub fn reached(&self) -> &[u32] {
        &self.reached
    }
}
