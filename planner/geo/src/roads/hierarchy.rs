//! A contraction hierarchy (Geisberger, Sanders, Schultes and Delling, 2008).
//!
//! States are taken out one by one, and shortcuts keep the costs between those that remain. Every
//! best route then climbs to later states and descends again. Where contraction grows dearer than
//! what it saves, as on a grid of like streets, the remaining states are left as a core.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::arcs::Rows;

// These were set by trial on Malta, for the least time. None changes a drive.
/// A state's priority counts the shortcuts for each arc that it removes, and its depth.
const QUOTIENT_WEIGHT: i64 = 400;
const LEVEL_WEIGHT: i64 = 50;
/// A state whose priority has risen by less than this beyond the next one's is contracted anyway.
const SLACK: i64 = 200;
/// The most arcs that the search for a witness scans.
const WITNESS_ARCS: usize = 200;
/// Contraction ends once a state takes so many scans on average.
const MOST_WORK: usize = 20_000;

/// A cost in 48 bits, a second cost that breaks ties in 48, and a state in 32.
pub(super) type Entry = u128;
/// The cost of no route. Any real cost can be added to it.
pub(super) const UNREACHED: Entry = 1 << 127;

pub(super) fn entry(cost: u64, other: u64, state: u32) -> Entry {
    Entry::from(cost) << 80 | Entry::from(other) << 32 | Entry::from(state)
}

/// An entry without its state.
pub(super) fn weight(entry: Entry) -> Entry {
    entry >> 32 << 32
}

pub(super) fn state(entry: Entry) -> usize {
    entry as u32 as usize
}

pub(super) fn costs(entry: Entry) -> [u64; 2] {
    [(entry >> 80) as u64, (entry >> 32) as u64 & ((1 << 48) - 1)]
}

pub(super) struct Hierarchy {
    /// The arcs from each state to later ones, and all within the core.
    pub up: Rows<Entry>,
    /// The arcs to each state from later ones.
    pub down: Rows<Entry>,
    /// When each state was contracted. It is `u32::MAX` in the core.
    pub ranks: Vec<u32>,
}

impl Hierarchy {
    /// `arcs` gives those that leave each of so many states.
    pub fn new<I: Iterator<Item = Entry>>(states: usize, arcs: impl Fn(u32) -> I) -> Self {
        let mut graph = Remaining {
            from: vec![Vec::new(); states],
            to: vec![Vec::new(); states],
            labels: Labels::new(states),
        };
        for tail in 0..states {
            arcs(tail as u32).for_each(|arc| graph.add(tail, arc));
        }
        let (mut ranks, mut levels) = (vec![u32::MAX; states], vec![0_i64; states]);
        let priority = |added: usize, removed: usize, level: i64| {
            QUOTIENT_WEIGHT * added as i64 / removed.max(1) as i64 + LEVEL_WEIGHT * level
        };
        let first = |state: usize| {
            let (to, from) = (graph.to[state].len(), graph.from[state].len());
            Reverse((priority(to * from, to + from, 0), state as u32))
        };
        let mut queue: BinaryHeap<_> = (0..states).map(first).collect();
        let (mut shortcuts, mut rank, mut recent_work) = (Vec::new(), 0, 0);
        while let Some(Reverse((_, next))) = queue.pop().filter(|_| recent_work < 64 * MOST_WORK) {
            let next = next as usize;
            let work = graph.find_shortcuts(next, &mut shortcuts);
            recent_work += work;
            let removed = graph.to[next].len() + graph.from[next].len();
            let now = priority(shortcuts.len(), removed, levels[next]);
            if queue.peek().is_some_and(|Reverse((least, _))| *least + SLACK < now) {
                queue.push(Reverse((now, next as u32)));
                continue;
            }
            for &arc in graph.to[next].iter().chain(&graph.from[next]) {
                levels[state(arc)] = levels[state(arc)].max(levels[next] + 1);
            }
            graph.remove(next);
            shortcuts.iter().for_each(|&(tail, arc)| graph.add(tail, arc));
            ranks[next] = rank;
            rank += 1;
            recent_work -= recent_work / 64;
        }
        let (mut up, mut down) = (Rows::new(), Rows::new());
        for ((from, to), &rank) in graph.from.into_iter().zip(graph.to).zip(&ranks) {
            up.push(from);
            down.push(to.into_iter().filter(|_| rank != u32::MAX));
        }
        Self { up, down, ranks }
    }
}

/// The states that are not yet contracted. One that is keeps the arcs that it had then.
struct Remaining {
    from: Vec<Vec<Entry>>,
    to: Vec<Vec<Entry>>,
    labels: Labels,
}

impl Remaining {
    /// Of two arcs between the same states, the cheaper is kept.
    fn add(&mut self, tail: usize, arc: Entry) {
        if tail == state(arc) {
            return;
        }
        let back = weight(arc) | tail as Entry;
        for (list, arc) in [(&mut self.from[tail], arc), (&mut self.to[state(arc)], back)] {
            match list.iter_mut().find(|old| state(**old) == state(arc)) {
                Some(old) => *old = arc.min(*old),
                None => list.push(arc),
            }
        }
    }

    fn remove(&mut self, gone: usize) {
        for &arc in &self.from[gone] {
            self.to[state(arc)].retain(|&it| state(it) != gone);
        }
        for &arc in &self.to[gone] {
            self.from[state(arc)].retain(|&it| state(it) != gone);
        }
    }

    /// Lists the routes through `middle` for which no witness is found that costs no more. Returns
    /// the arcs that were scanned.
    fn find_shortcuts(&mut self, middle: usize, shortcuts: &mut Vec<(usize, Entry)>) -> usize {
        let Self { from, to, labels } = self;
        let mut work = 0;
        shortcuts.clear();
        for &first in &to[middle] {
            let tail = state(first);
            // The greatest cost at which a witness is still sought. A head with no other arc has none.
            let reach = |labels: &Labels| {
                let open = from[middle].iter().filter(|&&second| {
                    labels.costs[state(second)] > weight(first) + weight(second)
                        && to[state(second)].len() > 1
                });
                open.map(|&second| weight(first) + weight(second)).max().unwrap_or(0)
            };
            labels.start(tail);
            let (mut limit, mut scanned) = (reach(labels), 0);
            while let Some(next) =
                labels.settle().filter(|&it| it < limit && scanned < WITNESS_ARCS)
            {
                for &arc in &from[state(next)] {
                    if state(arc) != middle && weight(next) + weight(arc) <= limit {
                        labels.offer(weight(next) + arc);
                    }
                }
                scanned += from[state(next)].len();
                limit = reach(labels);
            }
            for &second in &from[middle] {
                if labels.costs[state(second)] > weight(first) + weight(second) {
                    shortcuts.push((tail, weight(first) + second));
                }
            }
            work += scanned + from[middle].len();
        }
        work
    }
}

/// Dijkstra's search on entries, a step at a time.
pub(super) struct Labels {
    costs: Vec<Entry>,
    reached: Vec<u32>,
    queue: BinaryHeap<Reverse<Entry>>,
}

impl Labels {
    pub fn new(states: usize) -> Self {
        Self { costs: vec![UNREACHED; states], reached: Vec::new(), queue: BinaryHeap::new() }
    }

    pub fn start(&mut self, source: usize) {
        self.reached.drain(..).for_each(|state| self.costs[state as usize] = UNREACHED);
        self.queue.clear();
        self.offer(source as Entry);
    }

    pub fn offer(&mut self, entry: Entry) {
        let cost = &mut self.costs[state(entry)];
        if weight(entry) < *cost {
            *cost = weight(entry);
            self.reached.push(entry as u32);
            self.queue.push(Reverse(entry));
        }
    }

    /// The cheapest state that is not yet settled, with its cost.
    pub fn settle(&mut self) -> Option<Entry> {
        loop {
            let Reverse(entry) = self.queue.pop()?;
            if weight(entry) == self.costs[state(entry)] {
                return Some(entry);
            }
        }
    }
}
