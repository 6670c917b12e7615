//! What can be read from a run between steps. Reading changes nothing that follows.

use std::sync::Arc;

use catchment_core::{self as core, Solver};

use super::script::{Checkpoint, Script};
use super::state::Run;
use super::status::{DiskMotion, Marker, Stage, Status};
use crate::bounding::NoBound;
use crate::continuous::CoreSolver;
use crate::evaluation::{Evaluation, Tessellation};
use crate::figures::{Conditions, Disks, Figures};
use crate::problem::{Model, SolverKeys};
use crate::solution::{Rule, Solution, Terminal};
use crate::stage::Incumbent;

impl Run {
    pub fn keys(&self) -> &SolverKeys {
        &self.keys
    }

    pub fn script(&self) -> &Script {
        &self.place.script
    }

    pub fn checkpoints(&self) -> &[Checkpoint] {
        &self.place.checkpoints
    }

    /// The solver that makes the estimate and moves the disks, in a problem that has one.
    pub fn disk_model(&self) -> Option<&Solver<'_>> {
        self.core.as_ref().map(|run| run.core.get())
    }

    /// The design, unless the core's first run holds it.
    fn held(&self) -> Option<&Incumbent> {
        self.place.search.as_ref().map(|search| &search.best)
    }

    /// Whether the core's first run holds the design, and knows all of the problem.
    fn core_prices(&self) -> bool {
        let is_whole = |core: &CoreSolver| Arc::ptr_eq(core.prepared(), self.prepared());
        self.held().is_none() && self.core.as_ref().is_some_and(|run| is_whole(&run.core))
    }

    pub fn status(&self) -> Status {
        let progress = self.disk_model().map(Solver::progress);
        let motion = progress.map(|it| DiskMotion { k: it.k, auto_k: it.auto_k, step: it.step });
        let (stage, stop, terminals, refined, phase) = match (self.held(), self.disk_model()) {
            (Some(Incumbent { solution, figures, phase, refined, .. }), _) => {
                let stage = match (figures.stop, phase) {
                    (Some(_), _) => Stage::Done,
                    (None, Some(_)) => Stage::Choose,
                    (None, None) => Stage::Refine,
                };
                let phase = phase.filter(|_| stage == Stage::Choose);
                (stage, figures.stop, solution.terminals.len() as u32, *refined, phase)
            }
            (None, solver) => {
                let stage = match progress.map(|it| it.stage) {
                    Some(core::Stage::Partition) => Stage::Partition,
                    Some(core::Stage::Refine) => Stage::Refine,
                    Some(core::Stage::Done) => Stage::Done,
                    _ => Stage::Disks,
                };
                let (stop, refined) = progress.map_or((None, 0.0), |it| (it.stop, it.refined));
                (stage, stop, solver.map_or(0, Solver::count), refined, None)
            }
        };
        let stop = self.place.carried.as_ref().and_then(|carried| carried.stop).or(stop);
        Status { stage, stop, steps: self.place.script.steps, terminals, refined, phase, motion }
    }

    pub fn figures(&self) -> Figures {
        let mut figures = self.place.carried.clone().unwrap_or_else(|| self.own_figures());
        if let Some(Ok(bounding)) = &self.bounding {
            (figures.bound, figures.bound_search) =
                (bounding.bound(), Some(bounding.record().clone()));
        }
        figures
    }

    /// Why the proof that was asked for could not begin.
    pub fn no_bound(&self) -> Option<NoBound> {
        self.bounding.as_ref()?.as_ref().err().copied()
    }

    /// Those of this run's own stages.
    fn own_figures(&self) -> Figures {
        let status = self.status();
        let mut figures = self.held().map(|best| best.figures.clone()).unwrap_or_default();
        figures.stop = status.stop;
        if let Some(solver) = self.disk_model() {
            let core::Progress { k, iterations, tolerance, overlap, squeezed, .. } =
                solver.progress();
            let moving = matches!(status.stage, Stage::Disks | Stage::Partition);
            let count = if moving { solver.count() } else { self.place.disk_count };
            figures.estimate = figures.estimate.or(Some(solver.estimate().into()));
            figures.disk_cost = solver.disk_cost().map(Into::into);
            // A design that was restored does not come from these disks.
            let disks = Disks { count, k, iterations, tolerance, overlap, squeezed };
            figures.disks = (moving || figures.disk_cost.is_some()).then_some(disks);
        }
        // The core's costs leave out some of such a problem's terms.
        if self.prepared().model == Model::RefinedThenDiscrete {
            (figures.estimate, figures.disk_cost) = (None, None);
        }
        figures
    }

    pub fn rule(&self) -> Rule {
        let in_core = || self.disk_model().map(Solver::rule);
        self.held().map(|best| best.solution.rule).or_else(in_core).unwrap_or_default()
    }

    pub fn solution(&self) -> Solution {
        let Some(best) = self.held() else {
            return self.core.as_ref().map(|run| run.core.solution()).unwrap_or_default();
        };
        let mut solution = Solution::clone(&best.solution);
        solution.terminals.iter_mut().for_each(|it| it.radius = self.radius_of(it));
        solution
    }

    /// The radius that equation (4b) gives a terminal that the disks did not place.
    fn radius_of(&self, terminal: &Terminal) -> f64 {
        let at = self.prepared().plane.forward(terminal.position);
        let ideal =
            |solver: &Solver<'_>| Some((solver.ideal_area(at)? / solver.progress().k).sqrt());
        let restored = Some(terminal.radius).filter(|&radius| radius > 0.0);
        restored.or_else(|| self.disk_model().and_then(ideal)).unwrap_or(0.0)
    }

    pub fn markers(&self) -> Vec<Marker> {
        let prepared = self.prepared();
        let marker = |terminal: &Terminal| {
            let mut marker = prepared.core_terminal(terminal);
            (marker.radius, marker.direct) =
                (self.radius_of(terminal), prepared.depots.contains(&marker.at));
            marker
        };
        match self.held() {
            Some(best) => best.solution.terminals.iter().map(marker).collect(),
            None => self.disk_model().into_iter().flat_map(Solver::terminals).collect(),
        }
    }

    pub fn evaluate(&mut self) -> Evaluation<'_> {
        let solution = (!self.core_prices()).then(|| self.solution());
        match (&mut self.core, solution) {
            (Some(run), None) => Evaluation::of_core(&mut run.core),
            (_, solution) => self.evaluator.evaluate_checked(&solution.unwrap_or_default()),
        }
    }

    /// A solver that holds the design's terminals, where distances are straight.
    fn geometry(&mut self) -> Option<&mut CoreSolver> {
        if self.held().is_none() {
            return self.core.as_mut().map(|run| &mut run.core);
        }
        let solution = self.solution();
        self.evaluator.geometry_of(&solution)
    }

    /// The influence areas. While disks move, they are had without pricing.
    pub fn tessellation(&mut self) -> Option<Tessellation<'_>> {
        self.geometry().map(|core| Tessellation(core.get()))
    }

    /// How nearly the design meets the conditions of the theorem, where there is an estimate.
    pub fn conditions(&mut self) -> Option<Conditions> {
        self.own_figures().estimate?;
        Some(self.geometry()?.with(|solver| solver.conditions()))
    }

    /// How far the price may lie from the exact integral over a density.
    pub(crate) fn cost_error(&mut self) -> f64 {
        let is_density = self.prepared().problem.points().is_none();
        let core = if is_density { self.geometry() } else { None };
        core.map_or(0.0, |core| core.with(|solver| solver.price_error()))
    }

    /// A hash of the design, and of its estimate and its bound where it has them.
    pub fn digest(&self) -> String {
        self.stored_digest.clone().unwrap_or_else(|| format!("{:016x}", self.hash()))
    }

    fn hash(&self) -> u64 {
        let digest = self.disk_model().map_or(0, Solver::digest);
        let Some(Incumbent { solution, figures, .. }) = self.held() else { return digest };
        let site = |it: &Terminal| self.prepared().place_of(it.site).and_then(|it| it.in_matrix);
        let words = solution.terminals.iter().flat_map(|it| {
            let [x, y] = it.position.map(f64::to_bits);
            [x, y, site(it).map_or(0, u64::from) << 1 | u64::from(it.pinned)]
        });
        let served = solution.assigned.iter().map(|terminal| terminal.map_or(u64::MAX, u64::from));
        let bound = figures.bound.map(|bound| bound.value.to_bits());
        let periods = solution.plan.iter().flat_map(|plan| &plan.periods);
        let flows = periods.flat_map(|it| it.flows.iter().map(|flow| flow.quantity.to_bits()));
        let visits =
            solution.routes.iter().flat_map(|routes| routes.iter()).flat_map(|it| &it.visits);
        let served = served.chain(flows).chain(visits.map(|visit| u64::from(visit.0)));
        words.chain(served).chain(bound).fold(digest, |hash, word| mix(hash ^ word))
    }
}

/// One round of Steele, Lea and Flood's SplitMix64.
fn mix(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}
