//! Input that is refused, by this search and by those for routes and networks.

use core::fmt;

/// Why a problem cannot be stated. One that can be stated but has no design ends in a
/// [`Stop`](crate::Stop).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// The list of these is too long or too short.
    Length(&'static str),
    /// This number is out of its range, or is not a number.
    Number(&'static str),
    /// Any other fault, in words.
    Other(&'static str),
}

impl Error {
    /// For bounds on the number of terminals that disagree with each other, or with the sites.
    pub const TERMINALS: Self = Self::Other("no number of terminals lies within the bounds");

    /// Fails with this error, unless a condition `holds`.
    pub fn unless(self, holds: bool) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(self) }
    }

    /// Checks that each of `values`, which have this `name`, is from 0 to `most`.
    pub fn check(
        name: &'static str,
        values: impl IntoIterator<Item = f64>,
        most: f64,
    ) -> Result<(), Self> {
        Self::Number(name).unless(values.into_iter().all(|value| (0.0..=most).contains(&value)))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Length(items) => write!(f, "the number of {items} is wrong"),
            Self::Number(name) => write!(f, "{name} is negative, too large or not a number"),
            Self::Other(fault) => f.write_str(fault),
        }
    }
}

impl core::error::Error for Error {}
