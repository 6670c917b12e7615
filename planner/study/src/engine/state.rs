//! Steps and edits a design: in the core's first run, and then in the stages after it.

use std::sync::Arc;

use catchment_select::Phase;

use super::action::Action;
use super::plan::{StageKind, plan};
use super::script::{Checkpoint, Script};
use super::trail::SearchState;
use super::{edits, implied_count, stages};
use crate::bounding::{Bounding, NoBound};
use crate::continuous::CoreCopy;
use crate::discrete;
use crate::error::{ActionError, EngineError};
use crate::evaluation::Evaluator;
use crate::figures::{Bound, Figures, Stop};
use crate::prepared::Prepared;
use crate::problem::{Model, SolverKeys};
use crate::solution::{Rule, Solution};
use crate::stage::{Context, CoreRun, Incumbent, Pipeline};

/// The making of a design, with the record from which it can be made again.
pub struct Run {
    pub(crate) keys: SolverKeys,
    pub(super) evaluator: Evaluator,
    /// The first stage, which the screen draws and which takes edits while it goes on.
    pub(super) core: Option<CoreRun>,
    later: Vec<StageKind>,
    pub(crate) place: Place,
    /// The digest at the end of the script, while the run holds only the design that was stored there
    /// and has not taken the steps.
    pub(crate) stored_digest: Option<String>,
    /// The proof of a bound, once it has been asked for. It goes when the design changes.
    pub(crate) bounding: Option<Result<Bounding, NoBound>>,
}

/// Where a run stands. With a copy of the core, it is a snapshot.
#[derive(Clone, Default)]
pub(crate) struct Place {
    pub script: Script,
    pub checkpoints: Vec<Checkpoint>,
    /// The figures of the search that found a restored design. They hold until it changes.
    pub carried: Option<Figures>,
    /// It holds the design once the core's first run does not.
    pub(super) search: Option<Arc<SearchState>>,
    /// The terminals that there were when the disks last stopped.
    pub(super) disk_count: u32,
    /// The core as it is now, if it has been copied since it last changed.
    core: Option<Arc<CoreCopy>>,
}

impl Place {
    /// The memory that this snapshot alone may keep.
    pub fn bytes(&self) -> usize {
        self.core.as_ref().filter(|_| self.search.is_none()).map_or(0, |copy| copy.bytes())
    }
}

impl Run {
    /// A run that has taken no step, and has room for whatever `script` restores.
    pub fn for_script(
        prepared: &Arc<Prepared>,
        keys: SolverKeys,
        script: &Script,
    ) -> Result<Self, EngineError> {
        implied_count::check(prepared)?;
        let plan = plan(prepared, keys)?;
        let (core, evaluator) =
            (plan.core_run(keys, script.terminals_restored())?, Evaluator::new(prepared));
        let (later, place) = (plan.later, Place::default());
        let mut run =
            Self { keys, evaluator, core, later, place, stored_digest: None, bounding: None };
        if run.core.is_none() {
            let first = discrete::first_sites(prepared, &run.evaluator.siting()?)?;
            run.search_from(Incumbent::new(first), Stop::Converged);
        }
        run.checkpoint();
        Ok(run)
    }

    pub fn prepared(&self) -> &Arc<Prepared> {
        self.evaluator.prepared()
    }

    /// Takes one step, and returns why the run has ended if it has.
    pub fn step(&mut self) -> Result<Option<Stop>, EngineError> {
        let before = self.status();
        if before.stop.is_some() {
            return Ok(before.stop);
        }
        if let Some(search) = &self.place.search {
            self.place.search = Some(search.next(self.keys, &mut self.evaluator)?);
        } else if let Some(run) = self.changing_core() {
            run.advance();
            self.hand_over()?;
        }
        self.place.script.steps += 1;
        self.place.carried = None;
        let after = self.status();
        let round_number = after.steps.is_power_of_two() && after.steps.ilog2().is_multiple_of(2);
        if round_number || after.stage != before.stage {
            self.checkpoint();
        }
        Ok(after.stop)
    }

    fn checkpoint(&mut self) {
        let checkpoint = Checkpoint { step: self.place.script.steps, digest: self.digest() };
        self.place.checkpoints.push(checkpoint);
    }

    /// Does an action, and leaves its recording to the caller.
    pub(crate) fn apply(&mut self, action: &Action) -> Result<(), ActionError> {
        let held = self.place.search.as_ref().map(|search| search.best.clone());
        match (action, held) {
            (Action::Restore { design }, _) if !self.core_takes(design) => {
                self.evaluator.evaluate(design)?;
                self.hold(Incumbent::new(design.clone()));
            }
            (Action::AutoK { .. } | Action::SetK { .. } | Action::Restore { .. }, held)
            | (_, held @ None) => {
                let core = &mut self.changing_core().ok_or(ActionError::NoDisks)?.core;
                if let (Action::SetK { .. }, Some(held)) = (action, held) {
                    core.restore(&held.solution.unassigned())?;
                }
                edits::in_core(core, action)?;
                self.place.search.take_if(|_| !matches!(action, Action::AutoK { .. }));
                self.hand_over()?;
            }
            (_, Some(mut best)) => {
                let (goes_on, pins) =
                    (best.figures.stop.is_none(), matches!(action, Action::Pin { .. }));
                best.replace(edits::edited(&mut self.evaluator, &best.solution, action)?);
                match action {
                    Action::Refine => self.resume(best)?,
                    _ if pins && goes_on => self.resume(best)?,
                    _ if pins => self.place.search = Some(SearchState::new(best, None)),
                    _ => self.hold(best),
                }
            }
        }
        Ok(())
    }

    /// The core, which is about to change.
    fn changing_core(&mut self) -> Option<&mut CoreRun> {
        let run = self.core.as_mut()?;
        if run.core.get().disk_cost().is_none() {
            self.place.disk_count = run.core.get().count();
        }
        self.place.core = None;
        Some(run)
    }

    /// Whether the core's first run can hold a design as the problem's own.
    fn core_takes(&self, design: &Solution) -> bool {
        let is_whole = self.later.is_empty() && self.evaluator.uses_core(design);
        self.core.is_some() && (design.rule == Rule::Radius || is_whole)
    }

    /// Gives the design to the later stages, once the core's first run has ended.
    fn hand_over(&mut self) -> Result<(), EngineError> {
        let is_due = self.place.search.is_none() && !self.later.is_empty();
        let Some(run) = self.core.as_mut().filter(|_| is_due) else { return Ok(()) };
        let is_refinable = run.core.get().rule() == Rule::Surcharge;
        let Some(stop) = run.stop().filter(|_| is_refinable) else { return Ok(()) };
        let mut best = Incumbent::new(Solution::default());
        best.refined = run.core.get().progress().refined;
        run.offer(&mut Context {
            keys: self.keys,
            evaluator: &mut self.evaluator,
            best: &mut best,
        })?;
        if stop == Stop::Edited {
            self.hold(best)
        } else {
            self.search_from(best, stop)
        }
        Ok(())
    }

    fn search_from(&mut self, mut best: Incumbent, stop: Stop) {
        best.phase = self.first_phase();
        let pipeline = Pipeline::new(stages::boxed(self.later.clone()), stop);
        self.place.search = Some(SearchState::new(best, Some(pipeline)));
    }

    fn first_phase(&self) -> Option<Phase> {
        let model = self.prepared().model;
        matches!(model, Model::Discrete | Model::DisksThenDiscrete).then_some(Phase::Listing)
    }

    /// Searches on from a design that was edited.
    fn resume(&mut self, mut best: Incumbent) -> Result<(), EngineError> {
        (best.figures.stop, best.figures.infeasibility) = (None, None);
        (best.phase, best.relaxed_transport) = (self.first_phase(), None);
        let context =
            &mut Context { keys: self.keys, evaluator: &mut self.evaluator, best: &mut best };
        let pipeline = Pipeline::new(stages::resuming(context)?, Stop::Converged);
        self.place.search = Some(SearchState::new(best, Some(pipeline)));
        Ok(())
    }

    /// Ends the run with a design that was edited. A bound on the problem still holds.
    fn hold(&mut self, mut best: Incumbent) {
        let count = best.solution.count();
        let bound =
            best.figures.bound.filter(|_| self.prepared().problem.design.allows_count(count));
        let bound = bound.map(|bound| Bound { optimal: false, ..bound });
        best.figures = Figures { stop: Some(Stop::Edited), bound, ..best.figures };
        self.place.search = Some(SearchState::new(best, None));
    }

    /// There is none if a copy of the core would take over `most_bytes`.
    pub(crate) fn snapshot(&mut self, most_bytes: usize) -> Option<Place> {
        if let (Some(run), None) = (&mut self.core, &self.place.core) {
            self.place.core = Some(Arc::new(run.core.copy(most_bytes)?));
        }
        Some(self.place.clone())
    }

    /// Goes back to a snapshot of this same run.
    pub(crate) fn rewind(&mut self, to: &Place) {
        if let (Some(run), Some(copy)) = (&mut self.core, &to.core) {
            run.core.rewind(copy);
        }
        (self.place, self.bounding) = (to.clone(), None);
    }
}
