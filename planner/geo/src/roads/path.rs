//! The streets of one drive.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::graph::Graph;
use super::search::Order;
use super::states::Heading;
use crate::Position;

impl Graph {
    /// The positions along a best route between two nodes. There are none if there is no route.
    pub fn path(&self, from: u32, to: u32) -> Vec<Position> {
        self.with_search(|search| {
            let (states, arrival) = (self.states(), Cell::new(None::<(u64, u32)>));
            let admits = |_, cost| arrival.get().is_none_or(|(least, _)| cost <= least);
            search.run(
                states.arcs(Heading::From),
                Order::CheapestFirst,
                [(from, 0)],
                admits,
                |state, costs| {
                    if states.node(state) == to && arrival.get().is_none() {
                        arrival.set(Some((costs[state as usize], state)));
                    }
                },
            );
            let Some((_, mut state)) = arrival.get() else { return Vec::new() };
            let (costs, mut parents) = (search.costs(), BTreeMap::new());
            for &before in search.reached() {
                for (arc, link) in states.moves(before).filter(|(arc, _)| arc.to != from) {
                    if costs[before as usize] + u64::from(arc.cost) == costs[arc.to as usize] {
                        parents.entry(arc.to).or_insert((before, link as usize / 2));
                    }
                }
            }
            let mut backwards = vec![self.position(to)];
            while let Some((before, road)) = parents.remove(&state) {
                match self.joined()[road][0] == states.node(before) {
                    true => backwards.extend(self.shape(road).rev().skip(1)),
                    false => backwards.extend(self.shape(road).skip(1)),
                }
                state = before;
            }
            backwards.reverse();
            backwards
        })
    }
}
