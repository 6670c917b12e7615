//! Input that is refused, and problems that have no design.

use core::fmt;

use catchment_select::{self as select, Cause};

/// Why there is no design.
#[derive(Clone, Debug, PartialEq)]
pub enum Error {
    /// The input states no problem.
    Invalid(select::Error),
    /// It is proved that there is none. A stop is out of reach if no vehicle can drive to it from a
    /// site and back within a shift.
    Impossible(Cause),
    /// No design was found, and there may be one.
    NoneFound,
}

impl From<select::Error> for Error {
    fn from(error: select::Error) -> Self {
        Self::Invalid(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(error) => error.fmt(f),
            Self::Impossible(_) => write!(f, "the terminals that may open cannot serve every stop"),
            Self::NoneFound => write!(f, "no design was found, though there may be one"),
        }
    }
}

impl core::error::Error for Error {}
