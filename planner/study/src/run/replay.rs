//! Runs a saved run again, and finds where it first differs.

use super::{Checkpoint, Record, Run, StoredDesign};

/// Where a run and its replay part.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Difference {
    #[error(
        "the first checkpoint that differs is at step {step}: it was saved as {saved}, and is now {found}"
    )]
    Checkpoint { step: u64, saved: String, found: String },
    #[error("the checkpoint at step {0} is not reached")]
    Missing(u64),
    #[error("action {number}, at step {step}, is refused or not reached")]
    Action { number: usize, step: u64 },
    #[error("the run ends after {found} steps, but was saved after {saved}")]
    Steps { saved: u64, found: u64 },
    #[error(
        "every checkpoint agrees, but the last digest was saved as {saved}, and is now {found}"
    )]
    Digest { saved: String, found: String },
    #[error(
        "the digests agree, but the stored design or its cost is not the one that they stand for"
    )]
    Design,
}

impl Record {
    /// Takes `run`, which is new, through this record, and shows it to `watch` after every step.
    pub fn replay(&self, run: &mut Run, watch: &mut impl FnMut(&Run)) -> Result<(), Difference> {
        let mut agreed = 0;
        loop {
            for (saved, found) in self.checkpoints.iter().zip(run.checkpoints()).skip(agreed) {
                compare(saved, found)?;
                agreed += 1;
            }
            if !run.follow(&self.script) {
                return self.compare_ends(run, agreed);
            }
            watch(run);
        }
    }

    fn compare_ends(&self, run: &mut Run, agreed: usize) -> Result<(), Difference> {
        let (done, steps) = (run.script().actions.len(), run.script().steps);
        if let Some(next) = self.script.actions.get(done) {
            return Err(Difference::Action { number: done + 1, step: next.step });
        }
        if steps != self.script.steps {
            return Err(Difference::Steps { saved: self.script.steps, found: steps });
        }
        if let Some(next) = self.checkpoints.get(agreed) {
            return Err(Difference::Missing(next.step));
        }
        if run.digest() != self.digest {
            return Err(Difference::Digest { saved: self.digest.clone(), found: run.digest() });
        }
        let same =
            run.price(|solver| solver.price()) == self.cost && StoredDesign::of(run) == self.design;
        if same { Ok(()) } else { Err(Difference::Design) }
    }
}

fn compare(saved: &Checkpoint, found: &Checkpoint) -> Result<(), Difference> {
    if saved == found {
        return Ok(());
    }
    let elsewhere =
        if found.step == saved.step { String::new() } else { format!(" at step {}", found.step) };
    Err(Difference::Checkpoint {
        step: saved.step,
        saved: saved.digest.clone(),
        found: format!("{}{elsewhere}", found.digest),
    })
}
