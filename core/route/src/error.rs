//! Input that is refused, and problems that have no design.

use core::fmt;

/// Why there is no design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// There are no stops or no sites.
    Empty,
    /// The distances are for another number of places, or for more than 2³⁰.
    Shape,
    /// An entry of a table is negative or NaN.
    Distance {
        /// The entry's row.
        from: usize,
        /// The entry's column.
        to: usize,
    },
    /// This stop's demand is negative, NaN, above 10¹⁰⁰, or more than 2³¹ loads.
    Demand(usize),
    /// A term of this site is negative or NaN, or a cost above 10¹⁰⁰.
    Site(usize),
    /// The vehicle's term of this name is out of range.
    Vehicle(&'static str),
    /// The bounds on the number of terminals disagree with each other or with the sites.
    Terminals,
    /// The effort is not a positive, finite number.
    Effort,
    /// The start names this site, which does not exist.
    Start(usize),
    /// No vehicle can drive from a site to this stop and back within a shift.
    OutOfReach(usize),
    /// This stop has more demand than any site in its reach can hold.
    TooLarge(usize),
    /// The largest sites, as many as may open, cannot hold the demand.
    Capacity,
    /// It is proved that shifts, capacities and the number of terminals cannot all be kept.
    Terms,
    /// No design was found, and there may be one.
    NoneFound,
    /// A total is too large for an `f64`.
    Overflow,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => write!(f, "there must be at least one stop and one site"),
            Self::Shape => write!(f, "the distances do not match the stops and sites"),
            Self::Distance { from, to } => {
                write!(f, "the way from place {from} to place {to} must be 0 or more")
            }
            Self::Demand(at) => write!(f, "the demand of stop {at} is out of range"),
            Self::Site(at) => write!(f, "a cost or the capacity of site {at} is out of range"),
            Self::Vehicle(term) => write!(f, "the vehicle's {term} is out of range"),
            Self::Terminals => write!(f, "no number of terminals lies within the bounds"),
            Self::Effort => write!(f, "the effort must be above 0"),
            Self::Start(at) => write!(f, "the start names site {at}, which does not exist"),
            Self::OutOfReach(at) => write!(f, "no route can reach stop {at} and return in a shift"),
            Self::TooLarge(at) => write!(f, "no site in reach of stop {at} can hold its demand"),
            Self::Capacity => write!(f, "the sites that may open cannot hold the demand"),
            Self::Terms => write!(f, "the terminals that may open cannot serve every stop"),
            Self::NoneFound => write!(f, "no design was found, though there may be one"),
            Self::Overflow => write!(f, "the costs are too large to add up"),
        }
    }
}

impl core::error::Error for Error {}
