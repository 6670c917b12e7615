//! Chooses sites and flows. Another objective than cost is met first, and cost then breaks its ties.
//! Where terminals may stand anywhere, they are relocated and chosen again for as long as that helps.

use std::sync::Arc;

use catchment_network as network;
use catchment_select::Phase;

use super::goal::{Bisection, Goal};
use super::{relocation, shortage};
use crate::discrete;
use crate::error::EngineError;
use crate::figures::{Bound, Infeasibility, Proof, Stop};
use crate::flows::{NetworkInstance, elastic};
use crate::problem::{Objective, ROUNDING};
use crate::solution::Terminal;
use crate::stage::{Context, Outcome, Stage, Stepped};

const MOST_ROUNDS: u32 = 12;
/// A round that saves less than this share is the last.
const LEAST_GAIN: f64 = 1e-5;
/// The share of the effort for a search that proves nothing of the objective.
const UNPROVED_EFFORT: f64 = 0.1;

pub(crate) struct NetworkSearch {
    instance: Arc<NetworkInstance>,
    solver: network::Solver,
    goal: Goal,
    plans_read: u64,
    bisection: Option<Bisection>,
    /// What it proves holds for the problem: it has every site, and no pin.
    is_complete: bool,
    /// There is no design, and it seeks one that shows what is short.
    is_elastic: bool,
    round: u32,
    /// The objective's value and the cost when the round began.
    before: Option<(f64, f64)>,
}

impl NetworkSearch {
    /// Begins from the design in hand, with its pins.
    pub fn begin(context: &mut Context<'_>) -> Stepped {
        let (prepared, start) = (context.prepared(), context.best.solution.terminals.clone());
        // The core keeps every existing terminal, so its design may be only a start.
        let is_closed =
            |it: &Terminal| prepared.listing(it.site).is_some_and(|it| it.forced == Some(false));
        if start.iter().any(is_closed)
            || !prepared.problem.design.allows_count(context.best.solution.count())
        {
            context.best.rank = None;
        }
        let listed = relocation::first_sites(&prepared, start.len(), &context.evaluator.siting()?);
        Self::among(context, listed, &start, 0).map(Outcome::then)
    }

    fn among(
        context: &mut Context<'_>,
        listed: Vec<Terminal>,
        start: &[Terminal],
        round: u32,
    ) -> Result<Self, EngineError> {
        let (prepared, (sites, start)) =
            (context.prepared(), discrete::with_terminals(listed, start));
        let is_complete = !discrete::has_pins(&prepared, &sites) && !prepared.problem.is_free();
        let instance = Arc::new(NetworkInstance::new(&prepared, sites, false)?);
        let goal = match prepared.problem.objective() {
            Objective::Cost | Objective::Farthest => Goal::Cost,
            Objective::Terminals => Goal::Count,
            Objective::Coverage => {
                Goal::Uncovered(prepared.problem.design.max_distance.unwrap_or(0.0))
            }
        };
        let is_farthest = prepared.problem.objective() == Objective::Farthest;
        let share = if prepared.problem.is_free() || is_farthest { UNPROVED_EFFORT } else { 1.0 };

        Ok(Self {
            solver: goal.solver(&instance.network, context.keys.search(share, start))?,
            bisection: is_farthest.then(|| Bisection::new(&instance.network)),
            instance,
            goal,
            plans_read: 0,
            is_complete,
            is_elastic: false,
            round,
            before: context.best.rank.filter(|it| !it.infeasible).map(|it| (it.value, it.cost)),
        })
    }

    fn pursue(&mut self, context: &Context<'_>, goal: Goal, share: f64) -> Stepped {
        let start = self.solver.plan().map(|plan| self.instance.opened(plan)).unwrap_or_default();
        self.solver = goal.solver(&self.instance.network, context.keys.search(share, start))?;
        (self.goal, self.plans_read) = (goal, 0);
        Ok(Outcome::Going)
    }

    /// The bound on the problem's objective, if the present search gives one.
    fn bound(&self, context: &Context<'_>, stop: Option<&network::Stop>) -> Option<Bound> {
        let (value, proved) = (context.best.rank?.value, self.solver.bound());
        let (value, optimal) = match (self.goal, &self.bisection) {
            (_, Some(bisection)) => (bisection.bound(), bisection.bound() >= value),
            (Goal::Cost, _) => (proved, stop == Some(&network::Stop::Optimal)),
            (Goal::Count, _) => ((proved - 1e-6).ceil(), (proved - 1e-6).ceil() >= value),
            (Goal::Uncovered(_), _) => {
                let demand: f64 = context.prepared().weights().iter().sum();
                (demand - proved, stop == Some(&network::Stop::Optimal))
            }
            _ => return None,
        };
        Some(Bound::new(value.max(0.0), optimal))
    }

    /// Records why there is no design, and seeks one that serves what it can.
    fn explain(&mut self, context: &mut Context<'_>, stop: &network::Stop) -> Stepped {
        let prepared = context.prepared();
        let proof = match stop {
            network::Stop::Impossible(short)
                if self.is_complete
                    || shortage::is_of_supply(short, &prepared.problem, &self.instance) =>
            {
                Some(Proof::Shortage(shortage::describe(short, &prepared, &self.instance)))
            }
            _ => None,
        };
        context.best.figures.infeasibility = Some(Infeasibility::of(proof));
        self.instance = Arc::new(elastic(&prepared, self.instance.sites.clone(), false)?);
        self.is_elastic = true;
        self.pursue(context, Goal::Cost, UNPROVED_EFFORT)
    }

    fn next_goal(&self, context: &Context<'_>) -> Option<Goal> {
        let (value, prepared) = (context.best.rank?.value, context.prepared());
        match (self.goal, &self.bisection) {
            (Goal::Cost | Goal::Within(_), Some(bisection)) => {
                Some(bisection.next(value).map_or(Goal::CostWithin(value), Goal::Within))
            }
            (Goal::Count, _) => Some(Goal::CostAtCount(value as usize)),
            (Goal::Uncovered(reach), _) => {
                Some(Goal::CostAtShare(reach, -value / prepared.weights().iter().sum::<f64>()))
            }
            _ => None,
        }
    }

    fn next_round(&self, context: &mut Context<'_>) -> Result<Option<Self>, EngineError> {
        let now = context.best.rank.map(|rank| (rank.value, rank.cost));
        let has_gained = self.before.zip(now).is_none_or(|(before, now)| {
            now.0 < before.0 - LEAST_GAIN * before.0.abs() || now.1 < before.1 * (1.0 - LEAST_GAIN)
        });
        if !(context.prepared().problem.is_free()
            && (has_gained || self.round == 0)
            && self.round < MOST_ROUNDS)
        {
            return Ok(None);
        }
        let (listed, moved) = relocation::next_sites(&context.evaluate()?);
        Self::among(context, listed, &moved, self.round + 1).map(Some)
    }
}

impl Stage for NetworkSearch {
    fn step(&mut self, context: &mut Context<'_>) -> Stepped {
        let mut stop = self.solver.step();
        if let Some(plan) =
            self.solver.plan().filter(|_| self.plans_read != self.solver.plans_found())
        {
            self.plans_read = self.solver.plans_found();
            context.offer(self.instance.solution(plan))?;
            // Any plan within the distance will do.
            stop =
                stop.or(matches!(self.goal, Goal::Within(_)).then_some(network::Stop::EffortSpent));
        }
        if let (Goal::Within(reach), Some(bisection), Some(stop)) =
            (self.goal, &mut self.bisection, &stop)
            && context.best.rank.is_none_or(|best| best.value > reach * (1.0 + ROUNDING))
        {
            bisection.fail(reach, matches!(stop, network::Stop::Impossible(_)));
        }
        context.best.phase =
            Some(if self.solver.is_bounding() { Phase::Bounding } else { Phase::Searching });
        if self.is_complete && !self.is_elastic && context.best.is_feasible() {
            let known = context.best.figures.bound;
            context.best.figures.bound = self.bound(context, stop.as_ref()).or(known);
        }
        let Some(stop) = stop else { return Ok(Outcome::Going) };
        if !context.best.is_feasible() {
            return if self.is_elastic {
                Ok(Outcome::Ended(Stop::Converged))
            } else {
                self.explain(context, &stop)
            };
        }
        if let Some(goal) = self.next_goal(context).filter(|_| !self.is_elastic) {
            return self.pursue(context, goal, UNPROVED_EFFORT);
        }
        let is_proved = context.best.figures.bound.is_none_or(|bound| bound.optimal);
        let ended = Outcome::Ended(if is_proved { Stop::Converged } else { Stop::EffortSpent });
        Ok(self.next_round(context)?.map_or(ended, Outcome::then))
    }
}
