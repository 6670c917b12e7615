//! Quickselect. The standard library's may order equal keys differently in another release.

use crate::storage::{item, part_mut};

/// Moves the `rank` items of least key to the front.
pub(super) fn select(items: &mut [u32], rank: usize, key: impl Fn(u32) -> i32) {
    let key_at = |items: &[u32], at: isize| key(item(items, at as u32));
    // `low..=high` still holds the boundary, and shrinks in every round.
    let (mut low, mut high) = (0, items.len() as isize - 1);
    let rank = rank as isize;
    while low < high {
        let [a, b, c] = [key_at(items, low), key_at(items, (low + high) / 2), key_at(items, high)];
        let pivot = a.min(b).max(a.max(b).min(c));
        let (mut left, mut right) = (low, high);
        while left <= right {
            while key_at(items, left) < pivot {
                left += 1;
            }
            while key_at(items, right) > pivot {
                right -= 1;
            }
            if left <= right {
                if let [first, .., last] = part_mut(items, left as usize..right as usize + 1) {
                    core::mem::swap(first, last);
                }
                (left, right) = (left + 1, right - 1);
            }
        }
        if right < rank {
            low = left;
        }
        if rank < left {
            high = right;
        }
    }
}
