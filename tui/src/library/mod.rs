//! The stable Rust interface. Its types are its own, so that the internal crates may change.

mod answer;
mod options;
mod study;

pub use answer::{Answer, Bound, Cost, Flow, Route, Shipment, Terminal};
pub use options::{Objective, Options};
pub use study::{Comparison, Design, Error, Study, Sweep};
