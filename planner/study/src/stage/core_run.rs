//! The core's disks and refinement, as a stage.

use std::sync::Arc;

use catchment_core as core;

use super::incumbent::Context;
use super::pipeline::{Outcome, Stage, Stepped};
use crate::continuous::CoreSolver;
use crate::error::EngineError;
use crate::figures::Stop;
use crate::prepared::Prepared;
use crate::problem::SolverKeys;
use crate::solution::Solution;

/// A refinement that has no design to keep shows its terminals after each such share of its work.
const SHOWN_EVERY: f64 = 0.05;

pub(crate) struct CoreRun {
    pub core: CoreSolver,
    /// It ends once the disks' design is priced, and leaves the refinement to another stage.
    pub disks_only: bool,
}

impl CoreRun {
    /// A run that is about to refine `start` with a `share` of the effort.
    pub fn refining(
        prepared: &Arc<Prepared>,
        keys: SolverKeys,
        share: f64,
        start: &Solution,
    ) -> Result<Self, EngineError> {
        let keys = keys.with_effort_times(share);
        let mut core = CoreSolver::new(prepared, &keys, start.terminals.len() as u32)?;
        core.restore(start).map_err(|_| EngineError::SolutionMismatch)?;
        core.with(|solver| solver.refine());
        Ok(Self { core, disks_only: false })
    }

    /// Why it has ended, if it has.
    pub fn stop(&self) -> Option<Stop> {
        let progress = self.core.get().progress();
        let has_disk_design = self.disks_only && progress.stage == core::Stage::Refine;
        progress.stop.or(has_disk_design.then_some(Stop::Equilibrium))
    }

    /// Takes one step, and returns why it has ended if it has.
    pub fn advance(&mut self) -> Option<Stop> {
        self.core.with(|solver| solver.step());
        self.stop()
    }

    /// Offers the design, once the run has ended.
    pub fn offer(&mut self, context: &mut Context<'_>) -> Result<(), EngineError> {
        let cost = self.core.with(|solver| solver.price());
        context.best.relaxed_transport = (!self.disks_only).then_some(cost.inbound + cost.outbound);
        context.best.figures.estimate = Some(self.core.get().estimate().into());
        context.offer(self.core.solution()).map(drop)
    }
}

impl Stage for CoreRun {
    fn step(&mut self, context: &mut Context<'_>) -> Stepped {
        let shown = |run: &Self| (run.core.get().progress().refined / SHOWN_EVERY) as u32;
        let before = shown(self);
        let Some(stop) = self.advance() else {
            if shown(self) > before && !context.best.is_feasible() {
                context.best.replace(self.core.solution());
            }
            context.best.refined = self.core.get().progress().refined.max(SHOWN_EVERY);
            return Ok(Outcome::Going);
        };
        self.offer(context)?;
        Ok(Outcome::Ended(stop))
    }
}
