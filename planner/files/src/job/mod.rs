//! From an opened input to designs and their files, for the commands and for Python.

mod compare;
mod design;
mod found;
mod observer;
mod score;
mod sweep;

pub use compare::{Compared, compare, open_scenarios};
pub use design::{Design, solve, write_model};
pub use found::Found;
pub use observer::{Observer, activity};
pub use score::{Scored, present_sites, score};
pub use sweep::{Swept, sweep};
