//! Where distances come from.

use alloc::vec::Vec;

/// The way from any place to any other. The places are the stops, and then the sites.
pub trait Distances: Send + Sync {
    /// How many stops and sites there are.
    fn places(&self) -> usize;

    /// One that is infinite, negative or NaN cannot be driven.
    fn distance(&self, from: usize, to: usize) -> f64;

    /// The minutes of the drive, where they do not follow from the vehicle's speed.
    fn minutes(&self, _from: usize, _to: usize) -> Option<f64> {
        None
    }

    /// Whether drives are finite, the same both ways, and keep the triangle inequality. Near stops
    /// are then found without asking for every pair.
    fn is_metric(&self) -> bool {
        false
    }
}

/// Straight lines between points, computed on demand.
#[derive(Clone, Debug, PartialEq)]
pub struct Plane(pub Vec<[f64; 2]>);

impl Distances for Plane {
    fn places(&self) -> usize {
        self.0.len()
    }

    fn distance(&self, from: usize, to: usize) -> f64 {
        let [across, along] = [0, 1].map(|axis| self.0[from][axis] - self.0[to][axis]);
        libm::sqrt(across * across + along * along)
    }

    fn is_metric(&self) -> bool {
        true
    }
}
