//! A run: the steps and edits that lead to a design, which can be saved, replayed and taken back.

mod history;
mod proving;
mod record;
mod replay;
mod script;
mod session;
mod stepping;

pub use record::{FORMAT, Record, SavedRun};
pub use replay::{Difference, Reopened};
pub use script::{Checkpoint, Recorded, Script};
pub use session::{Playback, Recipe, Session, SessionError};
pub use stepping::Run;
