//! Takes a run through its actions and steps.

use std::sync::Arc;

use crate::engine::{Action, Recorded, Run, Script};
use crate::error::{ActionError, EngineError};
use crate::prepared::Prepared;
use crate::problem::SolverKeys;
use crate::solution::Solution;

impl Run {
    /// A run that has taken no step.
    pub fn new(prepared: &Arc<Prepared>, keys: SolverKeys) -> Result<Self, EngineError> {
        Self::for_script(prepared, keys, &Script::default())
    }

    /// A run that begins by taking up `design`, which any engine revision can do.
    pub fn holding(
        prepared: &Arc<Prepared>,
        keys: SolverKeys,
        design: Solution,
    ) -> Result<Self, EngineError> {
        let script = Script::starting_with([Action::Restore { design }]);
        let mut run = Self::for_script(prepared, keys, &script)?;
        if run.follow(&script)? { Ok(run) } else { Err(EngineError::SolutionMismatch) }
    }

    /// Does and records an action. One that is refused changes nothing, and is not recorded.
    pub fn act(&mut self, action: Action) -> Result<(), ActionError> {
        self.derive_stored()?;
        self.apply(&action)?;
        self.place.script.actions.push(Recorded { step: self.place.script.steps, action });
        (self.place.carried, self.bounding) = (None, None);
        Ok(())
    }

    /// Takes the steps to a design that is only stored.
    pub(super) fn derive_stored(&mut self) -> Result<(), EngineError> {
        if self.stored_digest.is_some() {
            let mut derived = Self::for_script(self.prepared(), self.keys, &self.place.script)?;
            while derived.follow(&self.place.script)? {}
            *self = derived;
        }
        Ok(())
    }

    /// Does the next thing in `script`, of which this run must be a beginning. Returns `false` at
    /// its end, and where the run cannot follow it: then [`Self::script`] differs from it.
    pub fn follow(&mut self, script: &Script) -> Result<bool, EngineError> {
        let steps = self.place.script.steps;
        Ok(match script.actions.get(self.place.script.actions.len()) {
            Some(next) if next.step <= steps => self.act(next.action.clone()).is_ok(),
            _ if steps < script.steps => {
                self.step()?;
                self.place.script.steps > steps
            }
            _ => false,
        })
    }

    /// Follows `script` as far as it can, and then steps to the end. It asks `go_on` before every
    /// step, and returns `false` if that said no.
    pub fn play(
        &mut self,
        script: &Script,
        go_on: &mut impl FnMut(&Self) -> bool,
    ) -> Result<bool, EngineError> {
        let mut following = true;
        while go_on(self) {
            following = following && self.follow(script)?;
            if !following && self.step()?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Steps to the end.
    pub fn finish(&mut self) -> Result<(), EngineError> {
        self.play(&Script::default(), &mut |_| true).map(drop)
    }
}
