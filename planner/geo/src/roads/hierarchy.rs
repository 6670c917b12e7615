//! A contraction hierarchy (Geisberger, Sanders, Schultes and Delling, 2008).
//!
//! States are taken out one by one, and shortcuts keep the costs between those that remain. Every
//! best route then climbs to later states and descends again. A grid of like streets has no such
//! order, and there contraction is given up.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::arcs::Rows;

// These were set by trial on Malta, for the least time. None changes a drive.
/// A state's priority counts the shortcuts for each arc that it removes, and its depth.
const QUOTIENT_WEIGHT: usize = 400;
const LEVEL_WEIGHT: usize = 50;
/// A state whose priority has risen by less than this beyond the next one's is contracted anyway.
const SLACK: usize = 150;
/// Contraction is given up once finishing at its present pace would scan more arcs than this for each
/// state of the graph. That takes about as long as a hundred searches.
const MOST_WORK: u64 = 2000;
/// The pace is a moving average over about so many states.
const WINDOW: u64 = 64;

/// A cost, and below it a second cost that breaks ties, in [`BITS`] each.
pub(super) type Weight = u64;
const BITS: u32 = 31;
const MOST: u64 = 1 << (BITS - 1);
/// That of no route.
pub(super) const UNREACHED: Weight = 1 << (2 * BITS);
/// Each half saturates at one of these bits. That takes a route with over a sixteenth of the cost of all
/// roads together, and such a route is found by a plain search.
pub(super) const TOO_LONG: Weight = MOST << BITS | MOST;

pub(super) fn weight([cost, other]: [u64; 2]) -> Weight {
    cost.min(MOST) << BITS | other.min(MOST)
}

fn sum(a: Weight, b: Weight) -> Weight {
    weight([0, 1].map(|half| halves(a)[half] + halves(b)[half]))
}

pub(super) fn costs(weight: Weight) -> Option<[u64; 2]> {
    (weight < UNREACHED).then_some(halves(weight))
}

fn halves(weight: Weight) -> [u64; 2] {
    [weight >> BITS, weight % (1 << BITS)]
}

#[derive(Clone, Copy, Default)]
pub(super) struct Arc {
    /// The state at its other end.
    pub end: u32,
    pub weight: Weight,
}

pub(super) struct Hierarchy {
    /// The arcs from each state to later ones.
    up: Rows<Arc>,
    /// The arcs to each state from later ones.
    pub down: Rows<Arc>,
}

impl Hierarchy {
    /// `arcs` gives those that leave each of so many states.
    pub fn new<I: Iterator<Item = Arc>>(states: usize, arcs: impl Fn(u32) -> I) -> Option<Self> {
        let mut graph = Remaining {
            from: vec![Vec::new(); states],
            to: vec![Vec::new(); states],
            labels: Labels::new(states),
        };
        for tail in 0..states as u32 {
            arcs(tail).for_each(|arc| graph.add(tail, arc));
        }
        let priority = |added: usize, removed: usize, level: usize| {
            QUOTIENT_WEIGHT.saturating_mul(added) / removed.max(1) + LEVEL_WEIGHT * level
        };
        let first = |state: usize| {
            let (to, from) = (graph.to[state].len(), graph.from[state].len());
            Reverse(key(priority(to * from, to + from, 0), state))
        };
        let mut queue: BinaryHeap<_> = (0..states).map(first).collect();
        let (mut levels, mut shortcuts, mut recent_work) = (vec![0; states], Vec::new(), 0);
        while let Some(Reverse(next)) = queue.pop() {
            if recent_work / WINDOW * queue.len() as u64 > MOST_WORK * states as u64 {
                return None;
            }
            let next = next as u32 as usize;
            recent_work += graph.find_shortcuts(next as u32, &mut shortcuts) as u64;
            let removed = graph.to[next].len() + graph.from[next].len();
            let now = priority(shortcuts.len(), removed, levels[next]);
            if queue.peek().is_some_and(|Reverse(least)| (least >> 32) as usize + SLACK < now) {
                queue.push(Reverse(key(now, next)));
                continue;
            }
            for arc in graph.to[next].iter().chain(&graph.from[next]) {
                levels[arc.end as usize] = levels[arc.end as usize].max(levels[next] + 1);
            }
            graph.remove(next as u32);
            shortcuts.iter().for_each(|&(tail, arc)| graph.add(tail, arc));
            recent_work -= recent_work / WINDOW;
        }
        let (mut up, mut down) = (Rows::new(), Rows::new());
        graph.from.into_iter().for_each(|arcs| up.push(arcs));
        graph.to.into_iter().for_each(|arcs| down.push(arcs));
        Some(Self { up, down })
    }

    /// Shows `settle` each state that is reached by climbing from `source`, with its weight.
    pub fn climb(&self, source: u32, labels: &mut Labels, mut settle: impl FnMut(u32, Weight)) {
        let mut queue = BinaryHeap::from([Reverse((0, source))]);
        labels.start(source);
        while let Some(Reverse((weight, state))) = queue.pop() {
            if weight > labels.weights[state as usize] {
                continue;
            }
            settle(state, weight);
            for arc in self.up.row(state) {
                let weight = sum(weight, arc.weight);
                if weight < labels.weights[arc.end as usize] {
                    labels.lower(arc.end, weight);
                    queue.push(Reverse((weight, arc.end)));
                }
            }
        }
    }
}

/// Orders states by priority.
fn key(priority: usize, state: usize) -> u64 {
    (priority as u64) << 32 | state as u64
}

/// The states that are not yet contracted. One that is keeps the arcs that it had then.
struct Remaining {
    from: Vec<Vec<Arc>>,
    to: Vec<Vec<Arc>>,
    labels: Labels,
}

impl Remaining {
    /// Of two arcs between the same states, the cheaper is kept.
    fn add(&mut self, tail: u32, arc: Arc) {
        let back = Arc { end: tail, ..arc };
        let lists = [(&mut self.from[tail as usize], arc), (&mut self.to[arc.end as usize], back)];
        for (list, arc) in lists.into_iter().filter(|_| tail != arc.end) {
            match list.iter_mut().find(|old| old.end == arc.end) {
                Some(old) => old.weight = arc.weight.min(old.weight),
                None => list.push(arc),
            }
        }
    }

    fn remove(&mut self, gone: u32) {
        for arc in &self.from[gone as usize] {
            self.to[arc.end as usize].retain(|it| it.end != gone);
        }
        for arc in &self.to[gone as usize] {
            self.from[arc.end as usize].retain(|it| it.end != gone);
        }
    }

    /// Lists the routes through `middle` for which no witness is found that costs no more. The search
    /// goes two arcs forward from each tail, and one back from each head. Returns its work.
    fn find_shortcuts(&mut self, middle: u32, shortcuts: &mut Vec<(u32, Arc)>) -> usize {
        let Self { from, to, labels } = self;
        let seconds = &from[middle as usize];
        let longest = seconds.iter().map(|arc| arc.weight).max().unwrap_or(0);
        let mut work = 0;
        shortcuts.clear();
        for first in &to[middle as usize] {
            let (tail, limit) = (first.end, first.weight + longest);
            labels.start(tail);
            for near in
                from[tail as usize].iter().filter(|it| it.end != middle && it.weight < limit)
            {
                labels.lower(near.end, near.weight);
                for far in &from[near.end as usize] {
                    labels.lower(far.end, near.weight + far.weight);
                }
                work += from[near.end as usize].len();
            }
            labels.weights[middle as usize] = UNREACHED;
            for second in seconds.iter().filter(|it| it.end != tail) {
                let (weight, lasts) = (sum(first.weight, second.weight), &to[second.end as usize]);
                // A sum whose lower half carries is only overstated, and so is no false witness.
                if lasts.iter().all(|last| labels.weights[last.end as usize] + last.weight > weight)
                {
                    shortcuts.push((tail, Arc { end: second.end, weight }));
                }
                work += lasts.len();
            }
        }
        work
    }
}

/// The least known weight of each state from one source.
pub(super) struct Labels {
    weights: Vec<Weight>,
    reached: Vec<u32>,
}

impl Labels {
    pub fn new(states: usize) -> Self {
        Self { weights: vec![UNREACHED; states], reached: Vec::new() }
    }

    fn start(&mut self, source: u32) {
        self.reached.drain(..).for_each(|state| self.weights[state as usize] = UNREACHED);
        self.lower(source, 0);
    }

    fn lower(&mut self, state: u32, weight: Weight) {
        let least = &mut self.weights[state as usize];
        *least = weight.min(*least);
        self.reached.push(state);
    }
}
