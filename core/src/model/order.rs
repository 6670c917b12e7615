//! Customers sorted along the Z curve, so that any square of a quadtree is one run of them.

use core::ops::Range;

use crate::arithmetic::Bounded;
use crate::geometry::{Frame, HALF_EXTENT, Point};
use crate::problem::Customers;
use crate::storage::{Arena, Record, View, part_mut, record, words};

/// The frame's side is 2 to this power.
pub(crate) const LEVELS: u32 = 29;

record! {
    struct Ranked {
        /// The bits of x and y in turn; `u64::MAX` for a customer without demand.
        key: u64,
        customer: u32,
        /// The demand of this customer and all before it.
        running_total: f64,
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Order<'a> {
    pub ranks: View<'a, Ranked>,
    /// The customers that have demand. They come first.
    pub active: u32,
}

/// A coordinate counted from the frame's low side.
pub(super) fn from_corner(coordinate: i32) -> u32 {
    (coordinate + HALF_EXTENT as i32).bounded(0, (1 << LEVELS) - 1) as u32
}

fn spread(coordinate: i32) -> u64 {
    let mut bits = u64::from(from_corner(coordinate));
    bits = (bits | bits << 16) & 0x0000_ffff_0000_ffff;
    bits = (bits | bits << 8) & 0x00ff_00ff_00ff_00ff;
    bits = (bits | bits << 4) & 0x0f0f_0f0f_0f0f_0f0f;
    bits = (bits | bits << 2) & 0x3333_3333_3333_3333;
    (bits | bits << 1) & 0x5555_5555_5555_5555
}

impl<'a> Order<'a> {
    pub fn key(point: Point) -> u64 {
        spread(point.x) | spread(point.y) << 1
    }

    pub fn words(customers: u32) -> u64 {
        words::<Ranked>(customers)
    }

    pub fn new(customers: &Customers<'_>, frame: &Frame, arena: &mut Arena<'a>) -> Self {
        let count = customers.places.len() as u32;
        let mut ranks = arena.table(count);
        for (customer, (&place, &weight)) in
            (0..).zip(customers.places.iter().zip(customers.weights))
        {
            let key = if weight > 0.0 {
                Self::key(Point::round(frame.to_frame(place)))
            } else {
                u64::MAX
            };
            ranks.set(customer, Ranked { key, customer, running_total: weight });
        }
        // No two records compare equal, so every sort gives the same order.
        let (records, _) = ranks.words(count).as_chunks_mut::<{ Ranked::WORDS }>();
        let key = |words: &[u32; 5]| (Ranked::load(words, 0).key, Ranked::load(words, 0).customer);
        if cfg!(target_os = "none") {
            heapsort(records, key);
        } else {
            records.sort_unstable_by_key(key);
        }
        let (mut total, mut active) = (0.0, 0);
        for index in 0..count {
            ranks.update(index, |rank| {
                active += u32::from(rank.key != u64::MAX);
                total += rank.running_total;
                rank.running_total = total;
            });
        }
        Self { ranks: ranks.freeze(), active }
    }

    /// The first rank in `within` whose key is at least `key`.
    pub fn find(&self, key: u64, within: Range<u32>) -> u32 {
        let Range { mut start, mut end } = within;
        while start < end {
            let middle = start + (end - start) / 2;
            if self.ranks.get(middle).key < key { start = middle + 1 } else { end = middle }
        }
        start
    }

    /// The squares of the quadtree that hold a customer, of the largest size up to `side_units`.
    pub fn squares_held(&self, side_units: f64) -> u32 {
        let shift = 2 * (side_units as u32).checked_ilog2().unwrap_or(0);
        let square = |rank| self.ranks.get(rank).key >> shift;
        (1..self.active).fold(1, |held, rank| held + u32::from(square(rank) != square(rank - 1)))
    }

    pub fn demand(&self, ranks: Range<u32>) -> f64 {
        let before =
            |rank: u32| rank.checked_sub(1).map_or(0.0, |last| self.ranks.get(last).running_total);
        before(ranks.end) - before(ranks.start)
    }
}

/// Slower than the standard sort, but it has no panic and no recursion, and is far smaller.
fn heapsort<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let count = items.len();
    for round in (0..count + count / 2).rev() {
        let heap = part_mut(items, 0..count.min(round + 1));
        let (mut node, end) = (round.saturating_sub(count), count.min(round));
        if round < count
            && let [first, .., last] = heap
        {
            core::mem::swap(first, last);
        }
        loop {
            let key_at = |index: usize| heap.get(index).filter(|_| index < end).map(&key);
            let child = 2 * node + 1 + usize::from(key_at(2 * node + 2) > key_at(2 * node + 1));
            if key_at(child) <= key_at(node) {
                break;
            }
            if let [parent, .., greater] = part_mut(heap, node..child + 1) {
                core::mem::swap(parent, greater);
            }
            node = child;
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn heapsort_sorts() {
        let mut random = crate::random::Random::new(1, 0);
        for count in 0..70 {
            let mut items: std::vec::Vec<u32> = (0..count).map(|_| random.below(50)).collect();
            let mut sorted = items.clone();
            sorted.sort_unstable();
            super::heapsort(&mut items, |&item| item);
            assert_eq!(items, sorted);
        }
    }
}
