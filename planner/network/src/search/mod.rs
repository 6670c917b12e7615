//! The search for plans: branch and bound on facilities, and annealing from its designs.

mod annealing;
mod branching;
mod leaf;
mod moves;

mod pool;
mod repair;

pub(crate) use annealing::Annealing;
pub(crate) use branching::Branching;
pub(crate) use leaf::Leaf;

pub(crate) use pool::Pool;
pub(crate) use repair::repair;
