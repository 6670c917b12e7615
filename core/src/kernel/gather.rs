//! Collects the places whose cost may change when one terminal moves.

use super::block::{Block, INDEX, WEIGHT, row, set_row};
use super::columns::WINDOW;
use super::distance_table::{DistanceTable, Lanes, Ranking};
use super::penalty::DistancePenalty;
use super::simd::{Simd, Wide, least, members};

pub(crate) struct Gather<'g> {
    pub table: DistanceTable<'g>,
    pub ranking: &'g Ranking,
    pub owners: &'g [Lanes],
    /// What stands for the places' weights.
    pub weights: Option<&'g [Lanes]>,
    /// The terminal that moves, and its longest move.
    pub facility: u32,
    pub stride: f32,
    pub penalty: DistancePenalty,
    /// Places may come to it although they are within reach of another.
    pub attracts: bool,
    /// Where capacity holds places to their terminals, the demand that each has room for.
    pub room: Option<[f32; WINDOW]>,
    /// Copies of the blocks that have such places. A place's index holds what it would pay at
    /// another terminal, and the other places have no weight.
    pub out: &'g mut [Block],
    pub found: &'g mut Gathered,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Gathered {
    pub blocks: usize,
    pub places: u32,
    /// Some of them lie beyond the distance.
    pub has_uncovered: bool,
}

impl Gather<'_> {
    #[inline(always)]
    pub(super) fn run<S: Simd>(&mut self, simd: S, blocks: &[Block]) {
        // No terminal that a place would choose is farther than its score, less the least charge.
        let charges = self.ranking.charges.iter().take(self.ranking.count as usize);
        let margin = 1.001 * self.stride - charges.fold(f32::MAX, |low, &it| least(low, it));
        for (index, block) in blocks.iter().enumerate() {
            self.add(simd, index, block, margin);
        }
    }

    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, index: usize, block: &Block, margin: f32) {
        let Self { table, ranking, stride, penalty, .. } = *self;
        let held = table.held(simd, index, ranking, &self.owners[index]);
        let (distance, is_own) = (
            table.row(simd, index, self.facility as usize),
            held.facility.equal(self.facility as f32),
        );
        let contends = distance.less(ranking.scores(held.distance, held.charge) + margin);
        if is_own.bits() | contends.bits() == 0 {
            return;
        }
        let weight = match self.weights {
            Some(weights) => Wide::from_bits(simd, &weights[index]),
            None => row(simd, block, WEIGHT),
        };
        let mut other = table.best(simd, index, ranking, Some(self.facility));
        let mut elsewhere = penalty.of_each(weight, other.distance, other.charge);
        if let Some(room) = &self.room {
            let mut spare = weight.like(0.0);
            for facility in members(u32::MAX >> (WINDOW as u32 - ranking.count)) {
                spare = other.facility.equal(facility as f32).select(room[facility], spare);
            }
            elsewhere = is_own.select(
                spare.less(weight).select(f32::MAX, elsewhere),
                penalty.of_each(weight, held.distance, held.charge),
            );
            other.distance = is_own.select(other.distance, held.distance);
        }
        let is_near = distance.less(other.distance.least(penalty.reach + 4.0 * stride) + stride);
        let is_beyond = distance.least(other.distance).exceeds(penalty.reach);
        let uncovered = is_beyond.select(is_near.select(weight, 0.0), 0.0);
        let mut kept = is_own.select(weight, uncovered);
        if self.attracts {
            let nearest = distance - stride + ranking.charges[self.facility as usize % WINDOW];
            kept = nearest.less(other.distance + other.charge).select(weight, kept);
        }
        let is_kept = kept.exceeds(0.0);
        if is_kept.bits() != 0 {
            let copy = &mut self.out[self.found.blocks];
            *copy = *block;
            set_row(copy, WEIGHT, kept);
            set_row(copy, INDEX, is_kept.select(elsewhere, 0.0));
            self.found.blocks += 1;
            self.found.places += is_kept.bits().count_ones();
            self.found.has_uncovered |= uncovered.exceeds(0.0).bits() != 0;
        }
    }
}
