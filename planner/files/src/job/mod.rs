//! From an opened input to designs and their files, for the commands and for Python.

mod design;
mod observer;
mod score;
mod sweep;

pub use design::{Design, solve};
pub use observer::{Observer, activity};
pub use score::{Scored, score};
pub use sweep::{Swept, sweep};
