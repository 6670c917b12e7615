//! Each place's choice among the terminals of a window.

use super::batch::{BlockSet, PerBlock};
use super::block::{Block, places};
use super::columns::TerminalColumns;
use super::simd::{Mask, Simd, Wide, members};

/// The terminal that each place of a block chooses.
#[derive(Clone, Copy)]
pub(super) struct Choices<S: Simd> {
    pub facility: Wide<S>,
    pub distance: Wide<S>,
    /// Distance plus surcharge.
    pub score: Wide<S>,
}

impl<S: Simd> Choices<S> {
    #[inline(always)]
    pub fn of(&self, facility: usize) -> Mask<S> {
        self.facility.equal(facility as f32)
    }
}

/// Fills `choices`, and if asked the score at each place's second choice. A terminal is compared only
/// in the blocks that are `near` it. The lists are too large to return.
///
/// Selecting between a new value and the stored one would compile to a masked store, which is slow
/// under AVX2 on AMD's processors.
#[inline(always)]
pub(super) fn choose<S: Simd>(
    simd: S,
    columns: &TerminalColumns,
    (blocks, near): (&[&Block], &[BlockSet]),
    choices: &mut PerBlock<Choices<S>>,
    mut seconds: Option<&mut PerBlock<Wide<S>>>,
) {
    let (zero, most) = (Wide::splat(simd, 0.0), Wide::splat(simd, f32::MAX));
    let _ = choices.resize(blocks.len(), Choices { facility: zero, distance: zero, score: most });
    if let Some(seconds) = &mut seconds {
        let _ = seconds.resize(blocks.len(), most);
    }
    // Among level terminals separations are compared, and each place takes one root at the end.
    let (space, by_separation) = (columns.space, columns.are_level && seconds.is_none());
    for (facility, &near) in near.iter().enumerate().take(columns.count) {
        let (spot, surcharge) = (columns.spots[facility], columns.surcharges[facility]);
        for block in members(near) {
            let best = &mut choices[block];
            let mut score = space.separations(places(simd, blocks[block]), spot);
            if !by_separation {
                let distance = space.distances_of(score);
                score = distance + surcharge;
                let better = score.less(best.score);
                best.distance = better.select(distance, 0.0) + better.select(0.0, best.distance);
            }
            if let Some(seconds) = &mut seconds {
                seconds[block] = seconds[block].least(score.greatest(best.score));
            }
            // The index rises, so the greater is the later.
            let better = score.less(best.score);
            best.facility = better.select(facility as f32, 0.0).greatest(best.facility);
            best.score = score.least(best.score);
        }
    }
    if by_separation {
        for best in choices.iter_mut() {
            best.distance = space.distances_of(best.score);
            best.score = best.distance + columns.surcharges[0];
        }
    }
}
