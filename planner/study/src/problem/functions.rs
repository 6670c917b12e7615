//! The functions and operators of a formula, each on numbers and on intervals.

use super::interval::Interval;

#[derive(Clone, Copy, Debug)]
pub(super) struct Unary(pub fn(f64) -> f64, pub fn(Interval) -> Interval);

#[derive(Clone, Copy, Debug)]
pub(super) struct Binary(pub fn(f64, f64) -> f64, pub fn(Interval, Interval) -> Interval);

macro_rules! monotone {
    ($function:expr) => {
        Unary($function, |range| range.monotone($function))
    };
}

macro_rules! at_corners {
    ($function:expr) => {
        Binary($function, |a, b| a.corners(b, $function))
    };
}

pub(super) const NEGATE: Unary = monotone!(|value| -value);
pub(super) const SQUARE: Unary =
    Unary(|value| value * value, |range| range.abs().monotone(|value| value * value));
pub(super) const ROOT: Unary = monotone!(libm::sqrt);
pub(super) const INVERSE_ROOT: Unary = monotone!(|value| 1.0 / libm::sqrt(value));
pub(super) const ADD: Binary = at_corners!(|a, b| a + b);
pub(super) const SUBTRACT: Binary = at_corners!(|a, b| a - b);
pub(super) const MULTIPLY: Binary = at_corners!(|a, b| a * b);
pub(super) const DIVIDE: Binary = Binary(|a, b| a / b, Interval::over);
pub(super) const POWER: Binary = Binary(libm::pow, Interval::pow);

pub(super) const UNARY: [(&str, Unary); 13] = [
    ("sqrt", ROOT),
    ("exp", monotone!(libm::exp)),
    ("ln", monotone!(libm::log)),
    ("log", monotone!(libm::log)),
    ("log10", monotone!(libm::log10)),
    ("abs", Unary(libm::fabs, Interval::abs)),
    ("floor", monotone!(libm::floor)),
    ("ceil", monotone!(libm::ceil)),
    ("sin", Unary(libm::sin, Interval::sin)),
    ("cos", Unary(libm::cos, Interval::cos)),
    ("tan", Unary(libm::tan, |range| range.sin().over(range.cos()))),
    ("atan", monotone!(libm::atan)),
    ("tanh", monotone!(libm::tanh)),
];

pub(super) const BINARY: [(&str, Binary); 5] = [
    ("min", at_corners!(libm::fmin)),
    ("max", at_corners!(libm::fmax)),
    ("pow", POWER),
    ("hypot", Binary(libm::hypot, |a, b| a.abs().corners(b.abs(), libm::hypot))),
    ("atan2", Binary(libm::atan2, Interval::atan2)),
];
