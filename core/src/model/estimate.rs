//! The results of the continuum approximation.

/// What the continuum approximation predicts. It is an estimate, and no bound.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Estimate {
    /// N* = ∫ 1/A*.
    pub terminals: f64,
    /// Z_C*.
    pub cost: f64,
    /// The total demand.
    pub demand: f64,
    /// The area of the region.
    pub area: f64,
}

impl Estimate {
    pub(crate) fn of_area(area: f64) -> Self {
        Self { terminals: 0.0, cost: 0.0, demand: 0.0, area }
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Ideal {
    /// The cost per terminal, plus the multiplier that brings N* to a given number.
    pub price: f64,
    /// Scales A* where no price can reach that number.
    pub scale: f64,
    /// A* is nearly the same everywhere.
    pub even: bool,
}
