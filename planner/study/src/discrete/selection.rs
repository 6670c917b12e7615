//! A choice among sites, one step at a time.

use std::collections::BTreeMap;
use std::sync::Arc;

use catchment_select::{self as select, Phase};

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
    pub solution: Solution,
    pub(super) search: Option<Search>,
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
        let (search, bound, infeasibility) = (None, None, None);
        let stop = Some(Stop::Edited);
        Ok(Self { evaluator, keys, sites, solution, search, stop, bound, infeasibility })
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
            selection.solution.terminals = selection.sites[..count].to_vec();
        }
        Ok(selection)
    }

    pub fn prepared(&self) -> &Arc<Prepared> {
        self.evaluator.prepared()
    }

    pub fn phase(&self) -> Option<Phase> {
        self.search.as_ref().map(|search| search.solver.phase())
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
        self.search = Some(self.search_of(Statement::new(&asked, sites)?, start, complete)?);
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
            self.bound = Some(Bound { value, optimal });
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
fn with_terminals(mut sites: Vec<Terminal>, terminals: &[Terminal]) -> (Vec<Terminal>, Vec<usize>) {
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
