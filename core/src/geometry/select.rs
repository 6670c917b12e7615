//! Quickselect. The standard library's may order equal keys differently in another release.

/// Moves the `rank` items of least key to the front.
pub(super) fn select(items: &mut [u32], rank: usize, key: impl Fn(u32) -> i32) {
    // `low..=high` still holds the boundary, and shrinks in every round.
    let (mut low, mut high) = (0, items.len() as isize - 1);
    let rank = rank as isize;
    while low < high {
        let [a, b, c] = [low, (low + high) / 2, high].map(|at| key(items[at as usize]));
        let pivot = a.min(b).max(a.max(b).min(c));
        let (mut left, mut right) = (low, high);
        while left <= right {
            while key(items[left as usize]) < pivot {
                left += 1;
            }
            while key(items[right as usize]) > pivot {
                right -= 1;
            }
            if left <= right {
                items.swap(left as usize, right as usize);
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
