//! Steps the prover, and then refines the design that it suggests.

use std::sync::Arc;

use catchment_select::anywhere::Prover;

use super::input::{self, NoBound};
use super::roads::RoadBound;
use crate::distances::StraightMetric;
use crate::evaluation::Evaluation;
use crate::figures::{Bound, BoundSearch, Cheaper};
use crate::prepared::Prepared;
use crate::problem::{Model, SolverKeys};
use crate::solution::Solution;
use crate::stage::CoreRun;

/// A design is offered only if it saves more than this share of the cost.
const LEAST_SAVING: f64 = 1e-5;

pub(crate) struct Bounding {
    prepared: Arc<Prepared>,
    keys: SolverKeys,
    /// What a design must cost less than, to be offered.
    to_beat: f64,
    counts: [u32; 2],
    task: Task,
    bound: f64,
    record: BoundSearch,
}

enum Task {
    Proving(Box<Prover>),
    OnRoads(Box<RoadBound>),
    Refining(Box<CoreRun>),
    Ended,
}

impl Bounding {
    /// For `design`, whose cost is known to within `cost_error`. It has taken no step.
    pub fn new(
        prepared: Arc<Prepared>,
        design: &Evaluation<'_>,
        cost_error: f64,
        keys: SolverKeys,
    ) -> Result<Self, NoBound> {
        let counts @ [least, most] = input::counts(design);
        let effort = keys.effort();
        input::check(design)?;
        let task = if prepared.roads.is_some() {
            Task::OnRoads(Box::new(RoadBound::new(design, counts, effort).ok_or(NoBound::Roads)?))
        } else {
            let (problem, start) = input::of(design);
            Task::Proving(Box::new(Prover::new(problem, start, effort).map_err(NoBound::Refused)?))
        };
        Ok(Self {
            prepared,
            keys,
            to_beat: design.cost.total * (1.0 - LEAST_SAVING) - 2.0 * cost_error,
            counts,
            task,
            bound: 0.0,
            record: BoundSearch {
                terminals: (least == most).then_some(most),
                ..Default::default()
            },
        })
    }

    /// Works for about ten milliseconds, or on roads for one round.
    pub fn step(&mut self) {
        match &mut self.task {
            Task::Proving(prover) => {
                let going = prover.step();
                self.bound = prover.bound();
                if !going {
                    let suggested = prover.design().to_vec();
                    self.task = self.refinement(&suggested).map_or(Task::Ended, Task::Refining);
                }
            }
            Task::OnRoads(prover) => {
                let going = prover.step();
                self.bound = prover.value;
                if !going {
                    self.task = Task::Ended;
                }
            }
            Task::Refining(run) => {
                if run.advance().is_some() {
                    let design = Evaluation::of_core(&mut run.core);
                    let (cost, count) = (design.cost.total, design.terminals.len() as u32);
                    let stands = design
                        .each_terminal()
                        .all(|(it, priced)| it.site.is_existing() || design.may_stand(priced.at));
                    let allowed = stands
                        && design.shortfalls.is_empty()
                        && (self.counts[0]..=self.counts[1]).contains(&count);
                    self.record.cheaper = (allowed && cost < self.to_beat)
                        .then_some(Cheaper { cost, design: design.solution });
                    self.task = Task::Ended;
                }
            }
            Task::Ended => return,
        }
        self.record.steps += 1;
        self.record.finished = matches!(self.task, Task::Ended);
    }

    /// A run about to refine the existing terminals and these new ones, if that may pay.
    fn refinement(&self, new: &[[f64; 2]]) -> Option<Box<CoreRun>> {
        let Prepared { problem, model, .. } = &*self.prepared;
        if self.bound >= self.to_beat || *model != Model::Continuous || !problem.is_free() {
            return None;
        }
        let metric = StraightMetric::of(&self.prepared);
        let new = new.iter().map(|&at| self.prepared.terminal_at(metric.turn_back(at)));
        let start = Solution::of(self.prepared.existing_terminals().chain(new).collect());
        // The bound holds without it, and the prover may suggest no terminal at all.
        CoreRun::refining(&self.prepared, self.keys, 1.0, &start).ok().map(Box::new)
    }

    /// Keeps what is proved so far, and takes no more steps.
    pub fn interrupt(&mut self) {
        self.task = Task::Ended;
    }

    /// The share of the work that is done, while there is more.
    pub fn progress(&self) -> Option<f64> {
        match &self.task {
            Task::Proving(prover) => Some(prover.progress()),
            Task::OnRoads(prover) => Some(prover.progress()),
            Task::Refining(run) => Some(0.9 + 0.1 * run.core.get().progress().refined),
            Task::Ended => None,
        }
    }

    /// The best bound so far. There is none until the first prices are checked.
    pub fn bound(&self) -> Option<Bound> {
        (self.bound > 0.0 || self.record.finished).then_some(Bound::new(self.bound, false))
    }

    pub fn record(&self) -> &BoundSearch {
        &self.record
    }
}
