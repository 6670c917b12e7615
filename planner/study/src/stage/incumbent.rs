//! The best design so far, and what is known of it.

use std::sync::Arc;

use catchment_select::Phase;

use crate::error::EngineError;
use crate::evaluation::{Evaluation, Evaluator};
use crate::figures::Figures;
use crate::prepared::Prepared;
use crate::problem::SolverKeys;
use crate::solution::Solution;

/// The lower the better, field by field.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Rank {
    pub infeasible: bool,
    /// The objective's value, negated if more is better.
    pub value: f64,
    pub cost: f64,
}

impl Rank {
    pub fn of(design: &Evaluation<'_>) -> Self {
        let value = design.prepared.problem.objective().sense() * design.objective_value();
        Self { infeasible: !design.shortfalls.is_empty(), value, cost: design.cost.total }
    }
}

/// All of a search that can be read or edited. A copy is cheap, and is a snapshot of it.
#[derive(Clone, Default)]
pub(crate) struct Incumbent {
    pub solution: Arc<Solution>,
    /// Without one, any design takes its place.
    pub rank: Option<Rank>,
    pub figures: Figures,
    /// The cost of transport in the best design found under fewer limits.
    pub relaxed_transport: Option<f64>,
    /// What a choice among sites is doing, or else the share of a refinement that is done.
    pub phase: Option<Phase>,
    pub refined: f64,
}

impl Incumbent {
    pub fn new(solution: Solution) -> Self {
        Self { solution: Arc::new(solution), ..Self::default() }
    }

    pub fn is_feasible(&self) -> bool {
        self.rank.is_some_and(|rank| !rank.infeasible)
    }

    /// Keeps a solution if it is better, and says so. Of two that break a limit, the later has had
    /// more repair.
    pub fn offer(&mut self, solution: Solution, rank: Rank) -> bool {
        let is_better = !self.is_feasible() || Some(rank) < self.rank;
        if is_better {
            (self.solution, self.rank) = (Arc::new(solution), Some(rank));
        }
        is_better
    }

    /// Holds a solution that has not been priced.
    pub fn replace(&mut self, solution: impl Into<Arc<Solution>>) {
        (self.solution, self.rank) = (solution.into(), None);
    }
}

/// What a stage works on.
pub(crate) struct Context<'c> {
    pub keys: SolverKeys,
    pub evaluator: &'c mut Evaluator,
    pub best: &'c mut Incumbent,
}

impl Context<'_> {
    pub fn prepared(&self) -> Arc<Prepared> {
        Arc::clone(self.evaluator.prepared())
    }

    /// Prices the best design.
    pub fn evaluate(&mut self) -> Result<Evaluation<'_>, EngineError> {
        self.evaluator.evaluate(&self.best.solution)
    }

    /// Prices a solution, keeps it if it is better, and says so.
    pub fn offer(&mut self, solution: Solution) -> Result<bool, EngineError> {
        let rank = Rank::of(&self.evaluator.evaluate(&solution)?);
        Ok(self.best.offer(solution, rank))
    }
}
