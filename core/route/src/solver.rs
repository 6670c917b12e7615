//! The solver, one step at a time.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::{self, Vec};

use catchment_select::{self as select, Random, Settings};

use crate::design::{Design, Solution};
use crate::distances::Distances;
use crate::error::Error;
use crate::network::Network;
use crate::problem::Problem;
use crate::relocate::{add_sites, relocate};
use crate::round::Round;
use crate::schedule::{Plan, schedule};
use crate::start::Start;
use crate::workers::Workers;

enum State {
    Starting(Box<Start>),
    Searching(Round),
    Ended(Result<(), Error>),
}

/// Searches for terminals and routes, in steps of bounded work.
pub struct Solver {
    network: Arc<Network>,
    state: State,
    plans: vec::IntoIter<Plan>,
    rounds: usize,
    /// What the present round began with. It may be worse than the best design.
    solution: Solution,
    design: Option<Design>,
    improvements: u64,
    random: Random,
}

impl Solver {
    /// Checks the input. No distance is read before the first step.
    pub fn new(
        problem: Problem,
        distances: Arc<dyn Distances>,
        settings: Settings,
    ) -> Result<Self, Error> {
        problem.check(&*distances)?;
        settings.check(problem.sites.len())?;
        let mut random = Random::new(settings.seed);
        let mut network = Network::new(problem, distances);
        add_sites(&mut network, &mut random);
        let (start_work, plans) = schedule(&network, settings.effort);
        Ok(Self {
            network: Arc::new(network),
            state: State::Starting(Box::new(Start::new(settings, start_work))),
            rounds: plans.len(),
            plans: plans.into_iter(),
            solution: Solution { open: Vec::new(), tours: Vec::new() },
            design: None,
            improvements: 0,
            random,
        })
    }

    /// Works for about 30 milliseconds of one desktop thread. Returns whether the search has ended,
    /// and there is then a design. An error comes only before the first design, and is final.
    pub fn step(&mut self, workers: &dyn Workers) -> Result<bool, Error> {
        match &mut self.state {
            State::Starting(start) => match start.step(&mut self.network, workers) {
                Ok(None) => {}
                Ok(Some(solution)) => self.next_round(solution),
                Err(error) => self.state = State::Ended(Err(error)),
            },
            State::Searching(round) => {
                round.step(&self.network, &mut self.random, workers);
                let is_done = round.is_done();
                match round.tours().map(|tours| Solution::new(&self.network, tours)) {
                    Some(solution) if is_done => self.next_round(solution),
                    Some(solution) => _ = self.offer(&solution),
                    None => {}
                }
            }
            State::Ended(_) => {}
        }
        match &self.state {
            State::Ended(result) => result.clone().map(|()| true),
            _ => Ok(false),
        }
    }

    fn next_round(&mut self, solution: Solution) {
        // The start shares the network until it is dropped.
        self.state =
            State::Ended(Err(select::Error::Other("the costs are too large to add up").into()));
        if self.offer(&solution) {
            self.solution = solution;
        } else if self.design.is_none() {
            return;
        }
        if self.network.anywhere.is_some() {
            relocate(Arc::make_mut(&mut self.network), &self.solution);
            self.offer(&self.solution.clone());
        }
        self.state = match self.plans.next() {
            Some(plan) => {
                State::Searching(Round::new(&self.network, &self.solution, plan, &mut self.random))
            }
            None => State::Ended(Ok(())),
        };
    }

    /// Keeps a solution's design if it is the best. Returns whether it keeps every limit.
    fn offer(&mut self, solution: &Solution) -> bool {
        let Some(design) = solution.price(&self.network) else { return false };
        if self.design.as_ref().is_none_or(|best| design.cost < best.cost * (1.0 - 1e-12)) {
            self.design = Some(design);
            self.improvements += 1;
        }
        true
    }

    /// The best design so far.
    pub fn design(&self) -> Option<&Design> {
        self.design.as_ref()
    }

    /// How many times the best design has changed.
    pub fn improvements(&self) -> u64 {
        self.improvements
    }

    /// The rounds that have begun, and all that there will be. They are not equally long.
    pub fn rounds(&self) -> (usize, usize) {
        (self.rounds - self.plans.len(), self.rounds)
    }
}
