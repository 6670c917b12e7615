//! Input that is refused.

use core::fmt;

/// Why a problem cannot be stated. One that can be stated but has no design ends in a
/// [`Stop`](crate::Stop).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// There are no customers or no sites.
    Empty,
    /// The distances are for other numbers of customers and sites, or for more than 2³¹.
    Shape,
    /// A distance in a table is negative or NaN.
    Distance {
        /// The pair's customer.
        customer: usize,
        /// The pair's site.
        site: usize,
    },
    /// This customer's demand is negative or not finite.
    Demand(usize),
    /// A term of this site is negative or NaN, or infinite where it is not a capacity.
    Site(usize),
    /// The outbound rate is negative or not finite.
    Outbound,
    /// `min_terminals` is above `max_terminals`, or that is zero.
    Terminals,
    /// `max_distance` is negative or NaN, or is missing where coverage is the objective.
    MaxDistance,
    /// `max_distance_share` is not from 0 to 1.
    Share,
    /// The effort is not a positive, finite number.
    Effort,
    /// The start names this site, which does not exist.
    Start(usize),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => write!(f, "there must be at least one customer and one site"),
            Self::Shape => write!(f, "the distances do not match the customers and sites"),
            Self::Distance { customer, site } => {
                write!(f, "the distance from site {site} to customer {customer} must be 0 or more")
            }
            Self::Demand(at) => write!(f, "the demand of customer {at} must be 0 or more"),
            Self::Site(at) => write!(f, "the costs and limits of site {at} must be 0 or more"),
            Self::Outbound => write!(f, "the outbound rate must be 0 or more"),
            Self::Terminals => write!(f, "no number of terminals lies within the bounds"),
            Self::MaxDistance => write!(f, "max_distance must be given, and be 0 or more"),
            Self::Share => write!(f, "max_distance_share must be from 0 to 1"),
            Self::Effort => write!(f, "the effort must be above 0"),
            Self::Start(at) => write!(f, "the start names site {at}, which does not exist"),
        }
    }
}

impl core::error::Error for Error {}
