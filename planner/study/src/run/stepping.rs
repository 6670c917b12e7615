//! An engine, and the record from which its run can be made again.

use std::sync::Arc;

use catchment_core::Solver;

use super::script::{Checkpoint, Recorded, Script};
use crate::answer::{Answer, Provenance};
use crate::bounding::{Bounding, NoBound};
use crate::engine::{Action, Engine, Marker, Status};
use crate::error::{ActionError, EngineError};
use crate::evaluation::{Evaluation, Tessellation};
use crate::figures::{Conditions, Figures, Stop};
use crate::prepared::Prepared;
use crate::problem::SolverKeys;
use crate::solution::{Rule, Solution};

pub struct Run {
    pub(super) engine: Engine,
    pub(super) keys: SolverKeys,
    pub(super) script: Script,
    pub(super) checkpoints: Vec<Checkpoint>,
    /// The figures of the search that found a restored design. They hold until it changes.
    pub(crate) carried: Option<Figures>,
    /// The digest at the end of `script`, while the engine holds only the design that was stored
    /// there and has not taken the steps.
    pub(super) stored_digest: Option<String>,
    /// The proof of a bound, once it has been asked for. It goes when the design changes.
    pub(super) bounding: Option<Result<Bounding, NoBound>>,
}

impl Run {
    /// A run that has taken no step.
    pub fn new(prepared: &Arc<Prepared>, keys: SolverKeys) -> Result<Self, EngineError> {
        Self::for_script(prepared, keys, &Script::default())
    }

    /// A run that has taken no step, and has room for whatever `script` restores.
    pub fn for_script(
        prepared: &Arc<Prepared>,
        keys: SolverKeys,
        script: &Script,
    ) -> Result<Self, EngineError> {
        let mut run = Self {
            engine: Engine::new(prepared, keys, script.terminals_restored())?,
            keys,
            script: Script::default(),
            checkpoints: Vec::new(),
            carried: None,
            stored_digest: None,
            bounding: None,
        };
        run.checkpoint();
        Ok(run)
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

    /// Takes one step, and returns why the run has ended if it has.
    pub fn step(&mut self) -> Result<Option<Stop>, EngineError> {
        let before = self.status();
        if before.stop.is_some() {
            return Ok(before.stop);
        }
        self.engine.step()?;
        let after = self.engine.status();
        (self.script.steps, self.carried) = (after.steps, None);
        let round_number = after.steps.is_power_of_two() && after.steps.ilog2().is_multiple_of(2);
        if round_number || after.stage != before.stage {
            self.checkpoint();
        }
        Ok(after.stop)
    }

    /// Does and records an action. One that is refused changes nothing, and is not recorded.
    pub fn act(&mut self, action: Action) -> Result<(), ActionError> {
        self.derive_stored()?;
        self.engine.act(&action)?;
        self.script.actions.push(Recorded { step: self.script.steps, action });
        (self.carried, self.bounding) = (None, None);
        Ok(())
    }

    /// Takes the steps to a design that is only stored.
    pub(super) fn derive_stored(&mut self) -> Result<(), EngineError> {
        if self.stored_digest.is_some() {
            let mut derived = Self::for_script(self.prepared(), self.keys, &self.script)?;
            while derived.follow(&self.script)? {}
            *self = derived;
        }
        Ok(())
    }

    /// Does the next thing in `script`, of which this run must be a beginning. Returns `false` at
    /// its end, and where the run cannot follow it: then [`Self::script`] differs from it.
    pub fn follow(&mut self, script: &Script) -> Result<bool, EngineError> {
        let steps = self.script.steps;
        Ok(match script.actions.get(self.script.actions.len()) {
            Some(next) if next.step <= steps => self.act(next.action.clone()).is_ok(),
            _ if steps < script.steps => {
                self.step()?;
                self.script.steps > steps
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

    fn checkpoint(&mut self) {
        self.checkpoints.push(Checkpoint { step: self.script.steps, digest: self.digest() });
    }

    /// A hash of the design, as it is shown and saved.
    pub fn digest(&self) -> String {
        self.stored_digest.clone().unwrap_or_else(|| format!("{:016x}", self.engine.digest()))
    }

    pub fn prepared(&self) -> &Arc<Prepared> {
        self.engine.prepared()
    }

    pub fn keys(&self) -> &SolverKeys {
        &self.keys
    }

    pub fn script(&self) -> &Script {
        &self.script
    }

    pub fn checkpoints(&self) -> &[Checkpoint] {
        &self.checkpoints
    }

    pub fn status(&self) -> Status {
        let status = Status { steps: self.script.steps, ..self.engine.status() };
        self.carried
            .as_ref()
            .map_or(status, |it| Status { stop: it.stop.or(status.stop), ..status })
    }

    pub fn figures(&self) -> Figures {
        let mut figures = self.carried.clone().unwrap_or_else(|| self.engine.figures());
        if let Some(Ok(bounding)) = &self.bounding {
            (figures.bound, figures.bound_search) =
                (bounding.bound(), Some(bounding.record().clone()));
        }
        figures
    }

    pub fn solution(&self) -> Solution {
        self.engine.solution()
    }

    pub fn rule(&self) -> Rule {
        self.engine.rule()
    }

    pub fn markers(&self) -> Vec<Marker> {
        self.engine.markers()
    }

    /// The solver that makes the estimate and moves the disks, for the panels that draw them.
    pub fn disk_model(&self) -> Option<&Solver<'_>> {
        self.engine.disk_model()
    }

    /// Prices the design as it stands.
    pub fn evaluate(&mut self) -> Evaluation<'_> {
        self.engine.evaluate()
    }

    pub fn tessellation(&mut self) -> Option<Tessellation<'_>> {
        self.engine.tessellation()
    }

    pub fn conditions(&mut self) -> Option<Conditions> {
        self.engine.conditions()
    }

    /// The answer for the design as it stands. `warnings` are those from reading its input.
    pub fn answer(&mut self, warnings: Vec<String>) -> Answer {
        let (cost_error, conditions) = (self.engine.cost_error(), self.conditions());
        let (keys, digest, figures) = (self.keys, self.digest(), self.figures());
        let no_bound = self.bounding.as_ref().and_then(|it| it.as_ref().err().copied());
        let provenance =
            Provenance { keys, digest, figures, conditions, cost_error, no_bound, warnings };
        Answer::new(&self.evaluate(), provenance)
    }
}
