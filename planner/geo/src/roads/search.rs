//! Dijkstra's search, with buckets for its queue: Δ-stepping (Meyer and Sanders) on one thread.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hint::black_box;

use super::arcs::Arcs;

/// The buckets ahead of the one in hand. A cost beyond them waits in a heap.
const BUCKETS: usize = 64;

/// A cost, and its state.
type Label = (u64, u32);

/// The order in which states are settled.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    CheapestFirst,
    /// Any within a bucket, which is quicker.
    Rough,
}

/// Storage for searches, each of which takes time in proportion to the states that it reaches.
pub(super) struct Search {
    costs: Vec<u64>,
    reached: Vec<u32>,
    /// A bucket is 2 to this power wide.
    shift: u32,
    buckets: [Vec<Label>; BUCKETS],
    far: BinaryHeap<Reverse<Label>>,
    offers: Vec<Label>,
}

impl Search {
    /// A bucket is narrower than three in four of the `arcs`, so few states are scanned twice.
    pub fn new(arcs: &Arcs) -> Self {
        let sample = arcs.items.iter().step_by((arcs.items.len() / 256) | 1);
        let mut sample: Vec<u32> = sample.map(|arc| arc.cost).collect();
        sample.sort_unstable();
        Self {
            costs: vec![u64::MAX; arcs.len()],
            reached: Vec::new(),
            shift: sample.get(sample.len() / 4).map_or(0, |cost| cost.max(&1).ilog2()),
            buckets: std::array::from_fn(|_| Vec::new()),
            far: BinaryHeap::new(),
            offers: Vec::new(),
        }
    }

    /// Shows `settle` each state, and the costs from `sources`. Those up to its own are the least.
    /// It enters only where `admits` allows a state at a cost.
    pub fn run(
        &mut self,
        arcs: &Arcs,
        order: Order,
        sources: impl IntoIterator<Item = (u32, u64)>,
        admits: impl Fn(u32, u64) -> bool,
        mut settle: impl FnMut(u32, &[u64]),
    ) {
        let Self { costs, reached, buckets, far, offers, .. } = self;
        let (costs, shift) = (&mut costs[..], self.shift);
        for state in reached.drain(..) {
            costs[state as usize] = u64::MAX;
        }
        for (state, cost) in sources {
            if cost < costs[state as usize] && admits(state, cost) {
                costs[state as usize] = cost;
                far.push(Reverse((cost, state)));
            }
        }
        let slot = |bucket: u64| (bucket % BUCKETS as u64) as usize;
        // The bucket in hand, and the last that holds anything.
        let (mut now, mut last) = (1, 0);
        loop {
            if now > last {
                let Some(Reverse((cost, _))) = far.peek() else { return };
                (now, last) = (cost >> shift, cost >> shift);
            }
            while let Some(&Reverse(entry)) = far.peek().filter(|it| it.0.0 >> shift == now) {
                buckets[slot(now)].push(entry);
                far.pop();
            }
            let mut scanned = 0;
            while buckets[slot(now)].len() > scanned {
                let bucket = &mut buckets[slot(now)];
                let fresh = &mut bucket[scanned..];
                let count = filter(fresh, |(cost, state)| cost == costs[state as usize]);
                let improved = relax(arcs, &fresh[..count], costs, &admits, offers);
                scanned += count;
                bucket.truncate(scanned);
                for &(cost, state) in improved {
                    let bucket = cost >> shift;
                    if bucket < now + BUCKETS as u64 {
                        buckets[slot(bucket)].push((cost, state));
                        last = last.max(bucket);
                    } else {
                        far.push(Reverse((cost, state)));
                    }
                }
            }
            let bucket = &mut buckets[slot(now)];
            if order == Order::CheapestFirst {
                bucket.sort_unstable();
            }
            for (_, state) in bucket.drain(..).filter(|it| it.0 == costs[it.1 as usize]) {
                reached.push(state);
                settle(state, costs);
            }
            now += 1;
        }
    }

    /// The least cost of each state in the last search, or `u64::MAX`.
    pub fn costs(&self) -> &[u64] {
        &self.costs
    }

    /// The states of the last search, as they were settled.
    pub fn reached(&self) -> &[u32] {
        &self.reached
    }
}

/// Lowers the costs of the states that follow `labels`, and returns those that have fallen.
///
/// A large search waits on memory. So no loop here branches on what it loads, and the first only
/// prefetches the arcs: the processor then has many loads under way at once.
#[inline]
fn relax<'o>(
    arcs: &Arcs,
    labels: &[Label],
    costs: &mut [u64],
    admits: impl Fn(u32, u64) -> bool,
    offers: &'o mut Vec<Label>,
) -> &'o [Label] {
    let (mut room, mut count) = (0, 0);
    for row in labels.iter().map(|label| arcs.row(label.1)) {
        black_box([row.first(), row.last()].map(|arc| arc.map_or(0, |arc| arc.to)));
        room += row.len();
    }
    offers.resize(room.max(offers.len()), (0, 0));
    for &(cost, state) in labels {
        for arc in arcs.row(state) {
            let cost = cost + u64::from(arc.cost);
            offers[count] = (cost, arc.to);
            count += usize::from((cost < costs[arc.to as usize]) & admits(arc.to, cost));
        }
    }
    let count = filter(&mut offers[..count], |(cost, state)| {
        let least = &mut costs[state as usize];
        cost < std::mem::replace(least, cost.min(*least))
    });
    &offers[..count]
}

/// Moves the labels that pass `test` to the front without a branch, and counts them.
#[inline]
fn filter(labels: &mut [Label], mut test: impl FnMut(Label) -> bool) -> usize {
    let mut kept = 0;
    for at in 0..labels.len() {
        labels[kept] = labels[at];
        kept += usize::from(test(labels[at]));
    }
    kept
}
