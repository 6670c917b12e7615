//! A choice among sites, one step at a time.

use std::collections::BTreeMap;
use std::sync::Arc;

use catchment_select::{self as select, Phase};

use super::roads::{Outcome, RoadSearch};
use super::statement::Statement;
use super::{infeasible, relocation, sites};
use crate::error::EngineError;
use crate::evaluation::{Evaluation, Evaluator};
use crate::figures::{Bound, Infeasibility, Stop};
use crate::prepared::Prepared;
use crate::problem::SolverKeys;
use crate::solution::{Rule, Solution, Terminal};

/// Where terminals may stand anywhere, they are relocated and chosen again up to this many times.
const MOST_RELOCATIONS: u32 = 30;
/// Such searches prove nothing of the problem, so each gets this share of the effort.
const UNPROVED_EFFORT: f64 = 0.1;

pub(crate) struct Selection {
    pub(super) evaluator: Evaluator,
    keys: SolverKeys,
    /// Every site that the problem offers.
    pub(super) sites: Vec<Terminal>,
    /// Where terminals may stand anywhere on roads, the nodes at which they may.
    pub(super) junctions: Option<Arc<[bool]>>,
    pub solution: Solution,
    pub(super) search: Option<Search>,
    /// It takes the place of `search` there, unless it has found no design.
    pub(super) road_search: Option<RoadSearch>,
    /// Why the last search ended. It is `None` while one goes on.
    pub stop: Option<Stop>,
    pub bound: Option<Bound>,
    pub infeasibility: Option<Infeasibility>,
}

/// A design's objective value, negated if more is better, and then its cost.
type Rank = [f64; 2];

pub(super) struct Search {
    statement: Statement,
    solver: select::Solver,
    /// What it proves holds for the problem: it has every site, and no term added or loosened.
    complete: bool,
    /// The rank of the design in hand, and of the one that an earlier search left it.
    taken: Option<Rank>,
    inherited: Option<Rank>,
    /// The searches before it that were followed by a relocation, and that found no design.
    relocations: u32,
    failures: u32,
}

impl Selection {
    /// A selection that holds `solution`, and is not searching.
    pub fn holding(
        prepared: &Arc<Prepared>,
        keys: SolverKeys,
        solution: Solution,
    ) -> Result<Self, EngineError> {
        let mut evaluator = Evaluator::new(prepared);
        let sites = sites::list(prepared, &evaluator.siting()?);
        let junctions = sites::junctions(prepared, &evaluator.siting()?);
        Ok(Self {
            evaluator,
            keys,
            sites,
            junctions,
            solution,
            search: None,
            road_search: None,
            stop: Some(Stop::Edited),
            bound: None,
            infeasibility: None,
        })
    }

    /// Begins a search from `start`, which need not be a design. Until the search has one, the
    /// solution is `start` or else the first sites.
    pub fn new(
        prepared: &Arc<Prepared>,
        keys: SolverKeys,
        start: Vec<Terminal>,
    ) -> Result<Self, EngineError> {
        let solution = Solution { rule: Rule::Surcharge, terminals: start, assigned: Vec::new() };
        let mut selection = Self::holding(prepared, keys, solution)?;
        selection.begin(None)?;
        if selection.solution.terminals.is_empty() {
            let count = (prepared.problem.design.counts().0 as usize).max(prepared.existing.len());
            let sites = selection.sites.iter().copied().chain(selection.on_junctions(count));
            selection.solution.terminals = sites.take(count).collect();
        }
        Ok(selection)
    }

    /// Begins the search again, from `start`.
    pub fn start_from(&mut self, start: Vec<Terminal>) {
        (self.solution.terminals, self.solution.assigned) = (start, Vec::new());
        // A search began from the same problem before, so this cannot fail.
        _ = self.begin(None);
    }

    /// A terminal on each of at least `count` junctions where one may stand, if there are so many.
    pub(super) fn on_junctions(&self, count: usize) -> impl Iterator<Item = Terminal> {
        let all = self.prepared().roads.iter().zip(&self.junctions);
        all.flat_map(move |(roads, allowed)| {
            let nodes = (0..).zip(&allowed[..]).filter_map(|(node, &it)| it.then_some(node));
            let step = (nodes.clone().count() / count).max(1);
            nodes.step_by(step).map(|node| roads.terminal_on(node))
        })
    }

    pub fn prepared(&self) -> &Arc<Prepared> {
        self.evaluator.prepared()
    }

    pub fn phase(&self) -> Option<Phase> {
        let on_roads = self.road_search.as_ref().map(|_| Phase::Searching);
        on_roads.or(self.search.as_ref().map(|search| search.solver.phase()))
    }

    pub fn evaluate(&mut self) -> Evaluation<'_> {
        self.evaluator.evaluate_checked(&self.solution)
    }

    pub fn evaluator(&mut self) -> &mut Evaluator {
        &mut self.evaluator
    }

    /// Begins a search from the solution, with its pins, and for `count` terminals if that is given.
    pub(super) fn begin(&mut self, count: Option<u32>) -> Result<(), EngineError> {
        let prepared = Arc::clone(self.prepared());
        let (sites, start) = with_terminals(self.sites.clone(), &self.solution.terminals);
        let pins = sites.iter().any(|site| site.pinned && !site.site.is_existing());
        let complete = !pins && count.is_none() && !sites::is_free(&prepared);
        let asked = count.map_or(Ok(prepared.clone()), |count| prepared.with_count(count))?;
        if let Some((roads, allowed)) = prepared.roads.as_ref().zip(self.junctions.clone()) {
            let search = RoadSearch::new(&asked, roads, allowed, self.sites.clone(), self.keys)?;
            (self.road_search, self.search) = (Some(search), None);
        } else {
            self.search = Some(self.search_of(Statement::new(&asked, sites)?, start, complete)?);
        }
        (self.stop, self.infeasibility) = (None, None);
        Ok(())
    }

    fn settings(&self, start: Vec<usize>) -> select::Settings {
        let mut settings = select::Settings::new(self.keys.settled().seed.unwrap_or_default());
        let share = if sites::is_free(self.prepared()) { UNPROVED_EFFORT } else { 1.0 };
        (settings.effort, settings.start) = (share * self.keys.effort.unwrap_or(1.0), start);
        settings
    }

    fn search_of(
        &self,
        statement: Statement,
        start: Vec<usize>,
        complete: bool,
    ) -> Result<Search, EngineError> {
        let solver = statement.solver(&self.settings(start))?;
        Ok(Search {
            statement,
            solver,
            complete,
            taken: None,
            inherited: None,
            relocations: 0,
            failures: 0,
        })
    }

    /// Takes one step, and returns why the selection has ended if it has.
    pub fn step(&mut self) -> Option<Stop> {
        if let Some(search) = self.road_search.take() {
            return self.step_on_roads(search);
        }
        let Some(mut search) = self.search.take() else { return self.stop };
        let stop = search.solver.step();
        if let Some(design) = search.solver.design() {
            let covers = search.statement.problem.objective == select::Objective::Coverage;
            let rank = [if covers { -design.value } else { design.value }, design.cost];
            if search.taken.is_none_or(|taken| rank < taken) {
                (self.solution, search.taken) = (search.statement.solution(design), Some(rank));
            }
        }
        if search.complete && search.taken.is_some() {
            let (value, optimal) = (search.solver.bound(), search.solver.optimal());
            self.bound = Some(Bound { value, optimal, is_fallback: search.solver.fault().is_some() });
        }
        self.search = match &stop {
            None => Some(search),
            Some(_) if search.taken.is_some() => self.after_relocation(search),
            Some(stop) => self.after_failure(search, stop),
        };
        self.stop = stop.filter(|_| self.search.is_none()).map(|stop| match stop {
            select::Stop::Optimal | select::Stop::Impossible(_) => Stop::Converged,
            select::Stop::EffortSpent | select::Stop::NoneFound => Stop::EffortSpent,
        });
        self.stop
    }

    fn step_on_roads(&mut self, mut search: RoadSearch) -> Option<Stop> {
        match search.step(&mut self.solution) {
            Outcome::Going => self.road_search = Some(search),
            Outcome::Ended => {}
            Outcome::Failed(statement, stop) => {
                let last = self.search_of(*statement, Vec::new(), false).ok();
                self.search = last.and_then(|last| self.after_failure(last, &stop));
            }
        }
        self.stop =
            (self.road_search.is_none() && self.search.is_none()).then_some(Stop::EffortSpent);
        self.stop
    }

    /// The search among the terminals and better places for them, if any may move and does.
    fn after_relocation(&mut self, last: Search) -> Option<Search> {
        let prepared = Arc::clone(self.prepared());
        let stalled = last.taken == last.inherited || last.relocations == MOST_RELOCATIONS;
        if !sites::is_free(&prepared) || last.failures > 0 || stalled {
            return None;
        }
        let moved =
            relocation::relocated(&prepared, &self.solution, &self.evaluator.siting().ok()?);
        let (sites, start) = with_terminals(self.solution.terminals.clone(), &moved);
        if sites.len() == moved.len() {
            return None;
        }
        let mut statement = Statement::new(&prepared, sites).ok()?;
        let before = &last.statement.problem;
        statement.problem.min_terminals = before.min_terminals;
        statement.problem.max_terminals = before.max_terminals;
        let search = self.search_of(statement, start, false).ok()?;
        let Search { taken, relocations, .. } = last;
        Some(Search { taken, inherited: taken, relocations: relocations + 1, ..search })
    }

    /// The search of a looser problem, so that there is a design to show beside the explanation.
    fn after_failure(&mut self, last: Search, stop: &select::Stop) -> Option<Search> {
        let Search { mut statement, complete, failures, .. } = last;
        let settings = self.settings(Vec::new());
        let found = (self.infeasibility)
            .get_or_insert_with(|| infeasible::explain(&statement, &settings, stop, complete));
        self.bound = None;
        infeasible::loosen(&mut statement.problem, found, failures).then_some(())?;
        Some(Search {
            failures: failures + 1,
            ..self.search_of(statement, Vec::new(), false).ok()?
        })
    }
}

/// `sites` with each of `terminals` in place of its own site or added, and the index of each.
pub(super) fn with_terminals(
    mut sites: Vec<Terminal>,
    terminals: &[Terminal],
) -> (Vec<Terminal>, Vec<usize>) {
    let key = |terminal: &Terminal| (terminal.site, terminal.position.map(f64::to_bits));
    let mut known: BTreeMap<_, usize> = sites.iter().map(key).zip(0..).collect();
    let index = |terminal: &Terminal| {
        let index = *known.entry(key(terminal)).or_insert(sites.len());
        if index == sites.len() {
            sites.push(Terminal::on(terminal.site, terminal.position));
        }
        sites[index].pinned |= terminal.pinned;
        index
    };
    let indexes = terminals.iter().map(index).collect();
    (sites, indexes)
}
