//! The one steppable solver, which the screen, the commands, C and firmware all drive.

mod digest;
mod disks;
mod edit;
mod frugal;
mod layout;
mod places;
mod price;
mod proof;
mod read;
mod refine;
mod restore;
mod results;
mod shortfall;
mod snapshot;
mod start;
mod state;
mod step;

pub use layout::words_needed;
pub use proof::Proof;
pub use results::{Progress, Service, Stage, Stop, Terminal};
pub use shortfall::{Limit, Shortfall};
pub use snapshot::Snapshot;
pub use start::Start;
pub use state::Solver;
