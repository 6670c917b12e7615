//! Snapshots along a run, so that going back takes only the steps since the last of them.
//!
//! The clock decides only where they are taken, so it changes no design.

use std::time::{Duration, Instant};

use super::script::Script;
use super::stepping::Run;
use crate::engine::{Snapshot, Stage};
use crate::figures::Figures;

/// The work between two snapshots, which is well under a frame.
const SPACING: Duration = Duration::from_millis(15);
/// Past this, every other snapshot is dropped and the spacing doubles.
const MOST_BYTES: usize = 64 << 20;

struct Mark {
    engine: Snapshot,
    script: Script,
    checkpoints: usize,
    carried: Option<Figures>,
}

/// The earlier states of one run.
pub(super) struct History {
    marks: Vec<Mark>,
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
        let Some(engine) = run.engine.snapshot(MOST_BYTES / 2) else { return };
        if (self.marks.len() + 1) * engine.bytes() > MOST_BYTES {
            self.marks = self.marks.drain(..).step_by(2).collect();
            self.spacing *= 2;
        }
        let (script, carried) = (run.script.clone(), run.carried.clone());
        self.marks.push(Mark { engine, script, checkpoints: run.checkpoints.len(), carried });
    }

    /// Takes `run` to its latest known state that is a beginning of `script`, if there is one.
    pub fn rewind(&mut self, run: &mut Run, script: &Script) -> bool {
        if run.script == *script || run.stored_digest.is_none() && run.script.begins(script) {
            return true;
        }
        let Some(last) = self.marks.iter().rposition(|it| it.script.begins(script)) else {
            return false;
        };
        self.marks.truncate(last + 1);
        let Mark { engine, script, checkpoints, carried } = &self.marks[last];
        run.engine.rewind(engine);
        run.checkpoints.truncate(*checkpoints);
        (run.script, run.carried, run.bounding) = (script.clone(), carried.clone(), None);
        (self.worked, self.stage) = (Duration::ZERO, Some(run.status().stage));
        true
    }
}
