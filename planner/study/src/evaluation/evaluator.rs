//! Prices any solution of one problem.

use std::sync::Arc;

use catchment_core::{MAX_TERMINALS, Solver};
use catchment_geo::Position;

use super::priced::{Evaluation, PricedTerminal, may_stand};
use super::{assignment, network};
use crate::continuous::CoreSolver;
use crate::error::EngineError;
use crate::prepared::Prepared;
use crate::problem::{Model, SolverKeys};
use crate::solution::{Route, Rule, Site, Solution, Terminal};

/// The core fits its pricing grid to the number of terminals, and has its coarsest up to this many.
const LEAST_ROOM: u32 = 128;

pub struct Evaluator {
    prepared: Arc<Prepared>,
    /// It knows the terms that the core can state, and allocates demand wherever those are all.
    whole: Option<CoreSolver>,
    /// The solution that it holds.
    loaded: Option<Solution>,
    /// It draws the areas of other solutions, and has room for this many terminals.
    geometry: Option<(u32, CoreSolver)>,
    /// The last network that was given without flows, with those that were found for it.
    completed: Option<Solution>,
}

impl Evaluator {
    pub fn new(prepared: &Arc<Prepared>) -> Self {
        Self {
            prepared: Arc::clone(prepared),
            whole: None,
            loaded: None,
            geometry: None,
            completed: None,
        }
    }

    pub fn prepared(&self) -> &Arc<Prepared> {
        &self.prepared
    }

    /// Whether the core finds who serves whom. Otherwise each customer's pair is priced.
    pub(crate) fn uses_core(&self, solution: &Solution) -> bool {
        let Prepared { problem, model, .. } = &*self.prepared;
        let has_limits = problem.design.max_distance.or(problem.design.capacity).is_some();
        let can_hold = solution.assigned.iter().all(|it| has_limits && it.is_some());
        problem.points().is_none()
            || solution.rule == Rule::Radius
            || *model == Model::Continuous && can_hold
    }

    /// Prices `solution`, unless it names a site or a terminal that there is not.
    pub fn evaluate(&mut self, solution: &Solution) -> Result<Evaluation<'_>, EngineError> {
        if self.uses_core(solution) {
            self.load(solution)?;
        } else {
            self.check(solution)?;
            self.make_room(solution.terminals.len())?;
            if self.prepared.problem.is_network() {
                let core = self.geometry.as_ref().map(|(_, core)| core.get());
                return price_network(&self.prepared, solution, core, &mut self.completed);
            }
        }
        Ok(self.evaluate_checked(solution))
    }

    fn load(&mut self, solution: &Solution) -> Result<(), EngineError> {
        if self.loaded.as_ref() != Some(solution) {
            self.lend_core(solution)?;
            self.loaded = Some(solution.clone());
        }
        Ok(())
    }

    /// The core with `solution` in it, to be changed.
    pub(crate) fn lend_core(
        &mut self,
        solution: &Solution,
    ) -> Result<&mut CoreSolver, EngineError> {
        self.loaded = None;
        let mut whole = self.whole.take();
        if whole.as_mut().is_none_or(|core| core.restore(solution).is_err()) {
            let (prepared, count) = (self.prepared.core_terms()?, solution.terminals.len() as u32);
            let is_settled = prepared.problem.settles_count();
            let prepared = if is_settled { prepared } else { prepared.with_count(count)? };
            let core = whole.insert(CoreSolver::new(&prepared, &SolverKeys::default(), count)?);
            core.restore(solution).map_err(|_| EngineError::SolutionMismatch)?;
        }
        self.whole = whole;
        self.whole.as_mut().ok_or(EngineError::SolutionMismatch)
    }

    /// Checks that `solution` is one of this problem, whose customers are priced pair by pair.
    fn check(&self, solution: &Solution) -> Result<(), EngineError> {
        let count = solution.terminals.len();
        let stands = |terminal: &Terminal| match terminal.site {
            Site::Free => terminal.position.iter().all(|part| part.abs() <= 1e15),
            site => self.prepared.position_of(site) == Some(terminal.position),
        };
        let is_in_range = |route: &Route| {
            let customers = self.prepared.customers.len();
            (route.terminal as usize) < count
                && route.visits.iter().all(|it| (it.0 as usize) < customers)
        };
        let fits = (1..=MAX_TERMINALS as usize).contains(&count)
            && solution.terminals.iter().all(stands)
            && [0, self.prepared.customers.len()].contains(&solution.assigned.len())
            && solution.routes.iter().flat_map(|routes| routes.iter()).all(is_in_range)
            && solution.assigned.iter().flatten().all(|&terminal| (terminal as usize) < count);
        if fits { Ok(()) } else { Err(EngineError::SolutionMismatch) }
    }

    /// Prices a solution that a stage of this problem has made, or that has been priced before.
    pub(crate) fn evaluate_checked(&mut self, solution: &Solution) -> Evaluation<'_> {
        let is_loaded = self.uses_core(solution) && self.load(solution).is_ok();
        let has_room = !is_loaded && self.make_room(solution.terminals.len()).is_ok();
        if !is_loaded && self.prepared.problem.is_network() {
            let core = self.geometry.as_ref().map(|(_, core)| core.get());
            return price_network(&self.prepared, solution, core, &mut self.completed)
                .unwrap_or_else(|_| assignment::price(&self.prepared, solution));
        }
        if let Some(core) = self.whole.as_mut().filter(|_| is_loaded) {
            let is_whole = Arc::ptr_eq(core.prepared(), &self.prepared);
            let evaluation = Evaluation::of_core(core);
            return if is_whole { evaluation } else { evaluation.under(&self.prepared) };
        }
        let mut evaluation = assignment::allocate(&self.prepared, solution);
        if let Some((_, core)) = self.geometry.as_mut().filter(|_| has_room) {
            let free = |terminal: &Terminal| Terminal { site: Site::Free, ..*terminal };
            let places = Solution::of(evaluation.solution.terminals.iter().map(free).collect());
            if self.prepared.problem.has_areas() && core.restore(&places).is_ok() {
                for (index, PricedTerminal { service, .. }) in (0..).zip(&mut evaluation.terminals)
                {
                    let drawn = core.with(|solver| solver.service(index));
                    service.area = drawn.map(|it| it.area);
                    service.cost.inventory = drawn.map_or(0.0, |it| it.cost.inventory);
                }
            }
            (evaluation.area, evaluation.core) =
                (Some(core.get().estimate().area), Some(core.get()));
        }
        evaluation.under(&self.prepared)
    }

    /// A solver that holds the terminals of such a solution, where distances are straight.
    pub(crate) fn geometry_of(&mut self, solution: &Solution) -> Option<&mut CoreSolver> {
        if !self.prepared.problem.has_areas() {
            return None;
        }
        self.evaluate_checked(solution);
        match self.uses_core(solution) {
            true => self.whole.as_mut(),
            false => self.geometry.as_mut().map(|(_, core)| core),
        }
    }

    /// A solver that knows the region and the exclusion zones, where there are coordinates.
    pub(crate) fn outlines(&mut self) -> Result<Option<&Solver<'_>>, EngineError> {
        if self.geometry.is_none() {
            self.make_room(1)?;
        }
        Ok(self.geometry.as_ref().map(|(_, core)| core.get()))
    }

    /// A test of whether a new terminal may stand at a place in the plane.
    pub(crate) fn siting(&mut self) -> Result<impl Fn(Position) -> bool, EngineError> {
        let (prepared, core) = (Arc::clone(&self.prepared), self.outlines()?);
        Ok(move |at| core.is_none_or(|core| may_stand(&prepared, core, at)))
    }

    /// The room depends on `count` alone, so that no figure depends on what was priced before.
    fn make_room(&mut self, count: usize) -> Result<(), EngineError> {
        let count = count.max(self.prepared.existing.len()) as u32;
        let room = match self.prepared.problem.is_network() {
            // It has no areas, so only the outlines are asked for.
            true => self.prepared.existing.len() as u32 + 1,
            false => count.next_power_of_two().clamp(LEAST_ROOM, MAX_TERMINALS),
        };
        let ready = self.geometry.as_ref().is_some_and(|&(has, _)| has == room);
        if !ready && !self.prepared.problem.coordinates.is_absent() {
            self.geometry = Some((room, CoreSolver::for_geometry(&self.prepared, room)?));
        }
        Ok(())
    }
}

/// `completed` keeps the flows that were found for the last solution that had none.
fn price_network<'e>(
    prepared: &'e Prepared,
    solution: &Solution,
    core: Option<&'e Solver<'e>>,
    completed: &mut Option<Solution>,
) -> Result<Evaluation<'e>, EngineError> {
    let is_known =
        |known: &&Solution| solution.plan.is_none() && known.terminals == solution.terminals;
    let evaluation =
        network::price(prepared, completed.as_ref().filter(is_known).unwrap_or(solution))?;
    if solution.plan.is_none() {
        *completed = Some(evaluation.solution.clone());
    }
    Ok(Evaluation { core, area: core.map(|core| core.estimate().area), ..evaluation })
}
