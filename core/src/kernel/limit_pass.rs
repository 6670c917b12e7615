//! The inner loops under limits. Like the [kernel](crate::kernel), a host may compile them
//! again for its vector units.

use super::batch::{BATCH, PerBlock};
use super::block::{Block, INDEX, Space, Spot, WEIGHT, places, row};
use super::choices::Choices;
use super::columns::{TerminalColumns, WINDOW};
use super::distance_table::{DistanceTable, Lanes, Pairing, Ranking, set_of};
use super::gather::Gather;
use super::measure::Measure;
use super::pass::SITES_PER_PASS;
use super::penalty::DistancePenalty;
use super::simd::{LANES, Portable, Simd, Wide, members};

pub(crate) enum Task<'t> {
    Distances(Distances<'t>),
    Choose(Choose<'t>),
    Gather(Gather<'t>),
    Savings(Savings<'t>),
    AddUp(AddUp<'t>),
}

/// One task on some blocks of places.
pub struct LimitPass<'s> {
    space: Space,
    blocks: &'s [Block],
    task: Task<'s>,
    /// Reached only from here, so that firmware without limits does not link it.
    plain: fn(&mut LimitPass<'_>),
}

impl<'s> LimitPass<'s> {
    pub(crate) fn new(space: Space, blocks: &'s [Block], task: Task<'s>) -> Self {
        Self { space, blocks, task, plain: |pass| pass.run(Portable(libm::sqrtf)) }
    }

    /// Does the task without the host's vector units.
    pub fn run_plain(&mut self) {
        (self.plain)(self);
    }

    /// Does the task.
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, simd: S) {
        match &mut self.task {
            Task::Distances(task) => task.run(simd, self.space, self.blocks),
            Task::Choose(task) => task.run(simd),
            Task::Gather(task) => task.run(simd, self.blocks),
            Task::Savings(task) => task.run(simd, self.space, self.blocks),
            Task::AddUp(task) => task.run(simd, self.blocks),
        }
    }
}

/// Writes the distance of every place from a terminal.
pub(crate) struct Distances<'t> {
    pub from: Spot,
    pub out: &'t mut [Lanes],
    /// It says whether any lies above the first of these, and not above the second.
    pub band: [f32; 2],
    pub any_in_band: &'t mut bool,
}

impl Distances<'_> {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, space: Space, blocks: &[Block]) {
        let ([low, high], mut in_band) = (self.band, 0);
        for (out, block) in self.out.iter_mut().zip(blocks) {
            let distance = space.distances(places(simd, block), self.from);
            in_band |= distance.exceeds(low).bits() & !distance.exceeds(high).bits();
            *out = distance.to_bits();
        }
        *self.any_in_band = in_band != 0;
    }
}

/// Finds each place's best terminal other than `without`, and its score.
pub(crate) struct Choose<'t> {
    pub table: DistanceTable<'t>,
    pub ranking: &'t Ranking,
    pub without: Option<u32>,
    pub choices: &'t mut [Lanes],
    pub scores: &'t mut [Lanes],
}

impl Choose<'_> {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S) {
        for block in 0..self.table.blocks {
            let best = self.table.best(simd, block, self.ranking, self.without);
            self.choices[block] = best.facility.to_indexes();
            self.scores[block] = self.ranking.scores(best.distance, best.charge).to_bits();
        }
    }
}

/// What a terminal would save at each of some sites, on the blocks of a [`Gather`].
pub(crate) struct Savings<'t> {
    pub from: Spot,
    pub sites: &'t [Spot],
    pub surcharge_units: f32,
    pub penalty: DistancePenalty,
    pub savings: &'t mut [f32; SITES_PER_PASS],
}

impl Savings<'_> {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, space: Space, blocks: &[Block]) {
        let (penalty, charge) = (self.penalty, Wide::splat(simd, self.surcharge_units));
        let mut sums = [charge.like(0.0); SITES_PER_PASS];
        for block in blocks {
            let (weight, elsewhere) = (row(simd, block, WEIGHT), row(simd, block, INDEX));
            let places = places(simd, block);
            let now = penalty.of_each(weight, space.distances(places, self.from), charge);
            for (&site, sum) in self.sites.iter().zip(&mut sums) {
                let then = penalty.of_each(weight, space.distances(places, site), charge);
                *sum = *sum + (now.least(elsewhere) - then.least(elsewhere));
            }
        }
        for (saving, sum) in self.savings.iter_mut().zip(sums) {
            *saving = sum.sum();
        }
    }
}

/// Adds up the Weiszfeld sums of an assignment, and shows each place that lies beyond the reach.
pub(crate) struct AddUp<'t> {
    pub table: DistanceTable<'t>,
    pub ranking: &'t Ranking,
    pub owners: &'t [Lanes],
    pub columns: &'t TerminalColumns,
    pub measure: Measure<'t>,
    pub uncovered: &'t mut dyn FnMut(u32),
}

impl AddUp<'_> {
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, blocks: &[Block]) {
        for (first, batch) in (0..).step_by(BATCH).zip(blocks.chunks(BATCH)) {
            let (mut choices, mut serving) = (PerBlock::new(), [0; WINDOW]);
            for (index, block) in (first..).zip(batch) {
                let owners = &self.owners[index];
                let Pairing { facility, distance, .. } =
                    self.table.held(simd, index, self.ranking, owners);
                let _ = choices.push(Choices { facility, distance, score: distance });
                for facility in members(set_of(owners)) {
                    serving[facility] |= 1 << (index - first);
                }
                let beyond = distance.exceeds(self.ranking.reach).bits();
                for lane in members(beyond & row(simd, block, WEIGHT).exceeds(0.0).bits()) {
                    (self.uncovered)((index * LANES + lane) as u32);
                }
            }
            let batch: PerBlock<_> = batch.iter().collect();
            self.measure.add(simd, self.columns, (&batch, &serving), &choices);
        }
    }
}
