//! Questions that take several runs to answer.

mod paper;
mod routes;
mod score;
mod sweep;

pub use paper::Experiments;
pub use routes::routes;
pub use score::{Comparison, Part, ScoreError, Scored, score};
pub use sweep::{RangeError, Sweep, SweepRow, parse_range};
