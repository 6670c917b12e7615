//! The solver, one step at a time.

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::pin::Pin;
use core::task::{Context, Poll, Waker};

use crate::answer::{Design, Phase, Stop};
use crate::audit::Fault;
use crate::distances::Distances;
use crate::error::Error;
use crate::objectives;
use crate::problem::{Objective, Problem, Settings};
use crate::run::{Progress, Run};

/// Searches for the best design and proves a bound, in steps of bounded work.
pub struct Solver {
    search: Pin<Box<dyn Future<Output = Stop> + Send>>,
    progress: Arc<Progress>,
    design: Option<Design>,
    designs_read: u64,
    stop: Option<Stop>,
    stops_at_fault: bool,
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
        let progress = Arc::new(Progress::new(problem.demand.len(), problem.sites.len()));
        if problem.objective == Objective::Coverage {
            progress.post_bound(problem.demand.iter().sum());
        }
        let mut run = Run::new(&settings, progress.clone());
        let stops_at_fault = settings.audit.known.is_some();
        let search =
            Box::pin(
                async move { objectives::solve(&problem, &*distances, &settings, &mut run).await },
            );
        Ok(Self { search, progress, design: None, designs_read: 0, stop: None, stops_at_fault })
    }

    /// Works for about ten milliseconds of a desktop's time, or longer where one pass over the
    /// listed pairs takes longer. Returns why it stopped, once it has.
    pub fn step(&mut self) -> Option<Stop> {
        if self.stop.is_some() {
            return self.stop.clone();
        }
        let mut context = Context::from_waker(Waker::noop());
        if let Poll::Ready(stop) = self.search.as_mut().poll(&mut context) {
            self.progress.post_phase(Phase::Done);
            self.stop = Some(stop);
        }
        if self.stops_at_fault && self.fault().is_some() {
            self.stop = Some(Stop::NoneFound);
        }
        if self.designs_read != self.progress.designs.get() {
            self.designs_read = self.progress.designs.get();
            self.design = Some(self.progress.design());
        }
        self.stop.clone()
    }

    /// Steps to the end.
    pub fn run(&mut self) -> Stop {
        loop {
            if let Some(stop) = self.step() {
                return stop;
            }
        }
    }

    /// What the last step was doing.
    pub fn phase(&self) -> Phase {
        self.progress.phase()
    }

    /// The best design so far.
    pub fn design(&self) -> Option<&Design> {
        self.design.as_ref()
    }

    /// No design has a better objective value than this. It holds after every step, and is an upper
    /// bound for coverage.
    pub fn bound(&self) -> f64 {
        self.progress.bound()
    }

    /// The first step of the proof that a design has contradicted. The bound is then one that
    /// rests on no branching and no fixing.
    pub fn fault(&self) -> Option<Fault> {
        self.progress.fault()
    }

    /// Whether the solver has stopped with [`Stop::Optimal`].
    pub fn optimal(&self) -> bool {
        self.stop == Some(Stop::Optimal)
    }

    /// The work so far, in about nanoseconds of a desktop's time. It is the same on every machine.
    pub fn work(&self) -> u64 {
        self.progress.work.get()
    }
}
