//! Requests go to the worker, and events come to the screen's thread.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use catchment_geo::Position;
use ratatui::crossterm::event;

use super::{Scene, Snapshot, Swept, View};
use crate::failure::Failure;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Request {
    Open(PathBuf),
    /// The map shows this now.
    Look(View),
    /// The last snapshot has been drawn, so that another is worth making.
    Drawn,
    RunOrPause,
    Go(Goal),
    Speed(Speed),
    Back,
    Restart,
    Undo,
    Edit(Edit),
    Seed(u64),
    /// Starts again with this many terminals, or with as many as the problem asks.
    Count(Option<u32>),
    /// Starts again with this many more terminals than there are.
    CountBy(i32),
    /// Starts again without the site of this terminal.
    Ban(u32),
    NextScenario,
    /// Takes up the next best set of sites.
    NextAlternative,
    Sweep(RangeInclusive<u32>),
    EndSweep,
    /// Takes up the sweep's design of this many terminals.
    Adopt(u32),
    /// Proves a bound once the run has ended, or stops the proof that is going on.
    Bound,
    /// Takes up the cheaper design that the proof came upon.
    TakeCheaper,
    /// Asks how nearly the design meets the conditions of the theorem.
    Examine(bool),
    Write(Writing),
    /// Asks for a last snapshot.
    Close,
}

/// How far to go, at full speed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Goal {
    Steps(u32),
    EndOfStage,
    End,
}

/// A change by hand. Places are in the plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Edit {
    ScaleK(f64),
    SwitchAutoK,
    Move(u32, Position),
    Add(Position),
    Remove(u32),
    SwitchPin(u32),
    Refine,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Writing {
    pub path: PathBuf,
    /// A folder of every result, and not the run alone.
    pub all: bool,
    /// The user has agreed to replace what is there.
    pub replace: bool,
}

/// The pace of a run that is being watched, as a power of two.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Speed(i8);

impl Speed {
    pub fn changed(self, by: i8) -> Self {
        Self((self.0 + by).clamp(-4, 5))
    }

    pub fn factor(self) -> f64 {
        libm::exp2(self.0.into())
    }

    pub fn label(self) -> String {
        match self.0 {
            ..0 => format!("1/{}×", 1 << -self.0),
            power => format!("{}×", 1 << power),
        }
    }
}

pub(crate) enum Report {
    /// What became of the input of this name.
    Opened(PathBuf, Result<Arc<Scene>, Failure>),
    Snapshot(Box<Snapshot>),
    Swept(Swept),
    /// Work that the next snapshot ends.
    Busy(String),
    Added(u32),
    Note(String),
    Refused(String),
    Written(Writing, Result<String, String>),
    /// Nothing was written, because something is in the way.
    Occupied(Writing),
    Closed,
}

pub(crate) enum Event {
    Input(event::Event),
    Report(Report),
    /// The terminal has taken a frame.
    Flushed,
    End(Ending),
    /// A signal asks the process to stop for now.
    #[cfg_attr(windows, expect(dead_code, reason = "Windows has no job control"))]
    Suspend,
    /// The process goes on after a stop.
    #[cfg_attr(windows, expect(dead_code, reason = "Windows has no job control"))]
    Resume,
}

/// Why the app ends.
pub(crate) enum Ending {
    Quit,
    /// The user quits without an answer about the unsaved edits.
    Abandoned,
    Failed(Failure),
    /// The terminal is gone.
    HungUp,
    /// A signal asks the process to end.
    Signalled(i32),
    /// A thread has panicked.
    Crashed,
}
