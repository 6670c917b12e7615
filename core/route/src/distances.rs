//! Where distances come from.

use alloc::vec::Vec;

use crate::error::Error;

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

/// Every distance, held in memory.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    places: usize,
    distances: Vec<f64>,
    minutes: Option<Vec<f64>>,
}

impl Table {
    /// A pair is at `from * places + to`. Infinity marks one that cannot be driven.
    pub fn new(
        places: usize,
        distances: Vec<f64>,
        minutes: Option<Vec<f64>>,
    ) -> Result<Self, Error> {
        for values in [Some(&distances), minutes.as_ref()].into_iter().flatten() {
            if places.checked_mul(places) != Some(values.len()) {
                return Err(Error::Shape);
            }
            if let Some(at) = values.iter().position(|value| value.is_nan() || *value < 0.0) {
                return Err(Error::Distance { from: at / places, to: at % places });
            }
        }
        Ok(Self { places, distances, minutes })
    }
}

impl Distances for Table {
    fn places(&self) -> usize {
        self.places
    }

    fn distance(&self, from: usize, to: usize) -> f64 {
        self.distances[from * self.places + to]
    }

    fn minutes(&self, from: usize, to: usize) -> Option<f64> {
        self.minutes.as_ref().map(|minutes| minutes[from * self.places + to])
    }
}
