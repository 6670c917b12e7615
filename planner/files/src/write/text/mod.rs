//! Results for a terminal.

mod comparison;
mod design;
mod experiments;
mod lines;
mod sweep;

pub use comparison::{comparison, scenarios};
pub use design::design;
pub use experiments::experiments;
pub use lines::{cut, wrap};
pub use sweep::sweep;
