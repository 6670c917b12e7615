//! The distance of each place of a window from each of its terminals, and choices made by it.

use super::columns::WINDOW;
use super::simd::{LANES, Simd, Wide, members};

/// One word for each place of a block.
pub(crate) type Lanes = [u32; LANES];

#[derive(Clone, Copy)]
pub(crate) struct DistanceTable<'t> {
    /// A run of `blocks` for each terminal.
    pub rows: &'t [Lanes],
    pub blocks: usize,
}

/// How a place ranks terminals.
#[derive(Clone, Copy)]
pub(crate) struct Ranking {
    pub reach: f32,
    /// Added to a distance beyond the reach.
    pub detour: f32,
    pub charges: [f32; WINDOW],
    pub count: u32,
}

impl Ranking {
    #[inline(always)]
    pub fn score(&self, facility: u32, distance: f32) -> f32 {
        distance
            + self.charges[facility as usize % WINDOW]
            + if distance > self.reach { self.detour } else { 0.0 }
    }

    #[inline(always)]
    pub(super) fn scores<S: Simd>(&self, distance: Wide<S>, charge: Wide<S>) -> Wide<S> {
        distance + charge + distance.exceeds(self.reach).select(self.detour, 0.0)
    }
}

/// A terminal for each place of a block.
#[derive(Clone, Copy)]
pub(super) struct Pairing<S: Simd> {
    pub facility: Wide<S>,
    pub distance: Wide<S>,
    pub charge: Wide<S>,
}

impl DistanceTable<'_> {
    #[inline(always)]
    pub(super) fn row<S: Simd>(&self, simd: S, block: usize, facility: usize) -> Wide<S> {
        Wide::from_bits(simd, &self.rows[facility * self.blocks + block])
    }

    /// Each place's best terminal other than `without`. Where there is none, it is very far away.
    #[inline(always)]
    pub(super) fn best<S: Simd>(
        &self,
        simd: S,
        block: usize,
        ranking: &Ranking,
        without: Option<u32>,
    ) -> Pairing<S> {
        let (zero, mut least) = (Wide::splat(simd, 0.0), Wide::splat(simd, f32::MAX));
        let mut best = Pairing { facility: zero, distance: zero.like(1e12), charge: zero };
        for facility in 0..ranking.count {
            if Some(facility) == without {
                continue;
            }
            let distance = self.row(simd, block, facility as usize);
            let charge = zero.like(ranking.charges[facility as usize % WINDOW]);
            let score = ranking.scores(distance, charge);
            let better = score.less(least);
            least = score.least(least);
            best = Pairing {
                facility: better.select(facility as f32, best.facility),
                distance: better.select(distance, best.distance),
                charge: better.select(charge, best.charge),
            };
        }
        best
    }

    /// Each place with the terminal that `owners` gives it.
    #[inline(always)]
    pub(super) fn held<S: Simd>(
        &self,
        simd: S,
        block: usize,
        ranking: &Ranking,
        owners: &Lanes,
    ) -> Pairing<S> {
        let zero = Wide::splat(simd, 0.0);
        let mut held =
            Pairing { facility: Wide::from_indexes(simd, owners), distance: zero, charge: zero };
        for facility in members(set_of(owners)) {
            let owns = held.facility.equal(facility as f32);
            held.distance = owns.select(self.row(simd, block, facility), held.distance);
            held.charge = owns.select(ranking.charges[facility], held.charge);
        }
        held
    }
}

/// A bit for each terminal that is named.
#[inline(always)]
pub(super) fn set_of(facilities: &Lanes) -> u32 {
    let mut set = 0;
    for facility in facilities {
        set |= 1 << (facility % WINDOW as u32);
    }
    set
}
