//! What every stage of a search has in common: it starts from the best design so far, works in
//! bounded steps, and offers what it finds.

mod core_run;
mod incumbent;
mod nested;
mod pipeline;

pub(crate) use core_run::CoreRun;
pub(crate) use incumbent::{Context, Incumbent, Rank};
pub(crate) use nested::{CarryOver, Nested};
pub(crate) use pipeline::{Outcome, Pipeline, Stage, Stepped};
