//! Limits as a caller states them.

use crate::features::STORED;
use crate::limits::LIMIT_HOOKS;
use crate::problem::ServiceLimits;
use crate::refine::LimitHooks;

const HOOKS: Option<&LimitHooks> = if STORED { Some(&LIMIT_HOOKS) } else { None };

/// Limits that the refinement meets where it can. [`Solver::shortfalls`](crate::Solver::shortfalls)
/// says whether a design does.
///
/// ```
/// # use catchment_core::Limits;
/// let limits = Limits::NONE.max_distance(100.0, 0.95).capacity(2e6);
/// ```
#[derive(Clone, Copy)]
pub struct Limits {
    pub(crate) values: ServiceLimits,
    /// Reached only from here, so that firmware without limits does not link it.
    pub(crate) hooks: Option<&'static LimitHooks>,
}

impl Limits {
    /// No limit.
    pub const NONE: Self = Self { values: ServiceLimits::NONE, hooks: None };

    /// At least `share` of the demand (1 for all) lies within `distance` of its terminal.
    #[must_use]
    pub const fn max_distance(self, distance: f64, share: f64) -> Self {
        Self {
            values: ServiceLimits { distance: Some(distance), share, ..self.values },
            hooks: HOOKS,
        }
    }

    /// Whether a delivery over `distance` is beyond the limit.
    pub fn is_beyond(&self, distance: f64) -> bool {
        self.values.is_beyond(distance)
    }

    /// No terminal serves more than `capacity`. A customer is served by one terminal.
    #[must_use]
    pub const fn capacity(self, capacity: f64) -> Self {
        Self { values: ServiceLimits { capacity: Some(capacity), ..self.values }, hooks: HOOKS }
    }
}
