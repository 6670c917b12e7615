//! A run: a solver, and the record from which it can be made again.

mod action;
mod record;
mod replay;
mod stored;

use std::sync::Arc;

use catchment_core::{EditError, Solver, Stop};
use serde::{Deserialize, Serialize};

use crate::engine::{Engine, EngineError, Prepared};
use crate::problem::SolverKeys;

pub use action::{Action, Recorded};
pub use record::{FORMAT, Record, SavedRun};
pub use replay::Difference;
pub use stored::StoredDesign;

/// What was done, in order. With the problem and the solver's keys it gives the design.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Script {
    pub actions: Vec<Recorded>,
    /// The steps taken in all.
    pub steps: u64,
}

/// The digest just after a step, before any action that followed it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Checkpoint {
    pub step: u64,
    pub digest: String,
}

pub struct Run {
    engine: Engine,
    keys: SolverKeys,
    script: Script,
    checkpoints: Vec<Checkpoint>,
    /// The terminals that there were when the disks last stopped.
    disk_count: u32,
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
        let restored =
            script.actions.iter().map(|recorded| recorded.action.terminals_restored()).max();
        let engine = Engine::new(prepared, &keys, restored.unwrap_or(0))?;
        let mut run = Self {
            engine,
            keys,
            script: Script::default(),
            checkpoints: Vec::new(),
            disk_count: 0,
        };
        run.checkpoint();
        Ok(run)
    }

    /// Takes one step, and returns why the run has ended if it has.
    pub fn step(&mut self) -> Option<Stop> {
        self.count_disks();
        let before = self.solver().progress();
        let stop = self.engine.with_solver(|solver| solver.step());
        let after = self.solver().progress();
        self.script.steps = after.steps;
        let round_number = after.steps.is_power_of_two() && after.steps.ilog2().is_multiple_of(2);
        if after.steps != before.steps && (round_number || after.stage != before.stage) {
            self.checkpoint();
        }
        stop
    }

    /// Steps to the end.
    pub fn finish(&mut self) -> Stop {
        loop {
            if let Some(stop) = self.step() {
                return stop;
            }
        }
    }

    /// Does and records an action. One that is refused changes nothing, and is not recorded.
    pub fn act(&mut self, action: Action) -> Result<(), EditError> {
        self.count_disks();
        let prepared = Arc::clone(self.prepared());
        self.engine.with_solver(|solver| action.apply(solver, &prepared.plane))?;
        self.script.actions.push(Recorded { step: self.script.steps, action });
        Ok(())
    }

    /// Does the next thing in `script`, of which this run must be a beginning. Returns `false` at
    /// its end, and where the run cannot follow it: then [`Self::script`] differs from it.
    pub fn follow(&mut self, script: &Script) -> bool {
        let steps = self.script.steps;
        match script.actions.get(self.script.actions.len()) {
            Some(next) if next.step <= steps => self.act(next.action.clone()).is_ok(),
            _ if steps < script.steps => {
                self.step();
                self.script.steps > steps
            }
            _ => false,
        }
    }

    /// Follows `script` as far as it can, and then steps to the end. It asks `go_on` before every
    /// step, and returns `false` if that said no.
    pub fn play(&mut self, script: &Script, go_on: &mut impl FnMut(&Self) -> bool) -> bool {
        let mut following = true;
        while go_on(self) {
            following = following && self.follow(script);
            if !following && self.step().is_some() {
                return true;
            }
        }
        false
    }

    fn count_disks(&mut self) {
        if self.solver().disk_cost().is_none() {
            self.disk_count = self.solver().count();
        }
    }

    /// The terminals of the disk design, or of the disks if they are still moving.
    pub fn disk_count(&self) -> u32 {
        if self.solver().disk_cost().is_some() { self.disk_count } else { self.solver().count() }
    }

    fn checkpoint(&mut self) {
        self.checkpoints.push(Checkpoint { step: self.script.steps, digest: self.digest() });
    }

    /// The solver's digest, as it is shown and saved.
    pub fn digest(&self) -> String {
        format!("{:016x}", self.solver().digest())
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

    /// The solver, whose places are in the plane.
    pub fn solver(&self) -> &Solver<'_> {
        self.engine.solver()
    }

    /// Lends the solver for pricing. A step or an edit made through it would not be recorded.
    pub fn price<R>(&mut self, read: impl FnOnce(&mut Solver<'_>) -> R) -> R {
        self.engine.with_solver(read)
    }
}
