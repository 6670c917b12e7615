//! The terminals of a window, laid out for vector loops, and each place's choice among them.

use super::block::{Block, LANES, Lanes, Space, Spot, ball, fold, greatest, lanes, least};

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
pub(crate) struct Choices {
    pub facility: [u32; LANES],
    pub distance: Lanes,
    /// Distance plus surcharge.
    pub score: Lanes,
    /// The terminals that were compared.
    pub compared: u32,
}

#[inline(always)]
pub(super) fn members(mut set: u32) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize % WINDOW);
        set &= set.wrapping_sub(1);
        lowest
    })
}

impl TerminalColumns {
    #[inline(always)]
    pub(super) fn spot(&self, facility: usize) -> Spot {
        [self.rows[0][facility], self.rows[1][facility], self.rows[2][facility]]
    }

    /// The terminals that may be the first choice, or the second too, of a place in the block.
    #[inline(always)]
    pub(super) fn near(
        &self,
        block: &Block,
        second_too: bool,
        sqrt: impl Fn(f32) -> f32 + Copy,
    ) -> u32 {
        let (centre, radius) = ball(block);
        let mut scores = [[f32::MAX; LANES]; WINDOW / LANES];
        let mut best = f32::MAX;
        for (half, scores) in scores.iter_mut().enumerate().take(self.count.div_ceil(LANES)) {
            let part = |row: usize| &self.rows[row].as_chunks::<LANES>().0[half];
            let distance = self.space.distances([part(0), part(1), part(2)], centre, sqrt);
            *scores = lanes(|lane| distance[lane] + part(3)[lane]);
            best = least(best, fold(*scores, least));
        }
        if second_too {
            let above = |scores: &Lanes| {
                fold(lanes(|lane| if scores[lane] > best { scores[lane] } else { f32::MAX }), least)
            };
            best = least(above(&scores[0]), above(&scores[1]));
        }
        let bound = best + 2.0 * radius;
        let mut set = 0;
        for (facility, &score) in scores.as_flattened().iter().enumerate() {
            set |= u32::from(score <= bound) << facility;
        }
        set & u32::MAX >> (WINDOW - self.count)
    }

    #[inline(always)]
    pub(super) fn choose(
        &self,
        places: [&Lanes; 3],
        compared: u32,
        second: &mut Lanes,
        sqrt: impl Fn(f32) -> f32 + Copy,
    ) -> Choices {
        let mut best = Choices {
            facility: [0; LANES],
            distance: [0.0; LANES],
            score: [f32::MAX; LANES],
            compared,
        };
        for facility in members(compared) {
            let distance = self.space.distances(places, self.spot(facility), sqrt);
            let surcharge_units = self.rows[3][facility];
            for lane in 0..LANES {
                let (score, old) = (distance[lane] + surcharge_units, best.score[lane]);
                second[lane] = least(second[lane], greatest(score, old));
                best.facility[lane] =
                    if score < old { facility as u32 } else { best.facility[lane] };
                best.distance[lane] =
                    if score < old { distance[lane] } else { best.distance[lane] };
                best.score[lane] = least(score, old);
            }
        }
        best
    }
}

impl Choices {
    /// The values of the places that choose `terminal`, and 0 for the others.
    #[inline(always)]
    pub(super) fn only(&self, facility: usize, values: &Lanes) -> Lanes {
        lanes(|lane| if self.facility[lane] == facility as u32 { values[lane] } else { 0.0 })
    }
}
