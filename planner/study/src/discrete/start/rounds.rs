//! Rounds of choosing among sites and refining briefly, and then the whole refinement of the best.
//!
//! Where the fewest terminals are sought, each round tries fewer than the best design has, and holds
//! their number. A refinement that may open terminals does so as soon as a limit is broken.

use std::sync::Arc;

use catchment_select as select;

use super::coarse::Coarse;
use super::{prices, tuning};
use crate::continuous::CoreSolver;
use crate::covering::CoverSearch;
use crate::discrete::statement::Statement;
use crate::evaluation::Evaluation;
use crate::figures::Stop;
use crate::prepared::Prepared;
use crate::problem::{Objective, SolverKeys};
use crate::solution::{Rule, Solution, Terminal};

/// Lower is better: whether a limit is broken, the terminals where the fewest are sought, and cost.
type Rank = (bool, usize, f64);

pub(crate) struct StartSearch {
    prepared: Arc<Prepared>,
    keys: SolverKeys,
    task: Task,
    best: (Rank, Solution),
    coarse: Option<Coarse>,
    rounds: u32,
    /// The first rounds choose without the designs so far. Under a distance limit their refined
    /// sites would win against any other layout on the lattice.
    fresh_rounds: u32,
    /// The refined disks, from which a fresh choice starts.
    first: Vec<Terminal>,
    /// A choice of this round has left places far out of reach.
    has_cut: bool,
    /// Where the fewest are sought, the least number that is still worth a trial.
    fewest: Option<usize>,
    /// The same before any trial, which may fail where a cover does not.
    least: usize,
    /// The best design is a cover.
    is_cover: bool,
}

enum Task {
    Choosing(Box<Statement>, select::Solver),
    Trying(Box<CoreSolver>),
    Covering(Box<CoverSearch>),
    /// The whole refinement, which is the engine's own unless the number must be held.
    Finishing(Option<Box<CoreSolver>>),
}

impl StartSearch {
    /// For the disk design in `core`, if its problem has limits and costs that are linear.
    pub fn new(core: &mut CoreSolver, keys: SolverKeys) -> Option<Self> {
        let prepared = Arc::clone(core.prepared());
        let (cost, limits) = (&prepared.problem.cost, &prepared.problem.design);
        let wants_fewest = prepared.problem.objective() == Objective::Terminals;
        let is_few = core.get().count() <= tuning::MOST_TERMINALS;
        let applies = limits.max_distance.or(limits.capacity).is_some()
            && prepared.candidates.is_empty()
            && cost.daganzo.is_none()
            && limits.influence_area.is_none()
            && (is_few || wants_fewest && CoverSearch::applies(&prepared))
            && prepared.weights().len() <= tuning::MOST_CUSTOMERS;
        applies.then_some(())?;
        let disks = Evaluation::of_core(core);
        let fewest = wants_fewest.then(|| {
            let by_load = limits.capacity.map_or(0.0, |it| (disks.demand / it - 1e-9).ceil());
            let pinned = disks.solution.terminals.iter().filter(|it| it.pinned).count();
            (by_load as usize).max(pinned).max(limits.counts().0 as usize)
        });
        let [budget, least, most] = tuning::FRESH_ROUNDS;
        let fresh_rounds = match (limits.max_distance, fewest) {
            (Some(_), None) => (budget / disks.terminals.len() as u32).clamp(least, most),
            _ => 0,
        };
        let task = Task::Trying(refiner(&prepared, keys, tuning::FIRST_TRIAL, &disks.solution)?);
        let best = (rank(&disks), disks.solution);
        Some(Self {
            prepared,
            keys,
            task,
            best,
            coarse: None,
            rounds: 0,
            fresh_rounds,
            first: Vec::new(),
            has_cut: false,
            fewest,
            least: fewest.unwrap_or(0),
            is_cover: false,
        })
    }

    /// Takes one step, and returns why the refinement has ended if it has. `core` holds the best
    /// design so far.
    pub fn step(&mut self, core: &mut CoreSolver) -> Option<Stop> {
        let next = match &mut self.task {
            Task::Choosing(statement, solver) => {
                solver.step()?;
                let chosen = solver.design().map(|design| prices::solution(statement, design));
                self.after_choice(chosen).or_else(|| self.covering())
            }
            Task::Trying(trial) => {
                trial.with(|solver| solver.step())?;
                let tried = trial.solution();
                self.after_trial(core, tried).or_else(|| self.covering())
            }
            Task::Covering(search) => {
                let (cover, stop) = (search.step(core), search.stop());
                let is_refused = cover.is_some_and(|cover| !self.offer_cover(core, cover));
                let stop = stop.or(is_refused.then_some(Stop::Converged))?;
                // The core would take a cover for too tight, and part it.
                if self.is_cover && self.fewest.is_some() {
                    _ = core.restore(&self.best.1);
                    return Some(stop);
                }
                None
            }
            Task::Finishing(own) => {
                let refining = own.as_deref_mut().unwrap_or(core);
                let (stop, refined) = (refining.with(|solver| solver.step())?, refining.solution());
                self.offer(core, refined, |_, _| ());
                return Some(stop.into());
            }
        };
        self.task = next.unwrap_or_else(|| self.finishing());
        None
    }

    /// Shows `read` the price of `solution`, keeps it if it is the best, and leaves the best in
    /// `core`.
    fn offer(
        &mut self,
        core: &mut CoreSolver,
        solution: Solution,
        read: impl FnOnce(&mut Self, &Evaluation<'_>),
    ) {
        if core.restore(&solution).is_ok() {
            let design = Evaluation::of_core(core);
            read(self, &design);
            // Of two that break a limit, the later has had more repair.
            if rank(&design) < self.best.0 || self.best.0.0 {
                self.best = (rank(&design), solution);
                return;
            }
        }
        // It was read from a solver of the same problem, so it fits.
        _ = core.restore(&self.best.1);
    }

    /// Says whether it is the new best, and keeps every limit.
    fn offer_cover(&mut self, core: &mut CoreSolver, cover: Solution) -> bool {
        let before = self.best.0;
        self.offer(core, cover, |_, _| ());
        core.with(|solver| solver.refine());
        let is_kept = self.best.0 < before && !self.best.0.0;
        self.is_cover |= is_kept;
        is_kept
    }

    /// Where a density may do with fewer terminals, or is not yet within the limit.
    fn covering(&self) -> Option<Task> {
        let ((is_short, ..), Solution { terminals, .. }) = &self.best;
        let count = terminals.len();
        let counts = match self.fewest {
            Some(_) => [self.least, count - usize::from(!is_short)],
            None => (*is_short && self.coarse.is_some()).then_some([count; 2])?,
        };
        CoverSearch::new(&self.prepared, self.keys, terminals, counts)
            .map(Box::new)
            .map(Task::Covering)
    }

    fn after_trial(&mut self, core: &mut CoreSolver, tried: Solution) -> Option<Task> {
        self.offer(core, tried, |search, design| {
            let is_first = search.rounds == 0;
            let is_few = search.best.1.terminals.len() <= tuning::MOST_TERMINALS as usize;
            if is_first && is_few && (search.fewest.is_some() || binds(design)) {
                (search.coarse, search.first) =
                    (Coarse::new(design), design.solution.terminals.clone());
            }
            if let Some(coarse) = &mut search.coarse {
                coarse.admit(design);
                if (1..search.fresh_rounds).contains(&search.rounds) {
                    coarse.lay_sites(design, search.rounds);
                }
            }
            // One fewer than the best is worth another round, and fewer still are not.
            let (count, best) = (design.terminals.len(), search.best.1.terminals.len());
            if !is_first && !design.shortfalls.is_empty() && count + 1 < best {
                search.fewest = search.fewest.map(|_| count + 1);
            }
        });
        core.with(|solver| solver.refine());
        (self.rounds, self.has_cut) = (self.rounds + 1, false);
        let is_least = self.fewest.is_some_and(|fewest| self.best.1.terminals.len() <= fewest);
        let most = tuning::ROUNDS.max(self.fresh_rounds + 1);
        (self.rounds <= most && !is_least).then(|| self.choosing())?
    }

    fn choosing(&self) -> Option<Task> {
        let is_fresh = self.rounds <= self.fresh_rounds;
        let from = if is_fresh { &self.first } else { &self.best.1.terminals };
        let (mut statement, start) =
            self.coarse.as_ref()?.statement(&self.prepared, from, !is_fresh)?;
        statement.problem.min_terminals = self.fewest.unwrap_or(statement.problem.min_terminals);
        let seed = self.keys.settled().seed.unwrap_or_default();
        let mut settings = select::Settings::new(seed.wrapping_add(u64::from(self.rounds) << 32));
        let work = tuning::CHOICE_WORK * start.len() as f64 * self.keys.effort.unwrap_or(1.0);
        (settings.work, settings.start) = (Some(work.min(1e18) as u64), start);
        let solver = statement.solver(&settings).ok()?;
        Some(Task::Choosing(Box::new(statement), solver))
    }

    fn after_choice(&mut self, chosen: Option<Solution>) -> Option<Task> {
        let best = &self.best.1.terminals;
        let is_known = |new: &Terminal| best.iter().any(|old| old.position == new.position);
        let (problem, chosen) = if self.fewest.is_some() {
            let mut terminals = chosen.map_or_else(|| best.clone(), |chosen| chosen.terminals);
            // While no design keeps the limits, as many may be needed.
            while terminals.len() + usize::from(!self.best.0.0) > best.len() {
                terminals.remove(most_crowded(&self.prepared, &terminals)?);
            }
            let problem = self.prepared.with_count(terminals.len() as u32).ok()?;
            (problem, Solution { rule: Rule::Surcharge, terminals, assigned: Vec::new() })
        } else {
            (Arc::clone(&self.prepared), chosen.filter(|it| !it.terminals.iter().all(is_known))?)
        };
        let trial = refiner(&problem, self.keys, tuning::TRIAL, &chosen)?;
        let excess = self.coarse.as_mut()?.cut_off(trial.get(), &problem.problem.design);
        if excess > tuning::EXCESS && !self.has_cut && self.fewest.is_none() {
            self.has_cut = true;
            return self.choosing();
        }
        Some(Task::Trying(trial))
    }

    fn finishing(&self) -> Task {
        let (Self { prepared, keys, .. }, ((is_short, ..), best)) = (self, &self.best);
        let held = self.fewest.filter(|_| !is_short).and_then(|_| {
            refiner(&prepared.with_count(best.terminals.len() as u32).ok()?, *keys, 1.0, best)
        });
        Task::Finishing(held)
    }
}

/// A solver that is about to refine `start` with a `share` of the effort.
fn refiner(
    prepared: &Arc<Prepared>,
    keys: SolverKeys,
    share: f64,
    start: &Solution,
) -> Option<Box<CoreSolver>> {
    let keys = SolverKeys { effort: Some(share * keys.effort.unwrap_or(1.0)), ..keys };
    let mut core = CoreSolver::new(prepared, &keys, start.terminals.len() as u32).ok()?;
    core.restore(start).ok()?;
    core.with(|solver| solver.refine());
    Some(Box::new(core))
}

fn rank(design: &Evaluation<'_>) -> Rank {
    let fewest = design.prepared.problem.objective() == Objective::Terminals;
    let count = if fewest { design.terminals.len() } else { 0 };
    (!design.shortfalls.is_empty(), count, design.cost.total)
}

/// Whether some terminal is at or near a limit, and there is more than one way to lay them out.
fn binds(design: &Evaluation<'_>) -> bool {
    let limits = &design.prepared.problem.design;
    let nears = |value: f64, limit: Option<f64>| limit.is_some_and(|limit| value > 0.95 * limit);
    design.terminals.len() > 2
        && design.shortfalls.iter().all(|shortfall| shortfall.proof.is_none())
        && design.terminals.iter().any(|it| {
            nears(it.service.max_distance, limits.max_distance)
                || nears(it.service.demand, limits.capacity)
        })
}

/// Of the terminals that may close, the nearest to another.
fn most_crowded(prepared: &Prepared, terminals: &[Terminal]) -> Option<usize> {
    let places: Vec<_> = terminals.iter().map(|it| prepared.plane.forward(it.position)).collect();
    let room = |index: usize| {
        let others = (0..places.len()).filter(|&other| other != index).map(|other| places[other]);
        let [x, y] = places[index];
        others.map(|at| libm::hypot(at[0] - x, at[1] - y)).fold(f64::INFINITY, f64::min)
    };
    let movable = (0..terminals.len()).filter(|&index| !terminals[index].pinned);
    movable.min_by(|&a, &b| room(a).total_cmp(&room(b)))
}
