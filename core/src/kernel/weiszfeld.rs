//! The Weiszfeld step for a terminal, its customers and its depots.
//!
//! Each distance is bounded from above by a parabola that touches it at the terminal, and the sum
//! of these is minimised. The place of greatest weight / distance, the *anchor*, keeps its exact
//! distance. That is the Vardi–Zhang rule when the terminal stands on it, and it lets a terminal
//! reach a large town in one step and not only in the limit.

use super::block::Spot;
use super::simd::{greatest, least};
use crate::storage::record;

/// A distance is at least this when it divides.
pub(crate) const TINY: f32 = 1e-9;

record! {
    /// What a terminal serves in a window, as shares of the total demand.
    struct WeiszfeldSums {
        demand: f64,
        /// Demand × distance, or the outbound cost in the same unit.
        paid: f64,
        /// Σ weight / distance, without the anchor.
        weight_over_distance: f32,
        /// Σ offset × weight / distance, without the anchor.
        moment: [f32; 3],
        /// From the terminal to the anchor.
        anchor: [f32; 3],
        anchor_weight: f32,
        anchor_weight_over_distance: f32,
        /// Only a place of greater weight / distance is tried as the anchor.
        anchor_threshold: f32,
    }
}

impl WeiszfeldSums {
    /// Empties the sums, and sets the anchor's threshold from the last ones.
    pub fn cleared(&self) -> Self {
        Self { anchor_threshold: 0.125 * self.weight_over_distance, ..Self::default() }
    }

    /// The weight / distance above which a further place is tried as the anchor.
    #[inline(always)]
    pub fn threshold(&self) -> f32 {
        let so_far = least(self.anchor_weight_over_distance, self.weight_over_distance);
        greatest(self.anchor_threshold, 0.125 * so_far)
    }

    /// Adds one place, which lies `offset` from the terminal.
    #[inline]
    pub fn add(&mut self, mut offset: Spot, mut weight: f32, mut weight_over_distance: f32) {
        if offset == self.anchor {
            self.anchor_weight += weight;
            self.anchor_weight_over_distance += weight_over_distance;
            return;
        }
        if weight_over_distance > self.anchor_weight_over_distance {
            core::mem::swap(&mut self.anchor, &mut offset);
            core::mem::swap(&mut self.anchor_weight, &mut weight);
            core::mem::swap(&mut self.anchor_weight_over_distance, &mut weight_over_distance);
        }
        self.weight_over_distance += weight_over_distance;
        for (moment, part) in self.moment.iter_mut().zip(offset) {
            *moment += weight_over_distance * part;
        }
    }

    /// Adds a weighted point at a given `distance`.
    #[inline]
    pub fn add_at(&mut self, offset: Spot, weight: f32, distance: f32) {
        self.add(offset, weight, weight / greatest(distance, TINY));
    }

    /// The step with a parabola for the anchor too. The bound is then round, so the nearest allowed
    /// place to its minimum is its least allowed one. There is none from the anchor itself.
    pub fn plain_step(&self) -> Option<Spot> {
        let (pull, all) = (self.anchor_weight_over_distance, self.weight_over_distance);
        let step =
            [0, 1, 2].map(|axis| (self.moment[axis] + pull * self.anchor[axis]) / (all + pull));
        (pull < 1e4 * all).then_some(step)
    }

    /// The step, lengthened by `over_relaxation`. Any factor below 2 still lowers the cost.
    pub fn step(&self, over_relaxation: f32) -> Spot {
        if self.weight_over_distance <= self.anchor_weight_over_distance * 1e-20 {
            return self.anchor;
        }
        let step_scale = over_relaxation / self.weight_over_distance;
        let beyond = [0, 1, 2].map(|axis| self.moment[axis] * step_scale - self.anchor[axis]);
        let length =
            libm::sqrtf(beyond[0] * beyond[0] + beyond[1] * beyond[1] + beyond[2] * beyond[2]);
        let anchor_radius = self.anchor_weight * step_scale;
        if length <= anchor_radius {
            return self.anchor;
        }
        [0, 1, 2].map(|axis| self.anchor[axis] + beyond[axis] * (1.0 - anchor_radius / length))
    }
}
