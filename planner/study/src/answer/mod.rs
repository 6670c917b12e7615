//! Everything that is reported about a design, in the user's own terms. As JSON it is `--json`.

mod bound;
mod coverage;
mod names;
mod network;
mod objective;
mod remedies;
mod roads;
mod rows;
mod summary;
mod towns;
mod unmet;
mod warnings;

pub use bound::{CheaperDesign, bound_notes};
pub use coverage::{Band, Coverage};
pub use names::terminal_names;
pub use network::{DepotRow, LegRow, PeriodRow, RouteFigures, ServiceRow, depot_name};
pub use objective::{Gap, ObjectiveValue};
pub use roads::{Moved, RoadFigures};
pub use rows::{Place, TerminalRow, Without};
pub(crate) use summary::FORMAT;
pub use summary::{Alternative, Answer, Partition, Served, percent_above};
pub use towns::prepare_names;
pub use unmet::Unmet;
