//! Refines a design in the least memory, by iterated local search.
//!
//! A trial copies the design, changes it by one move, and descends by locate-allocate steps. It
//! replaces the design only if its true cost is lower, so the design never gets dearer. No sample
//! is stored: each pass walks the grid or the customers afresh, a few places in each step.

mod context;
mod locate;
mod moves;
mod pass;
mod search;
mod sums;

pub(crate) use context::FrugalContext;
pub(crate) use search::FrugalSearch;
