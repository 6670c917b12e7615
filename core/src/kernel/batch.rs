//! Some blocks at a time, and which of them a terminal may serve.
//!
//! The loops take one terminal at a time, over the set of its blocks. Taking one block at a time
//! would mispredict a branch for each, since blocks differ in how many terminals are near.

use super::block::{Block, Space, Spot, ball};
use super::columns::{TerminalColumns, WINDOW};
use super::simd::{LANES, Simd, Wide};

/// The most blocks in a batch, so that a sum in single precision has few terms.
pub(super) const BATCH: usize = 64;

/// One bit for each block of a batch.
pub(super) type BlockSet = u64;

/// A value for each block of a batch.
pub(super) type PerBlock<T> = heapless::Vec<T, BATCH>;

/// The balls around sixteen blocks, and the best terminal for the centre of each.
struct Balls<S: Simd> {
    centres: [Wide<S>; 3],
    diameter: Wide<S>,
    /// What the best terminal scores, or the second best.
    score: Wide<S>,
    /// Where the best stands, if bisectors are tested.
    leader: [Wide<S>; 3],
}

/// Rules out the blocks in which no place can choose a terminal.
pub(super) struct Pruning<S: Simd> {
    space: Space,
    /// A place chooses by the side of a bisector that it lies on. Scores are then separations.
    by_bisectors: bool,
    balls: heapless::Vec<Balls<S>, { BATCH / LANES }>,
    all: BlockSet,
}

impl<S: Simd> Pruning<S> {
    /// For one or more `blocks`, and their first choices or their second too.
    #[inline(always)]
    pub fn new(simd: S, columns: &TerminalColumns, blocks: &[&Block], second_too: bool) -> Self {
        let space = columns.space;
        let by_bisectors = columns.are_level && !space.is_manhattan() && !second_too;
        let all = BlockSet::MAX >> (BATCH - blocks.len());
        let mut pruning = Self { space, by_bisectors, balls: heapless::Vec::new(), all };
        for sixteen in blocks.chunks(LANES) {
            let mut rows = [[0.0; LANES]; 4];
            for (lane, block) in sixteen.iter().enumerate() {
                let ([x, y, z], radius) = ball(block);
                (rows[0][lane], rows[1][lane], rows[2][lane], rows[3][lane]) = (x, y, z, radius);
            }
            let centres =
                [Wide::new(simd, rows[0]), Wide::new(simd, rows[1]), Wide::new(simd, rows[2])];
            let most = Wide::splat(simd, f32::MAX);
            let (mut best, mut second, mut leader) = (most, most, centres);
            for facility in 0..columns.count {
                let spot = columns.spots[facility];
                let score = pruning.scores(centres, spot, columns.surcharges[facility]);
                let better = score.less(best);
                for axis in 0..3 {
                    leader[axis] = better.select(spot[axis], leader[axis]);
                }
                (best, second) = (score.least(best), second.least(score.greatest(best)));
            }
            let (diameter, score) =
                (Wide::new(simd, rows[3]) * 2.0, if second_too { second } else { best });
            let _ = pruning.balls.push(Balls { centres, diameter, score, leader });
        }
        pruning
    }

    #[inline(always)]
    fn scores(&self, centres: [Wide<S>; 3], spot: Spot, surcharge: f32) -> Wide<S> {
        let separation = self.space.separations(centres, spot);
        if self.by_bisectors { separation } else { self.space.distances_of(separation) + surcharge }
    }

    /// The blocks in which a terminal may be chosen. Among level terminals it must be level too.
    #[inline(always)]
    pub fn blocks_near(&self, spot: Spot, surcharge: f32) -> BlockSet {
        let mut beyond = 0;
        for (index, balls) in self.balls.iter().enumerate() {
            let behind = self.scores(balls.centres, spot, surcharge) - balls.score;
            let mut far = balls.diameter.less(behind);
            if self.by_bisectors {
                // The centre is `behind` / (2 × the terminals' distance) from their bisector.
                let apart = self.space.separations(balls.leader, spot);
                far = (balls.diameter * balls.diameter * apart).less(behind * behind.greatest(0.0));
            }
            beyond |= BlockSet::from(far.bits()) << (index * LANES);
        }
        self.all & !beyond
    }

    /// The same for each terminal of the window.
    #[inline(always)]
    pub fn blocks_near_each(&self, columns: &TerminalColumns) -> [BlockSet; WINDOW] {
        let mut near = [0; WINDOW];
        for (facility, near) in near.iter_mut().enumerate().take(columns.count) {
            *near = self.blocks_near(columns.spots[facility], columns.surcharges[facility]);
        }
        near
    }
}
