//! The one source of randomness, for every search outside the core.

use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

/// A seeded generator, which gives the same numbers on every machine.
pub struct Random(pub XorShiftRng);

impl Random {
    /// Any seed will do.
    pub fn new(seed: u64) -> Self {
        // An odd multiplier spreads a small seed over the whole state.
        let state = (u128::from(seed) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835);
        Self(XorShiftRng::from_seed(state.to_le_bytes()))
    }

    /// A generator for an independent job.
    pub fn fork(&mut self) -> Self {
        Self::new(u64::from(self.0.next_u32()) << 32 | u64::from(self.0.next_u32()))
    }

    /// A whole number in `0..end`.
    #[inline]
    pub fn below(&mut self, end: usize) -> usize {
        ((u64::from(self.0.next_u32()) * end as u64) >> 32) as usize
    }

    /// A number in `[0, 1)`.
    #[inline]
    pub fn fraction(&mut self) -> f64 {
        f64::from(self.0.next_u32()) / 4_294_967_296.0
    }

    /// A number in `(0, 1)`.
    #[inline]
    pub fn positive_fraction(&mut self) -> f64 {
        self.fraction() + 0.5 / 4_294_967_296.0
    }

    /// True in one of so many chances.
    #[inline]
    pub fn one_in(&mut self, chances: usize) -> bool {
        self.below(chances) == 0
    }

    /// Any of `items`.
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).copied()
    }

    /// By Fisher and Yates.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}
