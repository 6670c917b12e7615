//! The Lagrangian bound, and the branching on facilities that raises it.

mod ascent;
mod knapsack;
mod multipliers;
mod relaxation;
mod selection;
mod tree;

pub(crate) use ascent::Ascent;
pub(crate) use knapsack::{Item, Knapsack, Market, Shortlist};
pub(crate) use relaxation::Relaxation;
pub(crate) use tree::{Node, Tree};
