//! The public [`Problem`], [`Demand`] and [`Limits`].
//!
//! Their constructors hold the only pointers to the smoothing of customers and to the search under
//! limits, so the linker drops either from a program that does not ask for it.

mod check;
mod demand;
mod limits;
mod problem;

pub(crate) use check::check_input;
pub use demand::Demand;
pub use limits::Limits;
pub use problem::Problem;
