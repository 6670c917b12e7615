//! The one source of randomness.

use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

/// A seeded generator. Only `next_u32` and `from_seed` are taken from the crates, and a test pins
/// both, because neither crate promises the same values in every release.
#[derive(Clone)]
pub(crate) struct Random(XorShiftRng);

/// The finaliser of SplitMix64: nearby inputs give unrelated outputs.
pub(crate) fn mix(mut value: u64) -> u64 {
    value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

impl Random {
    /// One of many unrelated streams of a seed.
    pub fn new(seed: u64, stream: u32) -> Self {
        let low = mix(mix(seed) ^ u64::from(stream));
        let state = u128::from(mix(low)) << 64 | u128::from(low);
        Self(XorShiftRng::from_seed(state.to_le_bytes()))
    }

    pub fn seed(&mut self) -> u64 {
        u64::from(self.0.next_u32()) << 32 | u64::from(self.0.next_u32())
    }

    /// A whole number in `0..end`.
    pub fn below(&mut self, end: u32) -> u32 {
        ((u64::from(self.0.next_u32()) * u64::from(end)) >> 32) as u32
    }

    pub fn one_in(&mut self, chances: u32) -> bool {
        self.below(chances) == 0
    }

    /// A number in `[0, 1)`.
    pub fn fraction(&mut self) -> f64 {
        f64::from(self.0.next_u32()) / 4_294_967_296.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_generator_keeps_its_values() {
        let mut random = Random::new(1, 0);
        assert_eq!(
            [random.seed(), random.seed()],
            [1_010_130_447_923_824_489, 6_698_094_672_017_382_741]
        );
    }
}
