//! The sums of a Weiszfeld step, in few words.
//!
//! As in the [kernel](crate::kernel), the point of greatest weight / distance is the *anchor*, and
//! keeps its exact distance. A terminal can then reach a customer or a depot, and stay on it.

use crate::arithmetic::{fraction, sqrt};
use crate::geometry::{Exact, Point};
use crate::problem::Norm;
use crate::storage::{Record, record};

/// A number that is stored to 20 bits, in the upper word of an `f64`. That is enough to steer by.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Short(f64);

impl Record for Short {
    const WORDS: usize = 1;

    #[inline(always)]
    fn load(words: &[u32], at: usize) -> Self {
        Self(f64::from_bits(u64::from(u32::load(words, at)) << 32))
    }

    #[inline(always)]
    fn store(self, words: &mut [u32], at: usize) {
        ((self.0.to_bits().wrapping_add(1 << 31) >> 32) as u32).store(words, at);
    }
}

record! {
    /// What a terminal serves in one pass. Offsets are from the terminal, in frame units.
    struct LocationSums {
        demand: f64,
        /// Σ weight / distance and Σ offset × weight / distance, without the anchor.
        weight_over_distance: Short,
        moment: [Short; 2],
        anchor: Point,
        anchor_weight: Short,
    }
}

fn length(offset: Point) -> u32 {
    offset.rough_distance(Point::default(), Norm::Euclidean).max(1)
}

impl LocationSums {
    /// Adds a weight that is spread out, and so is no anchor.
    pub fn add_spread(&mut self, offset: Point, weight: f64, distance: u32) {
        let weight_over_distance = weight * reciprocal(distance);
        self.weight_over_distance.0 += weight_over_distance;
        self.moment[0].0 += weight_over_distance * f64::from(offset.x);
        self.moment[1].0 += weight_over_distance * f64::from(offset.y);
    }

    /// Adds a customer or a depot.
    pub fn add_point(&mut self, mut offset: Point, mut weight: f64) {
        let held = &mut self.anchor_weight.0;
        if offset == self.anchor {
            return *held += weight;
        }
        if weight * f64::from(length(self.anchor)) > *held * f64::from(length(offset)) {
            core::mem::swap(&mut self.anchor, &mut offset);
            core::mem::swap(held, &mut weight);
        }
        self.add_spread(offset, weight, length(offset));
    }

    /// The step, lengthened by `over_relaxation`; `None` if it ends on the anchor.
    pub fn step(&self, over_relaxation: f64) -> Option<Exact> {
        let scale = over_relaxation / self.weight_over_distance.0;
        let [x, y] = self.anchor.exact();
        let beyond = [self.moment[0].0 * scale - x, self.moment[1].0 * scale - y];
        let kept = 1.0
            - self.anchor_weight.0 * scale / sqrt(beyond[0] * beyond[0] + beyond[1] * beyond[1]);
        (kept > 0.0).then(|| [x + beyond[0] * kept, y + beyond[1] * kept])
    }
}

/// 1 / `value` to 14 bits, by one division of integers.
fn reciprocal(value: u32) -> f64 {
    let zeros = (value | 1).leading_zeros();
    let quotient = fraction(1 << 30, value.max(1) << zeros >> 1, 15);
    f64::from_bits(f64::from(quotient).to_bits() - (u64::from(46 - zeros) << 52))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reciprocals_have_fourteen_bits() {
        for value in (0..31).flat_map(|bits| [1 << bits, (3 << bits) / 2, (2 << bits) - 1]) {
            assert!((reciprocal(value) * f64::from(value) - 1.0).abs() < 7e-5, "{value}");
        }
    }

    #[test]
    fn a_step_ends_on_a_point_that_outweighs_the_rest() {
        let step = |weight| {
            let mut sums = LocationSums::default();
            sums.add_point(Point { x: 1000, y: 0 }, weight);
            sums.add_point(Point { x: -9000, y: 0 }, 1.0);
            sums.step(1.0)
        };
        assert_eq!(step(1.2), None);
        assert!(step(0.9).is_some_and(|[x, _]| x < 0.0));
    }
}
