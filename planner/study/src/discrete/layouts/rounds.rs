//! Rounds of choosing among sites, and refining the choice briefly.
//!
//! Where the fewest terminals are sought, each round tries fewer than the best design has, and holds
//! their number. A refinement that may open terminals does so as soon as a limit is broken.

use catchment_select as select;

use super::coarse::Coarse;
use super::tuning;
use crate::discrete::choice::Choice;
use crate::error::EngineError;
use crate::evaluation::Evaluation;
use crate::prepared::Prepared;
use crate::problem::Objective;
use crate::solution::{Solution, Terminal};
use crate::stage::{Context, CoreRun, Outcome, Rank, Stage, Stepped};

pub(crate) struct Layouts {
    task: Task,
    coarse: Option<Coarse>,
    rounds: u32,
    /// The first rounds choose without the designs so far. Under a distance limit their refined
    /// sites would win against any other layout on the lattice.
    fresh_rounds: u32,
    /// The first design that was refined under the limits, from which a fresh choice starts.
    first: Vec<Terminal>,
    /// A choice of this round has left places far out of reach.
    has_cut: bool,
    /// Where the fewest are sought, the least number that is still worth a trial.
    fewest: Option<usize>,
}

enum Task {
    Choosing(Box<Choice>),
    Trying(Box<CoreRun>),
}

impl Layouts {
    /// It is for few terminals that may stand anywhere, under costs that are linear.
    pub fn begin(context: &mut Context<'_>) -> Stepped {
        let (prepared, keys, start) = (context.prepared(), context.keys, context.evaluate()?);
        let (problem, count) = (&prepared.problem, start.terminals.len() as u32);
        let fewest = (problem.objective() == Objective::Terminals).then(|| start.least_count());
        let will_cover = fewest.and(prepared.cover_radius()).is_some();
        let applies = problem.is_free()
            && problem.cost.daganzo.is_none()
            && (count <= tuning::MOST_TERMINALS || will_cover)
            && prepared.weights().len() <= tuning::MOST_CUSTOMERS;
        if !applies {
            return Ok(Outcome::Skipped);
        }
        let [budget, least, most] = tuning::FRESH_ROUNDS;
        let is_fresh = problem.design.max_distance.is_some() && fewest.is_none();
        let fresh_rounds = if is_fresh { (budget / count).clamp(least, most) } else { 0 };
        let task = Task::Trying(Box::new(CoreRun::refining(
            &prepared,
            keys,
            tuning::FIRST_TRIAL,
            &start.solution,
        )?));
        let (coarse, first) = (None, Vec::new());
        Ok(Outcome::then(Self {
            task,
            coarse,
            rounds: 0,
            fresh_rounds,
            first,
            has_cut: false,
            fewest,
        }))
    }

    fn after_trial(
        &mut self,
        context: &mut Context<'_>,
        tried: Solution,
    ) -> Result<Option<Task>, EngineError> {
        let (design, best) =
            (context.evaluator.evaluate(&tried)?, context.best.solution.terminals.len());
        let is_few = best <= tuning::MOST_TERMINALS as usize;
        if self.rounds == 0 && is_few && (self.fewest.is_some() || binds(&design)) {
            (self.coarse, self.first) = (Coarse::new(&design), tried.terminals.clone());
        }
        if let Some(coarse) = &mut self.coarse {
            coarse.admit(&design);
            if (1..self.fresh_rounds).contains(&self.rounds) {
                coarse.lay_sites(&design, self.rounds);
            }
        }
        // One fewer than the best is worth another round, and fewer still are not.
        let (count, rank) = (tried.terminals.len(), Rank::of(&design));
        if self.rounds > 0 && rank.infeasible && count + 1 < best {
            self.fewest = self.fewest.map(|_| count + 1);
        }
        context.best.offer(tried, rank);
        (self.rounds, self.has_cut) = (self.rounds + 1, false);
        let most = tuning::ROUNDS.max(self.fresh_rounds + 1);
        context.best.refined = f64::from(self.rounds) / f64::from(most + 2);
        let is_least =
            self.fewest.is_some_and(|fewest| context.best.solution.terminals.len() <= fewest);
        if self.rounds > most || is_least { Ok(None) } else { self.choosing(context) }
    }

    fn choosing(&self, context: &Context<'_>) -> Result<Option<Task>, EngineError> {
        let Some(coarse) = &self.coarse else { return Ok(None) };
        let (is_fresh, keys) = (self.rounds <= self.fresh_rounds, context.keys);
        let from = if is_fresh { &self.first } else { &context.best.solution.terminals };
        let (mut instance, start) = coarse.instance(&context.prepared(), from, !is_fresh)?;
        instance.problem.min_terminals = self.fewest.unwrap_or(instance.problem.min_terminals);
        let seed = keys.seed().wrapping_add(u64::from(self.rounds) << 32);
        let work = tuning::CHOICE_WORK * start.len() as f64 * keys.effort();
        let settings = select::Settings {
            work: Some(work.min(1e18) as u64),
            start,
            ..select::Settings::new(seed)
        };
        Ok(Some(Task::Choosing(Box::new(Choice::new(instance, settings)?))))
    }

    fn after_choice(
        &mut self,
        context: &Context<'_>,
        chosen: Option<Vec<Terminal>>,
    ) -> Result<Option<Task>, EngineError> {
        let (mut prepared, best) = (context.prepared(), &context.best.solution.terminals);
        let mut terminals = chosen.unwrap_or_else(|| best.clone());
        let is_known = |new: &Terminal| best.iter().any(|old| old.position == new.position);
        if self.fewest.is_some() {
            // While no design keeps the limits, as many may be needed.
            while terminals.len() + usize::from(context.best.is_feasible()) > best.len() {
                let Some(index) = most_crowded(&prepared, &terminals) else { return Ok(None) };
                terminals.remove(index);
            }
            prepared = prepared.with_count(terminals.len() as u32)?;
        } else if terminals.iter().all(is_known) {
            return Ok(None);
        }
        let Some(coarse) = &mut self.coarse else { return Ok(None) };
        let start = if self.fewest.is_some() {
            Solution::of(terminals)
        } else {
            coarse.priced(&prepared, terminals)
        };
        let trial = CoreRun::refining(&prepared, context.keys, tuning::TRIAL, &start)?;
        let excess = coarse.cut_off(trial.core.get(), &prepared.problem.design);
        if excess > tuning::EXCESS && !self.has_cut && self.fewest.is_none() {
            self.has_cut = true;
            return self.choosing(context);
        }
        Ok(Some(Task::Trying(Box::new(trial))))
    }
}

impl Stage for Layouts {
    fn step(&mut self, context: &mut Context<'_>) -> Stepped {
        let next = match &mut self.task {
            Task::Choosing(choice) => {
                let (_, Some(_)) = choice.step() else { return Ok(Outcome::Going) };
                let chosen = choice.solver.design().map(|design| choice.instance.solution(design));
                self.after_choice(context, chosen.map(|chosen| chosen.terminals))?
            }
            Task::Trying(trial) => {
                let Some(_) = trial.advance() else { return Ok(Outcome::Going) };
                let tried = trial.core.solution();
                self.after_trial(context, tried)?
            }
        };
        let Some(task) = next else { return Ok(Outcome::Skipped) };
        self.task = task;
        Ok(Outcome::Going)
    }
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
