//! Why a problem is refused, and the checks of single values.

/// Products of a few coordinates, weights and costs within these limits cannot overflow.
pub const MAX_COORDINATE: f64 = 1e15;
pub const MAX_VALUE: f64 = 1e60;

/// Why a problem cannot be solved as it stands.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{key}` {fault}")]
pub struct ProblemError {
    /// The key of the problem file that is at fault, such as `cost.outbound`.
    pub key: &'static str,
    /// What is wrong and how to mend it, worded to follow the key.
    pub fault: String,
}

pub(super) type Checked = Result<(), ProblemError>;

impl ProblemError {
    pub(crate) fn new(key: &'static str, fault: impl Into<String>) -> Self {
        Self { key, fault: fault.into() }
    }

    pub(super) fn region_without_area() -> Self {
        Self::new(
            "region",
            "has no area; give a polygon of three or more corners that are not on one line",
        )
    }
}

pub(super) fn require(holds: bool, key: &'static str, fault: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(ProblemError::new(key, fault())) }
}

pub(super) fn not_negative(key: &'static str, value: f64) -> Checked {
    require(value >= 0.0 || value.is_nan(), key, || {
        format!("is negative ({value}); give zero or more")
    })?;
    require(value <= MAX_VALUE, key, || {
        format!("is {value:e}; give a finite number up to {MAX_VALUE:e}")
    })
}

pub(super) fn positive(key: &'static str, value: f64) -> Checked {
    require(value > 0.0 || value.is_nan(), key, || {
        format!("is {value}; give a number above zero")
    })?;
    not_negative(key, value)
}
