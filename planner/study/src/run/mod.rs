//! A run: the steps and edits that lead to a design, which can be saved, replayed and taken back.

mod history;
mod proving;
mod record;
mod replay;
mod session;
mod stepping;

pub use record::{FORMAT, Record, SavedRun};
pub use replay::{Difference, Reopened};
pub use session::{Playback, Recipe, Session, SessionError};

pub use crate::engine::{Checkpoint, Recorded, Run, Script};
