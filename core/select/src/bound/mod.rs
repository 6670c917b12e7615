//! Lower bounds: Lagrangian relaxation of "each customer is served once", and branching.

mod branching;
mod counted;
mod knapsack;
pub(crate) mod node;
mod relaxation;
pub(crate) mod selection;
pub(crate) mod sifting;
pub(crate) mod tree;
pub(crate) mod volume;
