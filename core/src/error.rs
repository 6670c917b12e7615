//! Why a problem or an edit is refused.

use core::fmt;

/// Why a problem cannot be solved as it stands.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// The storage is too small.
    #[non_exhaustive]
    Storage {
        /// The words that are needed.
        words: u64,
    },
    /// A number is not finite, or is out of its range.
    #[non_exhaustive]
    Invalid {
        /// The field that holds it.
        name: &'static str,
        /// What it must be.
        must_be: &'static str,
    },
    /// The region has no area.
    EmptyRegion,
    /// The density is negative or not finite somewhere in the region.
    #[non_exhaustive]
    Density {
        /// One such place.
        at: [f64; 2],
    },
    /// The given influence area is not a positive number somewhere in the region.
    #[non_exhaustive]
    InfluenceArea {
        /// One such place.
        at: [f64; 2],
    },
    /// The total demand is zero.
    NoDemand,
    /// There is an inbound cost, but no depot.
    NoDepot,
    /// A cost is not finite.
    Cost,
    /// Every further terminal lowers the cost, so no number of them is best.
    Unbounded,
    /// The problem asks for more than [`MAX_TERMINALS`].
    TooManyTerminals,
    /// The region and the exclusion zones leave nowhere to stand.
    NoRoom,
    /// There are fewer existing sites and usable candidates than terminals.
    #[non_exhaustive]
    TooFewSites {
        /// The sites that there are.
        sites: u32,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Storage { words } => write!(f, "the storage must hold {words} words"),
            Self::Invalid { name, must_be } => write!(f, "{name} must be {must_be}"),
            Self::EmptyRegion => f.write_str("the region has no area"),
            Self::Density { at: [x, y] } => {
                write!(f, "the density is negative or not finite at ({x}, {y})")
            }
            Self::InfluenceArea { at: [x, y] } => {
                write!(f, "the influence area is not a positive number at ({x}, {y})")
            }
            Self::NoDemand => f.write_str("there is no demand: the total is zero"),
            Self::NoDepot => f.write_str("there is an inbound cost, but no depot"),
            Self::Cost => f.write_str("the cost is not a finite number"),
            Self::Unbounded => {
                f.write_str("every further terminal lowers the cost, so no number is best")
            }
            Self::TooManyTerminals => {
                write!(f, "the problem asks for more than {MAX_TERMINALS} terminals")
            }
            Self::NoRoom => f.write_str("the exclusion zones leave nowhere to stand"),
            Self::TooFewSites { sites } => {
                write!(f, "there are more terminals than the {sites} sites where one may stand")
            }
        }
    }
}

impl core::error::Error for Error {}

/// Why a design cannot be changed as asked. The solver is left as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditError {
    /// A number is not finite, or is out of its range.
    Invalid,
    /// No terminal has that index.
    NoSuchTerminal,
    /// An existing terminal stays open where it is.
    Existing,
    /// The last terminal cannot be removed.
    LastTerminal,
    /// There is no storage, or no free candidate, for another terminal.
    Full,
}

impl fmt::Display for EditError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Invalid => "the value is out of range",
            Self::NoSuchTerminal => "there is no such terminal",
            Self::Existing => "an existing terminal stays where it is",
            Self::LastTerminal => "the last terminal cannot be removed",
            Self::Full => "there is no room for another terminal",
        })
    }
}

impl core::error::Error for EditError {}

pub(crate) fn require(holds: bool, name: &'static str, must_be: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Invalid { name, must_be }) }
}

/// The most terminals in one design.
pub const MAX_TERMINALS: u32 = 250_000;

/// No magnitude exceeds this, so that a product of four stays finite.
pub(crate) const HUGE: f64 = 1e60;

pub(crate) fn non_negative(name: &'static str, value: f64) -> Result<(), Error> {
    require((0.0..=HUGE).contains(&value), name, "a number from 0 to 1e60")
}

pub(crate) fn positive(name: &'static str, value: f64) -> Result<(), Error> {
    require((1.0 / HUGE..=HUGE).contains(&value), name, "a number from 1e-60 to 1e60")
}
