//! What a row says of its place, and what the gazetteer makes of it.

use crate::Position;

/// The cells of one row, as typed. Any may be empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Query<'a> {
    pub postal: &'a str,
    pub town: &'a str,
    pub address: &'a str,
    /// A state, province, prefecture or county.
    pub state: &'a str,
    pub country: &'a str,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Found {
    pub at: Position,
    pub precision: Precision,
    pub doubt: Option<Doubt>,
    /// What the row was taken for: `Springfield, Missouri`, or a postal code.
    pub label: String,
    /// The ISO code of its country.
    pub country: &'static str,
    /// How likely this reading is beside others: the people who live there, times a factor for each
    /// other cell that agrees.
    pub(super) weight: f64,
}

impl Found {
    /// The same with `doubt`, unless it has a graver one.
    pub(super) fn doubted(self, doubt: Doubt) -> Self {
        Self { doubt: self.doubt.max(Some(doubt)), ..self }
    }
}

/// What a position is the centre of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precision {
    PostalCode,
    /// The codes that begin alike, such as a British outward code.
    PostalDistrict,
    Town,
    State,
    Country,
}

/// Why a position may be wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    /// Other towns have the name, but all are far smaller.
    SmallerNamesakes,
    /// A part of the row is not known, and the rest was taken.
    UnknownPart,
    /// Several places fit, and the largest was taken.
    Ambiguous,
    /// The code is unknown, and one that begins alike was taken.
    UnknownCode,
    /// The town lies far from the postal code, which was taken.
    TownElsewhere,
    /// The row's state or county does not hold the place.
    OtherState,
    /// The table's country has no such place, and another has.
    Abroad,
}

/// The great-circle distance.
pub(super) fn km(a: Position, b: Position) -> f64 {
    let half_sine = |axis: usize| libm::sin((a[axis] - b[axis]).to_radians() / 2.0);
    let (across, up) = (half_sine(0), half_sine(1));
    let narrowing = libm::cos(a[1].to_radians()) * libm::cos(b[1].to_radians());
    12_742.0 * libm::asin(libm::sqrt(up * up + narrowing * across * across).min(1.0))
}
