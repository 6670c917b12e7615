//! One run of the site search.

use std::sync::Arc;

use catchment_select as select;

use super::instance::SelectionInstance;
use crate::error::EngineError;
use crate::solution::Solution;
use crate::stage::Rank;

pub(super) struct Choice {
    pub instance: SelectionInstance,
    pub solver: select::Solver,
    /// That of the best design so far, by the instance's own terms.
    pub rank: Option<Rank>,
}

impl Choice {
    pub fn new(
        instance: SelectionInstance,
        settings: select::Settings,
    ) -> Result<Self, EngineError> {
        let distances = Arc::clone(&instance.distances);
        let solver = select::Solver::new(instance.problem.clone(), distances, settings)?;
        Ok(Self { instance, solver, rank: None })
    }

    /// Takes one step. Returns any better design that it found, and why it has ended if it has.
    pub fn step(&mut self) -> (Option<(Solution, Rank)>, Option<select::Stop>) {
        let stop = self.solver.step();
        debug_assert_eq!(self.solver.fault(), None, "a design beats the bound");
        let covers = self.instance.problem.objective == select::Objective::Coverage;
        let found = self.solver.design().and_then(|design| {
            let value = if covers { -design.value } else { design.value };
            let rank = Rank { infeasible: false, value, cost: design.cost };
            let is_better = self.rank.is_none_or(|best| rank < best);
            is_better.then(|| (self.instance.solution(design), *self.rank.insert(rank)))
        });
        (found, stop)
    }
}
