//! Proves a bound on the cost of every design, where terminals may stand anywhere in a region.
//!
//! `search` looks for a price for each customer, by any means. `proof` takes the problem and those
//! prices, and alone computes the bound, which holds whatever they are. [`Prover`] alternates the
//! two. `docs/method.md` has the argument.

mod problem;
mod proof;
mod prover;
mod search;
#[cfg(test)]
mod tests;
mod tuning;

pub use problem::{Demand, Density, Metric, Place, Problem, Rates, Start};
pub use proof::{Floor, floor};
pub use prover::Prover;
