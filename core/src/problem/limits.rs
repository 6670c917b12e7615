//! Limits on how far and how much a terminal serves.

use crate::features::STORED;

/// A limit may be passed by this share of itself, which is rounding.
pub(crate) const ROUNDING: f64 = 1e-9;

#[derive(Clone, Copy)]
pub(crate) struct ServiceLimits {
    pub distance: Option<f64>,
    /// The share of the demand that must lie within the distance.
    pub share: f64,
    pub capacity: Option<f64>,
}

impl ServiceLimits {
    pub const NONE: Self = Self { distance: None, share: 1.0, capacity: None };

    pub fn are_set(&self) -> bool {
        self.distance.is_some() || self.capacity.is_some()
    }

    /// As [`Self::are_set`], but known to be false in a build without the stored sample.
    #[inline(always)]
    pub fn apply(&self) -> bool {
        STORED && self.are_set()
    }

    pub fn is_beyond(&self, distance: f64) -> bool {
        STORED && self.distance.is_some_and(|limit| distance > limit * (1.0 + ROUNDING))
    }
}
