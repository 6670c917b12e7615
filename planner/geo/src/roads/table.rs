//! The distance and the time between many stops.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::arcs::Rows;
use super::graph::Graph;
use super::hierarchy::{Entry, Hierarchy, Labels, UNREACHED, costs, entry, state, weight};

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

/// The states from which a target can be reached by descending the hierarchy, latest first. One
/// sweep over them ends a row, as in RPHAST (Delling, Goldberg and Werneck, 2011).
struct Descent<'g> {
    hierarchy: &'g Hierarchy,
    /// The place of each state among them, or `u32::MAX`.
    places: Vec<u32>,
    /// By place: the arcs to each, and the states at each target.
    arcs: Rows<Entry>,
    ends: Rows<u32>,
}

impl Graph {
    /// Whether a table of so many rows is read from the hierarchy. The graph builds that once, and
    /// then keeps it for every later table.
    pub fn contracts_for(&self, rows: usize) -> bool {
        rows >= MANY_ROWS
    }

    /// A table with a column for each of `targets`, of which about so many `rows` will be asked.
    pub fn table(&self, targets: &[u32], rows: usize) -> Table<'_> {
        let descent = self.contracts_for(rows).then(|| Descent::new(self, targets));
        Table { graph: self, targets: targets.to_vec(), descent }
    }

    fn hierarchy(&self) -> &Hierarchy {
        let states = self.timed_states();
        let arcs = |tail| {
            states.moves(tail).map(move |(arc, link)| {
                entry(arc.cost.into(), self.other_cost(states.link(tail), link), arc.to)
            })
        };
        self.hierarchy.get_or_init(|| Hierarchy::new(states.len(), arcs))
    }
}

impl Table<'_> {
    /// A row for each of `sources`. They are found side by side.
    pub fn rows(&self, sources: &[u32]) -> Vec<Vec<Drive>> {
        let Some(descent) = &self.descent else {
            let row = |&source: &u32| {
                let branches = self.graph.forest(&[source]).branches;
                self.targets.iter().map(|&to| Some(branches[to as usize]?.totals)).collect()
            };
            return sources.par_iter().map(row).collect();
        };
        let share = |sources: &[u32]| {
            let mut labels = Labels::new(descent.places.len());
            let row = |&source: &u32| descent.row(self.graph, source, &mut labels);
            sources.iter().map(row).collect::<Vec<_>>()
        };
        let each = sources.len().div_ceil(rayon::current_num_threads()).max(1);
        sources.par_chunks(each).flat_map_iter(share).collect()
    }
}

impl<'g> Descent<'g> {
    fn new(graph: &'g Graph, targets: &[u32]) -> Self {
        let (hierarchy, states) = (graph.hierarchy(), graph.timed_states());
        let (mut places, mut chosen) = (vec![u32::MAX; states.len()], Vec::new());
        let mut waiting: Vec<u32> = targets.iter().flat_map(|&node| states.at(node)).collect();
        while let Some(next) = waiting.pop() {
            if std::mem::replace(&mut places[next as usize], 0) == u32::MAX {
                chosen.push(next);
                waiting.extend(hierarchy.down.row(next).iter().map(|&arc| arc as u32));
            }
        }
        chosen.sort_unstable_by_key(|&it| (Reverse(hierarchy.ranks[it as usize]), it));
        chosen.iter().zip(0..).for_each(|(&it, place)| places[it as usize] = place);
        let (mut arcs, mut ends) = (Rows::new(), Rows::new());
        let placed = |&arc: &Entry| weight(arc) | Entry::from(places[state(arc)]);
        chosen.iter().for_each(|&it| arcs.push(hierarchy.down.row(it).iter().map(placed)));
        targets.iter().for_each(|&node| ends.push(states.at(node).map(|it| places[it as usize])));
        Self { hierarchy, places, arcs, ends }
    }

    fn row(&self, graph: &Graph, source: u32, labels: &mut Labels) -> Vec<Drive> {
        let mut least = vec![UNREACHED; self.arcs.len()];
        labels.start(source as usize);
        while let Some(next) = labels.settle() {
            if let Some(cost) = least.get_mut(self.places[state(next)] as usize) {
                *cost = weight(next);
            }
            for &arc in self.hierarchy.up.row(next as u32) {
                labels.offer(weight(next) + arc);
            }
        }
        for place in 0..least.len() {
            let arcs = self.arcs.row(place as u32).iter();
            least[place] =
                arcs.fold(least[place], |it, &arc| it.min(least[state(arc)] + weight(arc)));
        }
        let drive = |target: u32| {
            let best = self.ends.row(target).iter().map(|&place| least[place as usize]).min()?;
            let [cost, other] = costs(best);
            (best < UNREACHED).then(|| graph.totals(cost, other))
        };
        (0..self.ends.len() as u32).map(drive).collect()
    }
}
