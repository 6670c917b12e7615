//! The core's solver, which sites terminals anywhere, in the study's terms.

mod input;
mod output;
mod solver;

pub(crate) use solver::{CoreCopy, CoreSolver};
