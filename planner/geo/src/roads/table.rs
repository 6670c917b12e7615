//! The distance and the time between many stops.

use rayon::prelude::*;

use super::arcs::Rows;
use super::descent::{Descent, LANES, Lanes};
use super::graph::Graph;
use super::hierarchy::{Arc, Hierarchy, costs, weight};
use super::restrictions::Link;
use super::search::Order;
use super::tree::level;

/// The hierarchy takes about as long to build as this many searches of Malta, or less.
const MANY_ROWS: usize = 200;

/// The distance and the minutes of the best route, if there is one. Of routes that tie under the
/// graph's measure, it is the best under the other.
pub type Drive = Option<[f64; 2]>;

/// The drives from any node to some targets.
pub struct Table<'g> {
    graph: &'g Graph,
    targets: Vec<u32>,
    /// Without it, each row is a search of the whole graph.
    descent: Option<Descent<'g>>,
}

impl Graph {
    /// Whether a table of so many rows is read from the hierarchy.
    pub fn contracts_for(&self, rows: usize) -> bool {
        self.hierarchy_for(rows).is_some()
    }

    /// A table with a column for each of `targets`, of which about so many `rows` will be asked.
    pub fn table(&self, targets: &[u32], rows: usize) -> Table<'_> {
        let descent =
            self.hierarchy_for(rows).map(|it| Descent::new(it, self.timed_states(), targets));
        Table { graph: self, targets: targets.to_vec(), descent }
    }

    /// The graph builds it once, and then keeps it for every later table.
    fn hierarchy_for(&self, rows: usize) -> Option<&Hierarchy> {
        if rows < MANY_ROWS {
            return None;
        }
        let states = self.timed_states();
        let arcs = |tail| {
            states.moves(tail).map(move |(arc, link)| Arc {
                end: arc.to,
                weight: weight([arc.cost.into(), self.other_cost(states.link(tail), link)]),
            })
        };
        self.hierarchy.get_or_init(|| Hierarchy::new(states.len(), arcs)).as_ref()
    }

    /// One row, by a search of the whole graph. The other measure is summed on the best routes only.
    fn drives(&self, source: u32, targets: &[u32]) -> Vec<Drive> {
        self.with_search(|search| {
            self.search_from(&level(&[source]), Order::Rough, search);
            let (states, costs) = (self.states(), search.costs());
            let mut waiting: Vec<u32> = targets.iter().flat_map(|&it| states.at(it)).collect();
            let (mut places, mut passed) = (vec![0; states.len()], Vec::new());
            while let Some(state) = waiting.pop() {
                if std::mem::replace(&mut places[state as usize], 1) == 0 {
                    passed.push((costs[state as usize], state));
                    waiting.extend(states.before(state, costs));
                }
            }
            passed.sort_unstable();
            // By place: each last link of a best route, and its least cost under the other measure.
            let (mut arrivals, mut row) = (Rows::<(Option<Link>, u64)>::new(), Vec::new());
            for (place, (_, state)) in (0..).zip(passed) {
                places[state as usize] = place;
                row.extend((state == source).then_some((None, 0)));
                for (before, link) in states.moves_before(state, costs) {
                    let earlier = arrivals.row(places[before as usize]).iter();
                    let others = earlier.map(|&(last, other)| other + self.other_cost(last, link));
                    row.extend(others.min().map(|other| (Some(link), other)));
                }
                arrivals.push(row.drain(..));
            }
            let drive = |&node: &u32| {
                let at_state = |state: u32| {
                    let others = arrivals.row(places[state as usize]).iter().map(|it| it.1);
                    Some([costs[state as usize], others.min()?])
                };
                states.at(node).filter_map(at_state).min().map(|both| self.totals(both))
            };
            targets.iter().map(drive).collect()
        })
    }
}

impl Table<'_> {
    /// A row for each of `sources`. They are found side by side.
    pub fn rows(&self, sources: &[u32]) -> Vec<Vec<Drive>> {
        self.map_rows(sources, |_, row| row)
    }

    /// What `map` makes of each row and its index, on the thread that found it.
    pub fn map_rows<T: Send>(
        &self,
        sources: &[u32],
        map: impl Fn(usize, Vec<Drive>) -> T + Sync,
    ) -> Vec<T> {
        let Self { graph, targets, descent } = self;

        let each = if descent.is_some() { LANES } else { 1 };
        let rows = |(at, sources): (usize, &[u32])| {
            let read = |ends: &[Lanes]| {
                let row = |lane| {
                    ends.iter()
                        .map(move |it: &Lanes| costs(it[lane]).map(|both| graph.totals(both)))
                };
                (0..sources.len())
                    .map(|lane| map(at * each + lane, row(lane).collect()))
                    .collect::<Vec<T>>()
            };
            let search = |(index, &source)| map(index, graph.drives(source, targets));
            let swept = descent.as_ref().and_then(|descent| descent.sweep(sources, read));
            swept.unwrap_or_else(|| (at * each..).zip(sources).map(search).collect())
        };
        sources.par_chunks(each).enumerate().flat_map_iter(rows).collect()
    }
}
