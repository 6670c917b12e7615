//! A queue of places, ordered by a key.

/// A key under which numbers sort in their own order.
pub(super) fn sortable(value: f32) -> u32 {
    let bits = value.to_bits();
    if bits >> 31 == 0 { bits | 1 << 31 } else { !bits }
}

/// Sorts a queue a little ahead of `next`, since most of it is never read. No two entries are
/// equal, so every sort gives the same order.
pub(super) fn sort_ahead(queue: &mut [[u32; 2]], next: usize, sorted: &mut usize) {
    if next == *sorted {
        let (rest, more) = (&mut queue[next..], 3 * next + 16);
        let key = |&[key, place]: &[u32; 2]| u64::from(key) << 32 | u64::from(place);
        let front =
            if rest.len() > 2 * more { rest.select_nth_unstable_by_key(more, key).0 } else { rest };
        front.sort_unstable_by_key(key);
        *sorted += front.len();
    }
}
