//! Prices any solution of one problem.

use std::sync::Arc;

use catchment_core::MAX_TERMINALS;
use catchment_geo::Position;

use super::assignment;
use super::priced::{Evaluation, may_stand};
use crate::continuous::CoreSolver;
use crate::error::EngineError;
use crate::prepared::{Model, Prepared};
use crate::problem::SolverKeys;
use crate::solution::{Rule, Site, Solution, Terminal};

/// The core fits its pricing grid to the number of terminals, and has its coarsest up to this many.
const LEAST_ROOM: u32 = 128;

pub struct Evaluator {
    prepared: Arc<Prepared>,
    /// It prices the solutions of continuous problems.
    whole: Option<CoreSolver>,
    /// It draws the areas of other solutions, and has room for this many terminals.
    geometry: Option<(u32, CoreSolver)>,
}

impl Evaluator {
    pub fn new(prepared: &Arc<Prepared>) -> Self {
        Self { prepared: Arc::clone(prepared), whole: None, geometry: None }
    }

    pub fn prepared(&self) -> &Arc<Prepared> {
        &self.prepared
    }

    /// Prices `solution`, unless it names a site or a terminal that there is not.
    pub fn evaluate(&mut self, solution: &Solution) -> Result<Evaluation<'_>, EngineError> {
        if self.prepared.model == Model::Continuous || solution.rule == Rule::Radius {
            let (keys, count) = (SolverKeys::default(), solution.terminals.len() as u32);
            let mut core = match CoreSolver::new(&self.prepared, &keys, count) {
                Err(EngineError::Unbounded) => {
                    CoreSolver::new(&self.prepared.with_count(count)?, &keys, count)
                }
                other => other,
            }?;
            core.restore(solution).map_err(|_| EngineError::Misfit)?;
            return Ok(Evaluation::of_core(self.whole.insert(core)));
        }
        self.check(solution)?;
        self.make_room(solution.terminals.len())?;
        Ok(self.evaluate_checked(solution))
    }

    /// Checks that `solution` is one of this problem, which chooses among sites.
    pub(crate) fn check(&self, solution: &Solution) -> Result<(), EngineError> {
        let count = solution.terminals.len();
        let stands = |terminal: &Terminal| match terminal.site {
            Site::Free => terminal.position.iter().all(|part| part.abs() <= 1e15),
            site => self.prepared.position_of(site) == Some(terminal.position),
        };
        let fits = (1..=MAX_TERMINALS as usize).contains(&count)
            && solution.rule == Rule::Surcharge
            && solution.terminals.iter().all(stands)
            && [0, self.prepared.customers.len()].contains(&solution.assigned.len())
            && solution.assigned.iter().flatten().all(|&terminal| (terminal as usize) < count);
        if fits { Ok(()) } else { Err(EngineError::Misfit) }
    }

    /// Prices a solution that has passed [`Self::check`].
    pub(crate) fn evaluate_checked(&mut self, solution: &Solution) -> Evaluation<'_> {
        let has_room = self.make_room(solution.terminals.len()).is_ok();
        let mut evaluation = assignment::price(&self.prepared, solution);
        let Some((_, core)) = self.geometry.as_mut().filter(|_| has_room) else {
            return evaluation;
        };
        let free = |terminal: &Terminal| Terminal { site: Site::Free, ..*terminal };
        let terminals = evaluation.solution.terminals.iter().map(free).collect();
        let places = Solution { rule: Rule::Surcharge, terminals, assigned: Vec::new() };
        if self.prepared.problem.travel.is_straight() && core.restore(&places).is_ok() {
            for (index, terminal) in (0..).zip(&mut evaluation.terminals) {
                terminal.service.area = core.with(|solver| solver.service(index)).map(|it| it.area);
            }
        }
        (evaluation.area, evaluation.core) = (Some(core.get().estimate().area), Some(core.get()));
        evaluation
    }

    /// The solver that holds the terminals of the last solution that chose among sites.
    pub(crate) fn geometry(&mut self) -> Option<&mut CoreSolver> {
        self.geometry.as_mut().map(|(_, core)| core)
    }

    /// A test of whether a new terminal may stand at a place in the plane.
    pub(crate) fn siting(&mut self) -> Result<impl Fn(Position) -> bool, EngineError> {
        if self.geometry.is_none() {
            self.make_room(1)?;
        }
        let core = self.geometry.as_ref().map(|(_, core)| core.get());
        let prepared = &*self.prepared;
        Ok(move |at| core.is_none_or(|core| may_stand(prepared, core, at)))
    }

    /// The room depends on `count` alone, so that no figure depends on what was priced before.
    fn make_room(&mut self, count: usize) -> Result<(), EngineError> {
        let count = count.max(self.prepared.existing.len()) as u32;
        let room = count.next_power_of_two().clamp(LEAST_ROOM, MAX_TERMINALS);
        let ready = self.geometry.as_ref().is_some_and(|&(has, _)| has == room);
        if !ready && !self.prepared.problem.coordinates.is_absent() {
            self.geometry = Some((room, CoreSolver::for_geometry(&self.prepared, room)?));
        }
        Ok(())
    }
}
