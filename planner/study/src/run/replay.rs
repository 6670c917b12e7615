//! Takes up a saved run: at once from its stored design, or by running it again.

use std::sync::Arc;

use super::record::Record;
use crate::engine::{Action, Checkpoint, Run};
use crate::error::EngineError;
use crate::prepared::Prepared;

/// A stored design may be priced this much apart from its stored cost, as a share of it. Places are
/// rounded on their way through the user's coordinates.
const COST_ROUNDING: f64 = 1e-6;

/// A run that stands where a record was saved.
pub struct Reopened {
    pub run: Run,
    /// Where its replay differed. It then holds the stored design.
    pub difference: Option<Difference>,
}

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
        "the digests agree, but the stored design, its cost or its figures are not those that they stand for"
    )]
    Design,
    #[error("the search fails: {0}")]
    Failure(#[from] EngineError),
}

impl Record {
    /// The run as it was saved. One that had ended is not run again.
    pub fn open(
        &self,
        prepared: &Arc<Prepared>,
        watch: &mut impl FnMut(&Run),
    ) -> Result<Reopened, EngineError> {
        match self.at_once(prepared) {
            Some(run) => Ok(Reopened { run, difference: None }),
            None => self.derive(prepared, watch),
        }
    }

    /// The run as it was saved, made again step by step if this engine revision saved it.
    pub fn derive(
        &self,
        prepared: &Arc<Prepared>,
        watch: &mut impl FnMut(&Run),
    ) -> Result<Reopened, EngineError> {
        let mut difference = None;
        if self.foreign().is_none() {
            let mut run = Run::for_script(prepared, self.solver, &self.script)?;
            match self.replay(&mut run, watch) {
                Ok(()) => return Ok(Reopened { run, difference }),
                Err(found) => difference = Some(found),
            }
        }
        let mut run = self.restored(prepared)?;
        if difference.is_some() {
            run.place.carried = None;
        }
        Ok(Reopened { run, difference })
    }

    /// A finished run of this engine revision, without its steps, if its cost bears its design out.
    pub(super) fn at_once(&self, prepared: &Arc<Prepared>) -> Option<Run> {
        self.figures.as_ref()?.stop.filter(|_| self.foreign().is_none())?;
        let mut run = self.restored(prepared).ok()?;
        let error = (run.evaluate().cost.total - self.cost.total).abs();
        (run.place.script, run.place.checkpoints) = (self.script.clone(), self.checkpoints.clone());
        run.stored_digest = Some(self.digest.clone());
        (error <= COST_ROUNDING * self.cost.total).then_some(run)
    }

    /// A new run that begins with the stored design and its figures.
    pub(super) fn restored(&self, prepared: &Arc<Prepared>) -> Result<Run, EngineError> {
        let mut run = Run::holding(prepared, self.solver, self.design.clone())?;
        run.place.carried = self.figures.clone();
        Ok(run)
    }

    /// Takes `run`, which is new, through this record, and shows it to `watch` after every step.
    pub fn replay(&self, run: &mut Run, watch: &mut impl FnMut(&Run)) -> Result<(), Difference> {
        let mut agreed = 0;
        loop {
            for (saved, found) in self.checkpoints.iter().zip(&run.place.checkpoints).skip(agreed) {
                compare(saved, found)?;
                agreed += 1;
            }
            if !run.follow(&self.script)? {
                return self.compare_ends(run, agreed, watch);
            }
            watch(run);
        }
    }

    fn compare_ends(
        &self,
        run: &mut Run,
        agreed: usize,
        watch: &mut impl FnMut(&Run),
    ) -> Result<(), Difference> {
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
        // The figures of a restored design are those of the search that found it.
        let first = self.script.actions.first().map(|recorded| &recorded.action);
        if let Some(Action::Restore { .. }) = first {
            run.place.carried = self.figures.clone();
        }
        if let Some(search) = self.figures.as_ref().and_then(|it| it.bound_search.as_ref()) {
            run.prove_again(search, watch);
        }
        let same = run.evaluate().cost == self.cost
            && run.solution() == self.design
            && self.figures.as_ref().is_none_or(|figures| *figures == run.figures());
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
