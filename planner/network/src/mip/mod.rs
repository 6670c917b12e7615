//! The mixed-integer program: its statement, its solution by microlp, and its MPS file.

mod branch;
mod formulation;
mod mps;
mod program;

pub(crate) use branch::BranchAndBound;
pub(crate) use formulation::{Choices, Formulation};
pub use mps::write_mps;
pub(crate) use program::Program;
