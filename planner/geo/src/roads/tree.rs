//! Shortest routes from some nodes to all.

use super::arcs::Rows;
use super::graph::Graph;
use super::reach::Origin;
use super::restrictions::Link;
use super::search::{Order, Search};
use super::states::Heading;

/// The best route to a node from the nearest source.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Branch {
    /// An index into the sources.
    pub source: u32,
    /// The node before it and the road from there, unless it is the source. Where turns count, the
    /// best route to that node may be another.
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

/// The last move of the best route to a state.
#[derive(Clone, Copy)]
struct Step {
    source: u32,
    /// The state before it, or `NO_STATE` at a source, and the link from there.
    before: u32,
    link: Link,
    /// The route's cost under the measure that is not the graph's.
    other: u64,
}

const NO_STATE: u32 = u32::MAX;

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

    /// The same where each source has a head start, which the totals leave out.
    pub fn forest_from(&self, origins: &[Origin]) -> Forest {
        self.with_search(|search| {
            let (states, steps) = (self.states(), self.steps_from(origins, search));
            let (mut order, mut branches) = (Vec::new(), vec![None; self.nodes()]);
            let key = |&state: &u32| (search.costs()[state as usize], steps[state as usize].other);
            for node in search.reached().iter().map(|&state| states.node(state)) {
                if branches[node as usize].is_none() {
                    let best = states.at(node).min_by_key(key).unwrap_or(node);
                    let Step { source, before, link, other } = steps[best as usize];
                    let parent = (before != NO_STATE).then(|| (states.node(before), link / 2));
                    let cost = key(&best).0 - self.cost(origins[source as usize].head_start);
                    let totals = self.totals(cost, other);
                    branches[node as usize] = Some(Branch { source, parent, totals });
                    order.push(node);
                }
            }
            Forest { order, branches }
        })
    }

    /// For each road, whether the best route from any of `origins` to one of `targets` takes it.
    pub fn roads_driven(
        &self,
        origins: &[Origin],
        targets: impl Iterator<Item = u32>,
    ) -> Vec<bool> {
        self.with_search(|search| {
            let mut steps = self.steps_from(origins, search);
            let mut is_driven = vec![false; self.joined().len()];
            for node in targets {
                let best = self.states().at(node).min_by_key(|&it| search.costs()[it as usize]);
                let mut step = &mut steps[best.unwrap_or(node) as usize];
                while step.before != NO_STATE {
                    is_driven[step.link as usize / 2] = true;
                    // A later route that comes this far has no more to mark.
                    let before = std::mem::replace(&mut step.before, NO_STATE);
                    step = &mut steps[before as usize];
                }
            }
            is_driven
        })
    }

    fn search_from(&self, origins: &[Origin], order: Order, search: &mut Search) {
        let sources = origins.iter().map(|origin| (origin.node, self.cost(origin.head_start)));
        search.run(self.states().arcs(Heading::From), order, sources, |_, _| true, |_, _| {});
    }

    /// Of routes that tie, each state takes the best under the other measure.
    fn steps_from(&self, origins: &[Origin], search: &mut Search) -> Vec<Step> {
        self.search_from(origins, Order::CheapestFirst, search);
        let (states, costs) = (self.states(), search.costs());
        let unreached = Step { source: 0, before: NO_STATE, link: 0, other: u64::MAX };
        let mut steps = vec![unreached; states.len()];
        for (source, origin) in origins.iter().enumerate().rev() {
            if costs[origin.node as usize] == self.cost(origin.head_start) {
                steps[origin.node as usize] = Step { source: source as u32, other: 0, ..unreached };
            }
        }
        for &before in search.reached() {
            let last = steps[before as usize];
            let last_link = (last.before != NO_STATE).then_some(last.link);
            for (arc, link) in states.moves(before) {
                if costs[before as usize] + u64::from(arc.cost) == costs[arc.to as usize] {
                    let other = last.other + self.other_cost(last_link, link);
                    if other < steps[arc.to as usize].other {
                        steps[arc.to as usize] = Step { source: last.source, before, link, other };
                    }
                }
            }
        }
        steps
    }

    /// The cost from the `rank`th nearest of `sources` to each of `targets`, counted from 1. It is
    /// infinite where fewer have a route.
    pub fn nth_nearest(&self, sources: &[u32], rank: usize, targets: &[u32]) -> Vec<f64> {
        if rank > sources.len() {
            return vec![f64::INFINITY; targets.len()];
        }
        // The least costs so far at each state and at each target, ascending. A search from one source
        // stops where it is not among them, and sources in a scattered order stop soonest.
        let states = self.states();
        let mut at_states = vec![u64::MAX; states.len() * rank];
        let mut at_targets = vec![u64::MAX; targets.len() * rank];
        let targets_at = Rows::grouped(self.nodes(), targets.iter().copied().zip(0_u32..));
        let insert = |least: &mut [u64], index: u32, mut cost: u64| {
            for kept in &mut least[index as usize * rank..][..rank] {
                (*kept, cost) = (cost.min(*kept), cost.max(*kept));
            }
        };
        let mut scattered: Vec<(u32, u32)> = (0..).zip(sources.iter().copied()).collect();
        scattered.sort_unstable_by_key(|(index, _)| index.reverse_bits());
        self.with_search(|search| {
            for (_, source) in scattered {
                let admits = |state: u32, cost| cost < at_states[(state as usize + 1) * rank - 1];
                let arcs = states.arcs(Heading::From);
                search.run(arcs, Order::Rough, [(source, 0)], admits, |_, _| {});
                for &state in search.reached() {
                    let cost = search.costs()[state as usize];
                    insert(&mut at_states, state, cost);
                    for &target in targets_at.row(states.node(state)) {
                        if states.settles(Heading::From, state, search.costs()).is_some() {
                            insert(&mut at_targets, target, cost);
                        }
                    }
                }
            }
        });
        let last = at_targets.chunks(rank).map(|least| least[rank - 1]);
        last.map(|cost| if cost < u64::MAX { self.value(cost) } else { f64::INFINITY }).collect()
    }
}

fn level(sources: &[u32]) -> Vec<Origin> {
    sources.iter().map(|&node| Origin { node, head_start: 0.0 }).collect()
}
