//! Steps 2 to 4 of section 2.2: move the disks, and raise k until nothing overlaps.

use super::forces;
use super::motion::{Mover, StepSizes};
use super::state::Disk;
use crate::arithmetic::{Bounded, divide, sqrt};
use crate::design::Design;
use crate::geometry::round_units;
use crate::model::Model;
use crate::random::Random;
use crate::settings::{MAX_K, Settings, StepRule};
use crate::storage::{Record, Table};
use crate::tuning::{
    CUSTOMER_DISK_STEPS, FRUGAL_DISK_STEPS, FRUGAL_RESIZING, K_RISE, SHAKING_PERIODS, STEPS_PER_K,
};
use crate::workers::Workers;

/// Disks in one job for the workers.
const JOB: u32 = 256;

/// What the disk stage borrows from the solver.
pub(crate) struct DiskContext<'s, 'a> {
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
    pub squeezed: u32,
    /// The radii were found where the disks now stand.
    resized: bool,
}

impl Disks {
    pub fn new(context: &mut DiskContext<'_, '_>, on_lattice: bool) -> Self {
        let k = context.settings.k.unwrap_or(context.model.frame.norm.disk_area());
        let mut disks = Self { k, auto_k: true, ..Self::default() };
        if context.settings.step_rule() == StepRule::Adaptive && !on_lattice {
            disks.shaking = shaking_steps(context);
        }
        disks.restart(context);
        disks
    }

    /// Takes up the design as it stands, after an edit or a change of k.
    pub fn restart(&mut self, context: &mut DiskContext<'_, '_>) {
        for index in 0..context.design.count {
            context.disks.set(index, Disk::default());
        }
        self.since_rise = 0;
        context.design.reindex();
        self.advance(context, None);
    }

    /// Whether no disk overlaps or protrudes by more than ε.
    pub fn in_equilibrium(&self, context: &DiskContext<'_, '_>) -> bool {
        // Where most disks are squeezed it is k that is too small, and not the region too narrow.
        let k_too_small = 2 * self.squeezed > context.design.count
            && self.k < 2.0 * context.model.frame.norm.disk_area();
        self.resized && self.is_clear() && !(k_too_small && self.auto_k)
    }

    fn is_clear(&self) -> bool {
        self.worst_overlap <= self.tolerance && self.shaking == 0
    }

    pub fn out_of_steps(&self, count: u32) -> bool {
        self.since_rise >= 20_000 || self.iterations >= (400_000_000 / count.max(1)).min(200_000)
    }

    /// Steps 2 to 4 of the algorithm.
    pub fn step(&mut self, context: &mut DiskContext<'_, '_>, random: &mut Random) {
        self.iterations += 1;
        self.since_rise += 1;
        let due = self.schedule(context);
        if due && self.auto_k && self.k < MAX_K {
            self.k = (self.k + context.settings.delta_k.unwrap_or(self.k * self.rise(context)))
                .min(MAX_K);
            self.since_rise = 0;
        }
        let settings = context.settings;
        let given = settings.perturbation.map(|size| round_units(size / context.model.frame.unit));
        let temperature = divide(i64::from(self.shaking) * 256, shaking_steps(context).into());
        self.shaking = self.shaking.saturating_sub(1);
        let sizes = StepSizes {
            adaptive: settings.step_rule() == StepRule::Adaptive,
            step: self.step.into(),
            perturbation: given.unwrap_or(self.tolerance / 4).into(),
            temperature: if given.is_some() { 0 } else { temperature },
            seed: random.seed(),
        };
        self.advance(context, Some(sizes));
    }

    /// Sets μ, and says whether k is due to rise.
    fn schedule(&mut self, context: &DiskContext<'_, '_>) -> bool {
        let given =
            context.settings.step.map(|step| round_units(step / context.model.frame.unit).max(1));
        match context.settings.step_rule() {
            StepRule::Adaptive => {
                self.step = given.unwrap_or(self.mean_radius);
                self.shaking == 0 && self.since_rise >= period(context)
            }
            StepRule::Constant => {
                self.step = given.unwrap_or(self.tolerance);
                // Time for a disk to travel some dozens of radii.
                self.since_rise
                    >= divide(self.mean_radius.into(), self.step.into()).bounded(2, 100) as u32 * 40
            }
            StepRule::Decreasing => {
                let first = f64::from(given.unwrap_or(self.mean_radius / 4));
                self.step = round_units(first / sqrt(self.since_rise.into())).max(1);
                self.step < self.tolerance || self.since_rise >= 10_000
            }
        }
    }

    /// The default Δk / k.
    fn rise(&self, context: &DiskContext<'_, '_>) -> f64 {
        if context.settings.step_rule() != StepRule::Adaptive {
            return 1.0 / 64.0;
        }
        let (count, mut strain) = (context.design.count, 0);
        for disk in context.disks.first(count).iter() {
            strain += divide(i64::from(disk.overlap.min(disk.radius)) << 16, disk.radius.into());
        }
        let mean_strain = strain as f64 / 65536.0 / f64::from(count);
        // The least rise grows with time, so that a few jammed disks cannot stall the run.
        let worst = f64::from(self.worst_overlap) / f64::from(self.mean_radius);
        let least_rise = f64::from(self.iterations / period(context).max(1)) / 4000.0;
        (K_RISE[0] * mean_strain).max(K_RISE[1] * worst).max(least_rise).bounded(0.002, 0.25)
    }

    /// Moves the disks if `sizes` is given, then finds radii and forces.
    fn advance(&mut self, context: &mut DiskContext<'_, '_>, sizes: Option<StepSizes>) {
        let (model, count) = (context.model, context.design.count);
        self.resized =
            !model.frugal() || self.since_rise.is_multiple_of(FRUGAL_RESIZING) || self.is_clear();
        let (tolerance, resizes) = (self.tolerance.into(), self.resized);
        let mover = Mover { model, k: self.k, sizes, tolerance, resizes };
        let design = &*context.design;
        each_job(context.workers, &mut context.disks, count, &|first, disks| {
            mover.run(design, first, disks)
        });
        let mut radii = 0;
        for (index, disk) in (0..count).zip(context.disks.view().iter()) {
            context
                .design
                .update(index, |terminal| (terminal.at, terminal.radius) = (disk.at, disk.radius));
            radii += i64::from(disk.radius);
        }
        if self.iterations % 32 == 31 {
            debug_assert!(
                context.disks.first(count).iter().all(|disk| disk.clearance_holds(model))
            );
            context.design.reindex()
        } else {
            context.design.refit()
        }
        let design = &*context.design;
        each_job(context.workers, &mut context.disks, count, &|first, disks| {
            forces::run(model, design, first, disks)
        });

        self.mean_radius = divide(radii, count.into()) as i32;
        let given =
            context.settings.tolerance.map(|tolerance| round_units(tolerance / model.frame.unit));
        self.tolerance = given.unwrap_or(self.mean_radius / 128).max(4);
        (self.worst_overlap, self.squeezed) = (0, 0);
        for disk in context.disks.first(count).iter() {
            self.worst_overlap = self.worst_overlap.max(disk.overlap);
            self.squeezed += disk.squeezed;
        }
    }
}

/// The adaptive rule's steps at each k.
fn period(context: &DiskContext<'_, '_>) -> u32 {
    let (total, least, most) = STEPS_PER_K;
    if context.model.smoothed.is_some() {
        CUSTOMER_DISK_STEPS
    } else if context.model.frugal() {
        FRUGAL_DISK_STEPS[0]
    } else {
        (total / context.design.count.max(1)).bounded(least, most)
    }
}

fn shaking_steps(context: &DiskContext<'_, '_>) -> u32 {
    if context.model.smoothed.is_some() {
        CUSTOMER_DISK_STEPS
    } else if context.model.frugal() {
        FRUGAL_DISK_STEPS[1]
    } else {
        SHAKING_PERIODS * period(context)
    }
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
