//! The terminals of a window, laid out for vector loops, and each place's choice among them.

use super::block::{Block, Space, Spot, ball, places};
use super::simd::{LANES, Mask, Simd, Wide, members};

/// The most terminals in a window: one bit each in a word.
pub(crate) const WINDOW: usize = 32;

/// The terminals of a window, by coordinate.
pub(crate) struct TerminalColumns {
    pub space: Space,
    pub count: usize,
    /// x, y, z and surcharge.
    pub rows: [[f32; WINDOW]; 4],
}

/// The terminal that each place of a block chooses.
pub(super) struct Choices<S: Simd> {
    pub facility: Wide<S>,
    pub distance: Wide<S>,
    /// Distance plus surcharge: there, and at the second best of the terminals compared.
    pub score: Wide<S>,
    pub second: Wide<S>,
}

impl<S: Simd> Choices<S> {
    /// For a job that reads no score.
    #[inline(always)]
    pub fn given(facility: Wide<S>, distance: Wide<S>) -> Self {
        Self { facility, distance, score: distance, second: distance }
    }

    #[inline(always)]
    pub fn of(&self, facility: usize) -> Mask<S> {
        self.facility.equal(facility as f32)
    }
}

impl TerminalColumns {
    #[inline(always)]
    pub(super) fn spot(&self, facility: usize) -> Spot {
        [self.rows[0][facility], self.rows[1][facility], self.rows[2][facility]]
    }

    #[inline(always)]
    fn column<S: Simd>(&self, simd: S, row: usize, half: usize) -> Wide<S> {
        Wide::new(simd, self.rows[row].as_chunks::<LANES>().0[half])
    }

    /// The score of a place at each terminal in one half of the window.
    #[inline(always)]
    fn scores<S: Simd>(&self, simd: S, half: usize, at: Spot) -> Wide<S> {
        let spots =
            [self.column(simd, 0, half), self.column(simd, 1, half), self.column(simd, 2, half)];
        self.space.distances(spots, at) + self.column(simd, 3, half)
    }

    /// The terminals that may be the first choice, or the second too, of a place in the block.
    #[inline(always)]
    pub(super) fn near<S: Simd>(&self, simd: S, block: &Block, second_too: bool) -> u32 {
        let (centre, radius) = ball(block);
        let low = self.scores(simd, 0, centre);
        let high =
            if self.count > LANES { self.scores(simd, 1, centre) } else { low.like(f32::MAX) };
        let mut best = low.least(high).minimum();
        if second_too {
            let above = low.exceeds(best).select(low, f32::MAX);
            best = above.least(high.exceeds(best).select(high, f32::MAX)).minimum();
        }
        let bound = best + 2.0 * radius;
        !(low.exceeds(bound).bits() | high.exceeds(bound).bits() << LANES)
            & u32::MAX >> (WINDOW - self.count)
    }

    /// Whether the terminals have one surcharge, so that each place chooses the nearest.
    #[inline(always)]
    pub(super) fn are_level(&self) -> bool {
        self.rows[3].iter().take(self.count).all(|&surcharge| surcharge == self.rows[3][0])
    }

    /// As [`Self::choose`] where they [are level](Self::are_level), with one root and no scores.
    #[inline(always)]
    pub(super) fn nearest<S: Simd>(&self, simd: S, block: &Block, compared: u32) -> Choices<S> {
        let (mut nearest, mut least) = (Wide::splat(simd, 0.0), Wide::splat(simd, f32::MAX));
        let places = places(simd, block);
        for facility in members(compared) {
            let separation = self.space.separations(places, self.spot(facility));
            nearest = separation.less(least).select(facility as f32, nearest);
            least = separation.least(least);
        }
        Choices::given(nearest, self.space.distances_of(least))
    }

    #[inline(always)]
    pub(super) fn choose<S: Simd>(&self, simd: S, block: &Block, compared: u32) -> Choices<S> {
        let (zero, most) = (Wide::splat(simd, 0.0), Wide::splat(simd, f32::MAX));
        let mut best = Choices { facility: zero, distance: zero, score: most, second: most };
        let places = places(simd, block);
        for facility in members(compared) {
            let distance = self.space.distances(places, self.spot(facility));
            let score = distance + self.rows[3][facility];
            let better = score.less(best.score);
            best = Choices {
                facility: better.select(facility as f32, best.facility),
                distance: better.select(distance, best.distance),
                score: score.least(best.score),
                second: best.second.least(score.greatest(best.score)),
            };
        }
        best
    }
}
