//! A stage that solves another problem, such as a relaxation, by that problem's own stages.

use std::sync::Arc;

use super::incumbent::{Context, Incumbent, Rank};
use super::pipeline::{Outcome, Pipeline, Stage, Stepped};
use crate::error::EngineError;
use crate::evaluation::Evaluator;
use crate::figures::Stop;
use crate::prepared::Prepared;
use crate::problem::SolverKeys;

/// Carries the result of the inner problem over to the outer.
pub(crate) type CarryOver =
    fn(inner: &mut Context<'_>, outer: &mut Context<'_>) -> Result<(), EngineError>;

pub(crate) struct Nested {
    keys: SolverKeys,
    evaluator: Evaluator,
    best: Incumbent,
    pipeline: Pipeline,
    carry_over: CarryOver,
}

impl Nested {
    /// It begins from `start`, which may have no terminals.
    pub fn new(
        prepared: &Arc<Prepared>,
        keys: SolverKeys,
        mut start: Incumbent,
        stages: Vec<Box<dyn Stage>>,
        carry_over: CarryOver,
    ) -> Result<Self, EngineError> {
        let mut evaluator = Evaluator::new(prepared);
        if start.rank.is_some() {
            start.rank = Some(Rank::of(&evaluator.evaluate(&start.solution)?));
        }
        let pipeline = Pipeline::new(stages, Stop::Converged);
        Ok(Self { keys, evaluator, best: start, pipeline, carry_over })
    }
}

impl Stage for Nested {
    fn step(&mut self, outer: &mut Context<'_>) -> Stepped {
        let Self { keys, evaluator, best, .. } = self;
        let inner = &mut Context { keys: *keys, evaluator, best };
        let stop = self.pipeline.step(inner)?;
        // Where there is nothing to lose, the screen shows how the inner search is going.
        if !outer.best.is_feasible() && inner.prepared().shares_places(&outer.prepared()) {
            outer.best.replace(Arc::clone(&inner.best.solution));
        }
        (outer.best.refined, outer.best.phase) = (inner.best.refined, inner.best.phase);
        let Some(stop) = stop else { return Ok(Outcome::Going) };
        (self.carry_over)(inner, outer)?;
        Ok(Outcome::Ended(stop))
    }
}
