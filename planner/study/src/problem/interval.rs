//! Interval arithmetic: numbers below and above all that a formula gives over a range of its
//! variables. Each result is widened by more than the error of libm.

use std::f64::consts::PI;

const WIDENING: f64 = 1.0 / (1u64 << 48) as f64;

/// Its ends are finite, or else both are NaN: nothing is known, and the value may be no number.
#[derive(Clone, Copy, Debug)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    const UNKNOWN: Self = Self { low: f64::NAN, high: f64::NAN };

    pub fn point(value: f64) -> Self {
        if value.is_finite() { Self { low: value, high: value } } else { Self::UNKNOWN }
    }

    /// One that holds every one of `values`, and their rounding errors.
    pub fn around<const N: usize>(values: [f64; N]) -> Self {
        let low = values.into_iter().fold(f64::MAX, f64::min);
        let high = values.into_iter().fold(f64::MIN, f64::max);
        let (low, high) = (low - low.abs() * WIDENING, high + high.abs() * WIDENING);
        let finite = values.iter().chain([&low, &high]).all(|value| value.is_finite());
        if finite { Self { low, high } } else { Self::UNKNOWN }
    }

    fn is_known(self) -> bool {
        !self.low.is_nan()
    }

    fn holds_zero(self) -> bool {
        self.low <= 0.0 && 0.0 <= self.high
    }

    /// The image under a function that never rises, or never falls.
    pub(super) fn monotone(self, function: fn(f64) -> f64) -> Self {
        Self::around([function(self.low), function(self.high)])
    }

    /// The image under a function that is least and greatest at corners, as is one that is monotone
    /// in each argument, whatever the other.
    pub(super) fn corners(self, other: Self, function: fn(f64, f64) -> f64) -> Self {
        let pairs = [self.low, self.high].map(|a| [other.low, other.high].map(|b| function(a, b)));
        let [[a, b], [c, d]] = pairs;
        if self.is_known() && other.is_known() { Self::around([a, b, c, d]) } else { Self::UNKNOWN }
    }

    pub(super) fn abs(self) -> Self {
        let ends = self.monotone(f64::abs);
        if self.holds_zero() { Self::around([0.0, ends.high]) } else { ends }
    }

    pub(super) fn over(self, other: Self) -> Self {
        if other.holds_zero() { Self::UNKNOWN } else { self.corners(other, |a, b| a / b) }
    }

    pub(super) fn pow(self, exponent: Self) -> Self {
        let whole = exponent.low == exponent.high && exponent.low.fract() == 0.0;
        let ends = self.corners(exponent, libm::pow);
        match self.low >= 0.0 {
            true => ends,
            false if !whole => Self::UNKNOWN,
            false if self.high < 0.0 => ends,
            false => Self::around([ends.low, ends.high, libm::pow(0.0, exponent.low)]),
        }
    }

    /// By Taylor's theorem about the middle, for a function whose second derivative is at most 1.
    fn wave(self, function: fn(f64) -> f64, slope: fn(f64) -> f64) -> Self {
        let middle = (self.low + self.high) / 2.0;
        let radius = (self.high - self.low) / 2.0 + middle.abs() * WIDENING;
        let change = radius * (slope(middle).abs() + radius / 2.0) + WIDENING;
        Self::around([-change, change].map(|change| (function(middle) + change).clamp(-1.0, 1.0)))
    }

    pub(super) fn sin(self) -> Self {
        self.wave(libm::sin, libm::cos)
    }

    pub(super) fn cos(self) -> Self {
        self.wave(libm::cos, libm::sin)
    }

    pub(super) fn atan2(self, x: Self) -> Self {
        let off_the_cut = x.low > 0.0 || self.low > 0.0 || self.high < 0.0;
        if off_the_cut || !(self.is_known() && x.is_known()) {
            self.corners(x, libm::atan2)
        } else {
            Self::around([-PI, PI])
        }
    }
}
