//! Questions that take several runs to answer.

mod alternatives;
mod batch;
mod compare;
mod model;
mod paper;
mod reach;
mod robust;
mod routes;
mod score;
mod sweep;

pub use alternatives::alternatives;
pub use compare::{Robust, Scenario, ScenarioRow, Scenarios, compare};
pub use model::model;
pub use paper::Experiments;
pub use reach::check_reach;
pub use routes::routes;
pub use score::{Comparison, Part, ScoreError, Scored, present_sites, score};
pub use sweep::{RangeError, Sweep, SweepRow, parse_range};
