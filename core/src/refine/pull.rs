//! The Weiszfeld step: where a terminal's customers and its depot pull it.
//!
//! Each distance is bounded from above by a parabola that touches it at the terminal, and the
//! terminal moves down the sum of these. The one place that pulls hardest, the *anchor*, keeps
//! its exact cone. That is the Vardi–Zhang rule when the terminal stands on it, and it lets a
//! terminal land on a large town in one step and not in the limit.

use super::block::Spot;
use crate::storage::record;

/// A distance is at least this when it divides.
pub(crate) const TINY: f32 = 1e-9;

record! {
    /// What a terminal serves in a window, as shares of the total demand.
    struct Pull {
        demand: f64,
        /// Demand × distance, or the outbound cost in the same unit.
        paid: f64,
        /// Σ weight / distance, without the anchor.
        stiffness: f32,
        /// Σ offset × weight / distance, without the anchor.
        moment: [f32; 3],
        /// From the terminal to the anchor.
        anchor: [f32; 3],
        anchor_weight: f32,
        anchor_stiffness: f32,
        /// Only a place stiffer than this is tried as the anchor.
        bar: f32,
    }
}

impl Pull {
    /// Empties the sums. A place that was slight beside the last ones cannot be the anchor.
    pub fn cleared(&self) -> Self {
        Self { bar: 0.125 * self.stiffness, ..Self::default() }
    }

    /// Adds one place, which lies `offset` from the terminal.
    #[inline]
    pub fn add(&mut self, mut offset: Spot, mut weight: f32, mut stiffness: f32) {
        if offset == self.anchor {
            self.anchor_weight += weight;
            self.anchor_stiffness += stiffness;
            return;
        }
        if stiffness > self.anchor_stiffness {
            core::mem::swap(&mut self.anchor, &mut offset);
            core::mem::swap(&mut self.anchor_weight, &mut weight);
            core::mem::swap(&mut self.anchor_stiffness, &mut stiffness);
        }
        self.stiffness += stiffness;
        for (moment, part) in self.moment.iter_mut().zip(offset) {
            *moment += stiffness * part;
        }
    }

    /// The move, made `boldness` times as long. Any boldness below 2 still lowers the cost.
    pub fn step(&self, boldness: f32) -> Spot {
        if self.stiffness <= self.anchor_stiffness * 1e-20 {
            return self.anchor;
        }
        let give = boldness / self.stiffness;
        let beyond = [0, 1, 2].map(|axis| self.moment[axis] * give - self.anchor[axis]);
        let length =
            libm::sqrtf(beyond[0] * beyond[0] + beyond[1] * beyond[1] + beyond[2] * beyond[2]);
        let hold = self.anchor_weight * give;
        if length <= hold {
            return self.anchor;
        }
        [0, 1, 2].map(|axis| self.anchor[axis] + beyond[axis] * (1.0 - hold / length))
    }
}
