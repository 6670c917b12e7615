//! What can be read from an engine between steps. Reading changes nothing that follows.

use catchment_core::{self as core, Solver};

use super::stages::{Engine, Holder, Parts};
use super::status::{DiskMotion, Marker, Stage, Status};
use crate::evaluation::{Evaluation, Tessellation};
use crate::figures::{Conditions, Disks, Estimate, Figures, Stop};
use crate::solution::{Rule, Solution, Terminal};

impl Engine {
    /// The solver that makes the estimate and moves the disks, in a problem that has one.
    pub fn disk_model(&self) -> Option<&Solver<'_>> {
        match &self.parts {
            Parts::WithCore(core, _) => Some(core.get()),
            Parts::SelectionOnly(_) => None,
        }
    }

    pub fn status(&self) -> Status {
        let progress = self.disk_model().map(Solver::progress);
        let motion = progress.map(|it| DiskMotion { k: it.k, auto_k: it.auto_k, step: it.step });
        let (stage, stop, terminals, refined, phase) = match self.parts.holder() {
            Holder::Core(core) => {
                let progress = core.get().progress();
                let stage = match progress.stage {
                    core::Stage::Partition => Stage::Partition,
                    core::Stage::Refine => Stage::Refine,
                    core::Stage::Done => Stage::Done,
                    _ => Stage::Disks,
                };
                let stop = self.ended.or(progress.stop.map(Stop::from));
                (stage, stop, core.get().count(), progress.refined, None)
            }
            Holder::Selection(selection) => {
                let stage = if selection.stop.is_some() { Stage::Done } else { Stage::Choose };
                let count = selection.solution.terminals.len() as u32;
                (stage, selection.stop, count, 0.0, selection.phase())
            }
        };
        Status { stage, stop, steps: self.steps, terminals, refined, phase, motion }
    }

    pub fn figures(&self) -> Figures {
        let status = self.status();
        let mut figures =
            Figures { stop: status.stop, straight_line: self.straight_line, ..Figures::default() };
        if let Some(solver) = self.disk_model() {
            let core::Estimate { terminals, cost, .. } = solver.estimate();
            let core::Progress { k, iterations, tolerance, overlap, squeezed, .. } =
                solver.progress();
            let moving = matches!(status.stage, Stage::Disks | Stage::Partition);
            let count = if moving { solver.count() } else { self.disk_count };
            figures.estimate = Some(Estimate { terminals, cost });
            figures.disk_cost = solver.disk_cost().map(Into::into);
            // A design that was restored does not come from these disks.
            figures.disks = (moving || figures.disk_cost.is_some()).then_some(Disks {
                count,
                k,
                iterations,
                tolerance,
                overlap,
                squeezed,
            });
        }
        if let Holder::Selection(selection) = self.parts.holder() {
            (figures.bound, figures.infeasibility) =
                (selection.bound, selection.infeasibility.clone());
        }
        figures
    }

    pub fn rule(&self) -> Rule {
        match self.parts.holder() {
            Holder::Core(core) => core.get().rule().into(),
            Holder::Selection(selection) => selection.solution.rule,
        }
    }

    pub fn solution(&self) -> Solution {
        match self.parts.holder() {
            Holder::Core(core) => core.solution(),
            Holder::Selection(selection) => {
                let mut solution = selection.solution.clone();
                solution.terminals.iter_mut().for_each(|it| it.radius = self.radius_of(it));
                solution
            }
        }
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
        let of_core = |terminal: core::Terminal| {
            let core::Terminal { at, site, pinned, direct, radius, force, overlap, .. } = terminal;
            Marker { at, site: site.into(), pinned, direct, radius, force, overlap }
        };
        let of_selection = |terminal: &Terminal| {
            let (at, radius) =
                (prepared.plane.forward(terminal.position), self.radius_of(terminal));
            let Terminal { site, pinned, .. } = *terminal;
            let direct = prepared.depots.contains(&at);
            Marker { at, site, pinned, direct, radius, ..Marker::default() }
        };
        match self.parts.holder() {
            Holder::Core(core) => core.get().terminals().map(of_core).collect(),
            Holder::Selection(it) => it.solution.terminals.iter().map(of_selection).collect(),
        }
    }

    pub fn evaluate(&mut self) -> Evaluation<'_> {
        let chosen = matches!(self.parts.holder(), Holder::Selection(_)).then(|| self.solution());
        match (self.parts.holder_mut(), chosen) {
            (Holder::Core(core), _) => Evaluation::of_core(core),
            (Holder::Selection(selection), chosen) => {
                let solution = chosen.unwrap_or_else(|| selection.solution.clone());
                selection.evaluator().evaluate_checked(&solution)
            }
        }
    }

    /// The influence areas. While disks move, they are had without pricing.
    pub fn tessellation(&mut self) -> Option<Tessellation<'_>> {
        match self.parts.holder_mut() {
            Holder::Core(core) => Some(Tessellation(core.get())),
            Holder::Selection(selection) => selection.evaluate().tessellation(),
        }
    }

    /// How nearly the design meets the conditions of the theorem, where there is an estimate.
    pub fn conditions(&mut self) -> Option<Conditions> {
        let core = match &mut self.parts {
            Parts::WithCore(core, None) => core,
            Parts::WithCore(_, Some(selection)) => {
                selection.evaluate();
                selection.evaluator().geometry()?
            }
            Parts::SelectionOnly(_) => return None,
        };
        Some(core.with(|solver| solver.conditions()).into())
    }

    /// How far the price may lie from the exact integral over a density.
    pub fn cost_error(&mut self) -> f64 {
        match self.parts.holder_mut() {
            Holder::Core(core) => core.with(|solver| solver.price_error()),
            Holder::Selection(_) => 0.0,
        }
    }

    /// A hash of the design, and of its estimate and its bound where it has them.
    pub fn digest(&self) -> u64 {
        let mut digest = self.disk_model().map_or(0, Solver::digest);
        if let Holder::Selection(selection) = self.parts.holder() {
            let Solution { terminals, assigned, .. } = &selection.solution;
            let site =
                |it: &Terminal| self.prepared().place_of(it.site).and_then(|it| it.in_matrix);
            let words = terminals.iter().flat_map(|it| {
                let [x, y] = it.position.map(f64::to_bits);
                [x, y, site(it).map_or(0, u64::from) << 1 | u64::from(it.pinned)]
            });
            let served = assigned.iter().map(|terminal| terminal.map_or(u64::MAX, u64::from));
            let bound = selection.bound.map(|bound| bound.value.to_bits());
            digest = words.chain(served).chain(bound).fold(digest, |hash, word| mix(hash ^ word));
        }
        digest
    }
}

/// One round of Steele, Lea and Flood's SplitMix64.
fn mix(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}
