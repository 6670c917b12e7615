//! Heuristics: they find solutions of a model, and prove nothing.

mod assignment;
mod capacitated;
pub(crate) mod local;
mod movable;
pub(crate) mod rounding;
mod swap;
mod weighting;
