//! The disk model of section 2.2: disks of radius √(A*/k) push each other and the boundary apart,
//! and k rises until nothing overlaps.

mod forces;
mod lattice;
mod motion;
mod room;
mod start;

pub(crate) use forces::UNIT_FORCE;
pub(crate) use start::{Share, place};

use crate::design::Design;
use crate::geometry::{Point, round_units};
use crate::model::Model;
use crate::random::Random;
use crate::settings::MAX_K;
use crate::storage::{Record, Table, record};
use crate::workers::Workers;
use crate::{Settings, StepRule};

/// Disks in one job for the workers.
const JOB: u32 = 256;

record! {
    /// A disk's state between steps.
    struct Disk {
        /// Its next centre and radius, kept apart from the design while others still read that.
        at: Point,
        radius: i32,
        /// The resultant force, in units of f / [`UNIT_FORCE`].
        force: Point,
        /// The move that would undo its share of each overlap.
        push: Point,
        velocity: Point,
        /// Its worst overlap or protrusion.
        overlap: i32,
        /// Its distance from the boundary is at least this.
        clearance: i32,
        /// 1 if the region is too narrow for it here, so that it is smaller than (4b) asks.
        squeezed: u32,
    }
}

/// What the disk stage borrows from the solver.
pub(crate) struct Stage<'s, 'a> {
    pub model: &'s Model<'a>,
    pub settings: &'s Settings,
    pub design: &'s mut Design<'a>,
    pub disks: Table<'s, Disk>,
    pub workers: &'s dyn Workers,
}

/// The state of the algorithm. Distances are in frame units.
#[derive(Clone, Copy, Default)]
pub(crate) struct Disks {
    pub k: f64,
    pub auto_k: bool,
    pub iterations: u32,
    /// m: the steps since k last rose.
    since_rise: u32,
    /// The steps left in which disks are shaken, to find a good packing.
    shaking: u32,
    pub step: i32,
    pub tolerance: i32,
    pub worst_overlap: i32,
    mean_radius: i32,
    /// The mean of each disk's overlap over its radius.
    mean_strain: f64,
    pub squeezed: u32,
}

impl Disks {
    pub fn new(stage: &mut Stage<'_, '_>, on_lattice: bool) -> Self {
        let k = stage.settings.k.unwrap_or(stage.model.frame.norm.disk_area());
        let mut disks = Self { k, auto_k: true, ..Self::default() };
        if stage.settings.step_rule() == StepRule::Adaptive && !on_lattice {
            disks.shaking = shaking_steps(stage);
        }
        disks.restart(stage);
        disks
    }

    /// Takes up the design as it stands, after an edit or a change of k.
    pub fn restart(&mut self, stage: &mut Stage<'_, '_>) {
        for index in 0..stage.design.count {
            stage.disks.set(index, Disk::default());
        }
        self.since_rise = 0;
        stage.design.reindex();
        self.advance(stage, None);
    }

    /// Whether no disk overlaps or protrudes by more than ε.
    pub fn in_equilibrium(&self, stage: &Stage<'_, '_>) -> bool {
        // Where most disks are squeezed it is k that is too small, and not the region too narrow.
        let cramped = 2 * self.squeezed > stage.design.count
            && self.k < 2.0 * stage.model.frame.norm.disk_area();
        self.worst_overlap <= self.tolerance && self.shaking == 0 && !(cramped && self.auto_k)
    }

    pub fn out_of_steps(&self, count: u32) -> bool {
        self.since_rise >= 20_000 || self.iterations >= (400_000_000 / count).min(200_000)
    }

    /// Steps 2 to 4 of the algorithm.
    pub fn step(&mut self, stage: &mut Stage<'_, '_>, random: &mut Random) {
        self.iterations += 1;
        self.since_rise += 1;
        let due = self.schedule(stage);
        if due && self.auto_k && self.k < MAX_K {
            self.k =
                (self.k + stage.settings.delta_k.unwrap_or(self.k * self.rise(stage))).min(MAX_K);
            self.since_rise = 0;
        }
        let settings = stage.settings;
        let given = settings.perturbation.map(|size| round_units(size / stage.model.frame.unit));
        let heat = i64::from(self.shaking) * 256 / i64::from(shaking_steps(stage));
        self.shaking = self.shaking.saturating_sub(1);
        let pace = motion::Pace {
            adaptive: settings.step_rule() == StepRule::Adaptive,
            step: self.step.into(),
            perturbation: given.unwrap_or(self.tolerance / 4).into(),
            heat: if given.is_some() { 0 } else { heat },
            seed: random.seed(),
        };
        self.advance(stage, Some(pace));
    }

    /// Sets μ, and says whether this k has had its chance.
    fn schedule(&mut self, stage: &Stage<'_, '_>) -> bool {
        let given =
            stage.settings.step.map(|step| round_units(step / stage.model.frame.unit).max(1));
        match stage.settings.step_rule() {
            StepRule::Adaptive => {
                self.step = given.unwrap_or(self.mean_radius);
                self.shaking == 0 && self.since_rise >= period(stage)
            }
            StepRule::Constant => {
                self.step = given.unwrap_or(self.tolerance);
                // Time for a disk to travel some dozens of radii.
                self.since_rise >= (self.mean_radius / self.step).clamp(2, 100).cast_unsigned() * 40
            }
            StepRule::Decreasing => {
                let first = f64::from(given.unwrap_or(self.mean_radius / 4));
                self.step = round_units(first / libm::sqrt(self.since_rise.into())).max(1);
                self.step < self.tolerance || self.since_rise >= 10_000
            }
        }
    }

    /// The default Δk / k.
    fn rise(&self, stage: &Stage<'_, '_>) -> f64 {
        if stage.settings.step_rule() != StepRule::Adaptive {
            return 1.0 / 64.0;
        }
        // A few disks that stay jammed must not hold up the rest for long.
        let worst = f64::from(self.worst_overlap) / f64::from(self.mean_radius);
        let impatience = f64::from(self.iterations / period(stage)) / 4000.0;
        (0.25 * self.mean_strain).max(0.04 * worst).max(impatience).clamp(0.002, 0.25)
    }

    /// Moves the disks if there is a pace, then finds radii and forces.
    fn advance(&mut self, stage: &mut Stage<'_, '_>, pace: Option<motion::Pace>) {
        let (model, count) = (stage.model, stage.design.count);
        let mover = motion::Mover { model, k: self.k, pace, tolerance: self.tolerance.into() };
        let design = &*stage.design;
        each_job(stage.workers, &mut stage.disks, count, &|first, disks| {
            mover.run(design, first, disks)
        });
        let mut radii = 0;
        for (index, disk) in (0..count).zip(stage.disks.view().iter()) {
            stage
                .design
                .update(index, |terminal| (terminal.at, terminal.radius) = (disk.at, disk.radius));
            radii += i64::from(disk.radius);
        }
        if self.iterations % 32 == 31 {
            stage.design.reindex()
        } else {
            stage.design.refit()
        }
        let design = &*stage.design;
        each_job(stage.workers, &mut stage.disks, count, &|first, disks| {
            forces::run(model, design, first, disks)
        });

        self.mean_radius = (radii / i64::from(count)) as i32;
        let given =
            stage.settings.tolerance.map(|tolerance| round_units(tolerance / model.frame.unit));
        self.tolerance = given.unwrap_or(self.mean_radius / 128).max(4);
        let mut strain = 0;
        (self.worst_overlap, self.squeezed) = (0, 0);
        for disk in stage.disks.first(count).iter() {
            self.worst_overlap = self.worst_overlap.max(disk.overlap);
            self.squeezed += disk.squeezed;
            strain += (i64::from(disk.overlap.min(disk.radius)) << 16) / i64::from(disk.radius);
        }
        self.mean_strain = strain as f64 / 65536.0 / f64::from(count);
    }
}

/// The adaptive rule's steps at each k. Customers make A* too rough to repay a patient packing.
fn period(stage: &Stage<'_, '_>) -> u32 {
    if stage.model.smoothed.is_some() { 3 } else { (3000 / stage.design.count).clamp(12, 40) }
}

fn shaking_steps(stage: &Stage<'_, '_>) -> u32 {
    if stage.model.smoothed.is_some() { 3 } else { 16 * period(stage) }
}

fn each_job(
    workers: &dyn Workers,
    disks: &mut Table<'_, Disk>,
    count: u32,
    job: &(dyn Fn(u32, Table<'_, Disk>) + Sync),
) {
    let size = JOB as usize * Disk::WORDS;
    workers.each(disks.words(count), size, &|index, words| job(index * JOB, Table::new(words)));
}

/// The radius of equation (4b). It has a floor, as A* falls to 0 at a depot, and a ceiling, as A*
/// has no bound where there is no demand.
pub(crate) fn ideal_radius(model: &Model<'_>, at: Point, k: f64) -> i32 {
    let mean = model.mean_side();
    let side = model.ideal_side(at.exact()).max(mean / 512.0).min(mean * 4.0);
    round_units(side / libm::sqrt(k)).max(1)
}
