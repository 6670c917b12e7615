//! Limits on how far and how much a terminal serves.

use crate::refine::limits::{ENFORCER, Enforcer};

/// A limit may be passed by this share of itself, which is rounding.
pub(crate) const ROUNDING: f64 = 1e-9;

/// Limits that the refinement meets where it can. [`Solver::shortfalls`](crate::Solver::shortfalls)
/// says whether a design does.
///
/// ```
/// # use catchment_core::Limits;
/// let limits = Limits::NONE.max_distance(100.0, 0.95).capacity(2e6);
/// ```
#[derive(Clone, Copy)]
pub struct Limits {
    pub(crate) distance: Option<f64>,
    pub(crate) share: f64,
    pub(crate) capacity: Option<f64>,
    /// Reached only from here, so that firmware without limits does not link it.
    pub(crate) enforcer: Option<&'static Enforcer>,
}

impl Limits {
    /// No limit.
    pub const NONE: Self = Self { distance: None, share: 1.0, capacity: None, enforcer: None };

    /// At least `share` of the demand (1 for all) lies within `distance` of its terminal.
    #[must_use]
    pub const fn max_distance(self, distance: f64, share: f64) -> Self {
        Self { distance: Some(distance), share, enforcer: Some(&ENFORCER), ..self }
    }

    /// Whether a delivery over `distance` is beyond the limit.
    pub fn is_beyond(&self, distance: f64) -> bool {
        self.enforcer().is_some()
            && self.distance.is_some_and(|limit| distance > limit * (1.0 + ROUNDING))
    }

    /// No terminal serves more than `capacity`. A customer is served by one terminal.
    #[must_use]
    pub const fn capacity(self, capacity: f64) -> Self {
        Self { capacity: Some(capacity), enforcer: Some(&ENFORCER), ..self }
    }
}
