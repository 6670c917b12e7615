//! Snapshots along a run, so that going back takes only the steps since the last of them.
//!
//! The clock decides only where they are taken, so it changes no design.

use std::time::{Duration, Instant};

use crate::engine::{Place, Run, Script, Stage};

/// The work between two snapshots, which is well under a frame.
const SPACING: Duration = Duration::from_millis(15);
/// Past this, every other snapshot is dropped and the spacing doubles.
const MOST_BYTES: usize = 64 << 20;

/// The earlier states of one run.
pub(super) struct History {
    marks: Vec<Place>,
    spacing: Duration,
    /// The work since the last mark, and the stage there. Each stage begins with one.
    worked: Duration,
    stage: Option<Stage>,
}

impl Default for History {
    fn default() -> Self {
        Self { marks: Vec::new(), spacing: SPACING, worked: Duration::ZERO, stage: None }
    }
}

impl History {
    /// Does `work` on `run`, after a snapshot if one is due.
    pub fn before<R>(&mut self, run: &mut Run, work: impl FnOnce(&mut Run) -> R) -> R {
        let stage = Some(run.status().stage);
        let is_due =
            std::mem::replace(&mut self.stage, stage) != stage || self.worked >= self.spacing;
        if is_due && run.stored_digest.is_none() {
            self.mark(run);
        }
        let (began, result) = (Instant::now(), work(run));
        self.worked += began.elapsed();
        result
    }

    fn mark(&mut self, run: &mut Run) {
        self.worked = Duration::ZERO;
        let Some(mark) = run.snapshot(MOST_BYTES / 2) else { return };
        if (self.marks.len() + 1) * mark.bytes() > MOST_BYTES {
            self.marks = self.marks.drain(..).step_by(2).collect();
            self.spacing *= 2;
        }
        self.marks.push(mark);
    }

    /// Takes `run` to its latest known state that is a beginning of `script`, if there is one.
    pub fn rewind(&mut self, run: &mut Run, script: &Script) -> bool {
        if run.script() == script || run.stored_digest.is_none() && run.script().begins(script) {
            return true;
        }
        let Some(last) = self.marks.iter().rposition(|it| it.script.begins(script)) else {
            return false;
        };
        self.marks.truncate(last + 1);
        run.rewind(&self.marks[last]);
        (self.worked, self.stage) = (Duration::ZERO, Some(run.status().stage));
        true
    }
}
