//! Alternates the search and the checker, one step at a time.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem::{replace, take};

use super::problem::{Demand, Place, Problem, Start};
use super::proof::{Checker, Model, merge};
use super::search::{Cutting, Pricing, Rounds, coarser, round};
use super::tuning::{
    BASE_WORK, CHECK_RATIO, CLUSTER_PRECISION, CLUSTER_WORK, CLUSTERS, CLUSTERS_EACH, ITERATIONS,
    MOST_ROUNDS, PRECISION, STEP_WORK, UNMERGED,
};
use crate::error::Error;
use crate::primal_dual::Relaxation;

/// Proves ever higher bounds, in steps of bounded work. The same input gives the same bits.
pub struct Prover {
    model: Model,
    start: Start,
    effort: f64,
    stage: Stage,
    /// The work so far, in about nanoseconds. It is the same on every machine.
    work: u64,
    /// The work at which the branching in hand is made coarser, so that it ends.
    deadline: u64,
    /// What the search had left at the last check.
    checked: f64,
    progress: f64,
    bound: f64,
    design: Vec<Place>,
}

enum Stage {
    /// The demand is being made into clusters, of this grain.
    Merging(Vec<(Place, f64)>, f64),
    Cutting(Cutting),
    Searching(Box<Rounds>, Task),
    Done,
}

/// The parts of a round. Most rounds end after the survey.
enum Task {
    Relaxing(Relaxation),
    Surveying(Pricing),
    Repairing(Pricing),
    Checking(Checker),
}

impl Prover {
    /// `effort` multiplies the work allowed and the precision sought.
    pub fn new(problem: Problem, mut start: Start, effort: f64) -> Result<Self, Error> {
        problem.check(effort)?;
        let model = Model::new(&problem);
        start.terminals.retain(|place| place.iter().all(|part| part.abs() <= 2.0 * model.scale));

        // A cluster's demand × side, where even demand is cut into the number wanted.
        let count = (start.terminals.len() + problem.existing.len()).max(1) as f64;
        let grain = |clusters: f64| 5.0 * start.moment / (clusters * libm::sqrt(clusters / count));
        let wanted = effort * (CLUSTERS_EACH * count).clamp(CLUSTERS[0], CLUSTERS[1]);
        let wanted = wanted.clamp(1.0, 10.0 * CLUSTERS[1]);
        let stage = match problem.demand {
            // A design that costs nothing needs no other bound than 0.
            _ if !start.cost.is_normal() || start.cost < 0.0 => Stage::Done,
            Demand::Customers(customers) => {
                let kept = wanted.max(effort * UNMERGED);
                let grain = if customers.len() as f64 > kept { grain(kept) } else { 0.0 };
                Stage::Merging(customers, grain)
            }
            Demand::Density(density, stock) => {
                Stage::Cutting(Cutting::new(&model, density, stock, grain(3.0 * wanted), wanted))
            }
        };
        let (checked, design) = (f64::INFINITY, Vec::new());
        Ok(Self {
            model,
            start,
            effort,
            stage,
            work: 0,
            deadline: 0,
            checked,
            progress: 0.0,
            bound: 0.0,
            design,
        })
    }

    /// Works for about ten milliseconds, or for one pass over the demand where that takes longer.
    /// Returns whether there is more to do.
    pub fn step(&mut self) -> bool {
        let end = self.work + STEP_WORK;
        while self.work < end && !self.is_done() {
            let stage = replace(&mut self.stage, Stage::Done);
            self.stage = self.advance(stage);
            self.work += 20;
        }
        !self.is_done()
    }

    /// Whether the bound will rise no further.
    pub fn is_done(&self) -> bool {
        matches!(self.stage, Stage::Done)
    }

    /// No design costs less than this. It holds after every step, and is 0 until the first check.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// A guess at the share of the work that is done. It never falls.
    pub fn progress(&self) -> f64 {
        if self.is_done() { 1.0 } else { self.progress }
    }

    /// When done, the new terminals of a design rounded from the relaxation. It is not priced, and
    /// is often a good start for a local search.
    pub fn design(&self) -> &[Place] {
        &self.design
    }

    fn advance(&mut self, stage: Stage) -> Stage {
        match stage {
            Stage::Merging(customers, grain) => {
                self.work += 200 * customers.len() as u64;
                merge(&self.model.space, customers, grain)
                    .into_iter()
                    .for_each(|one| self.model.add(one));
                self.begin()
            }
            Stage::Cutting(mut cutting) => match cutting.step(&mut self.model, &mut self.work) {
                true => Stage::Cutting(cutting),
                false => self.begin(),
            },
            Stage::Searching(mut rounds, mut task) => {
                if self.work_on(&mut task, &mut rounds) {
                    return Stage::Searching(rounds, task);
                }
                // A check retraces the repair before it, so it must be given as long.
                let retraced = if matches!(task, Task::Repairing(_)) { self.work } else { 0 };
                self.deadline = self.work + retraced + self.budget() as u64 / 3;
                self.after(task, &mut rounds)
                    .map_or(Stage::Done, |next| Stage::Searching(rounds, next))
            }
            Stage::Done => Stage::Done,
        }
    }

    fn begin(&mut self) -> Stage {
        let mut rounds = Box::new(Rounds::new(&self.model, &self.start, &mut self.work));
        let relaxation = rounds.relaxation(&self.model, &mut self.work);
        Stage::Searching(rounds, Task::Relaxing(relaxation))
    }

    /// Does a little of a task. Returns whether there is more of it.
    fn work_on(&mut self, task: &mut Task, rounds: &mut Rounds) -> bool {
        if self.work > self.deadline {
            self.deadline = self.work + self.budget() as u64 / 12;
            match task {
                Task::Relaxing(_) => {}
                Task::Surveying(pricing) | Task::Repairing(pricing) => pricing.coarsen(),
                Task::Checking(checker) => {
                    checker.tolerance = coarser(checker.tolerance, &checker.open);
                }
            }
        }
        let (model, work) = (&self.model, &mut self.work);
        match task {
            Task::Relaxing(relaxation) => {
                // The first rounds lack so many sites that they are not worth solving well.
                let iterations = ITERATIONS * (rounds.count + 1).min(3) / 3;
                relaxation.iterate(relaxation.iterations >= iterations / 2, work);
                relaxation.iterations < iterations
            }
            Task::Surveying(pricing) => pricing.survey(model, &mut rounds.offers, work),
            Task::Repairing(pricing) => pricing.repair(model, &mut rounds.offers, work),
            Task::Checking(checker) => {
                let bound = checker.step(model, work);
                self.bound = self.bound.max(bound.unwrap_or(0.0));
                bound.is_none()
            }
        }
    }

    /// The task that follows one that is done.
    fn after(&mut self, task: Task, rounds: &mut Rounds) -> Option<Task> {
        let (precision, budget) = (self.precision(rounds), self.budget());
        let (model, work) = (&self.model, &mut self.work);
        match task {
            Task::Relaxing(relaxation) => {
                return Some(Task::Surveying(rounds.survey(model, &relaxation, precision)));
            }
            Task::Surveying(mut pricing) => {
                rounds.add_sites(model, take(&mut pricing.peaks), work);
                let nearness = libm::log(rounds.left / 0.05).min(0.0) / libm::log(precision / 0.05);
                let done = (nearness * nearness).max(*work as f64 / budget);
                self.progress = self.progress.max(0.9 * done.min(1.0));
                let last = done >= 1.0 || rounds.count >= MOST_ROUNDS;
                if last || rounds.left * CHECK_RATIO < self.checked {
                    self.checked = if last { 0.0 } else { rounds.left };
                    // An early check only serves an interruption, so it is made roughly.
                    let precision = if last { precision } else { 3.0 * rounds.left };
                    return Some(Task::Repairing(rounds.pricing(model, precision)));
                }
            }
            Task::Repairing(pricing) => {
                let checker = Checker::new(model, &rounds.offers.prices, pricing.target(model));
                return Some(Task::Checking(checker));
            }
            Task::Checking(_) if self.checked == 0.0 => {
                self.design = round(model, &mut rounds.offers, &rounds.solution, work);
                return None;
            }
            Task::Checking(_) => {}
        }
        Some(Task::Relaxing(rounds.relaxation(model, work)))
    }

    fn budget(&self) -> f64 {
        let for_clusters = CLUSTER_WORK * self.model.clusters.len() as f64;
        (self.effort.max(0.05) * (BASE_WORK + for_clusters)).min(1e18)
    }

    /// A design that is far above any bound calls for less.
    fn precision(&self, rounds: &Rounds) -> f64 {
        let clustered = self.model.clusters.iter().any(|cluster| cluster.spread > 0.0);
        let finest = if clustered { CLUSTER_PRECISION } else { PRECISION };
        let beyond_reach = 1.0 - rounds.cost / self.start.cost;
        (finest.max(beyond_reach.min(0.005) / 10.0) / self.effort).clamp(1e-6, 0.01)
    }
}
