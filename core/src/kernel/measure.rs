//! Adds up each terminal's Weiszfeld sums over some blocks of places.

use super::batch::{BlockSet, PerBlock};
use super::block::{Block, Member, Spot, WEIGHT, places, row};
use super::choices::Choices;
use super::columns::TerminalColumns;
use super::simd::{LANES, Simd, Wide, members};
use super::weiszfeld::{TINY, WeiszfeldSums};
use crate::storage::Table;

/// Gives a caller's own outbound cost and its slope, for a place and a distance.
pub(crate) type OwnCost<'j> = &'j dyn Fn(Spot, f32) -> (f32, f32);

pub(crate) struct Measure<'j> {
    pub weiszfeld: Table<'j, WeiszfeldSums>,
    /// Under the Manhattan metric the sums are along this axis only.
    pub axis: usize,
    pub own: Option<OwnCost<'j>>,
}

/// What the places of a block add to the sums of their terminals.
struct Terms<S: Simd> {
    paid: Wide<S>,
    /// The slope of each place's cost in its distance, and that over the distance.
    marginal: Wide<S>,
    pull: Wide<S>,
}

impl Measure<'_> {
    /// Adds a batch of blocks. A terminal serves places only in those that are `near` it.
    #[inline(always)]
    pub(super) fn add<S: Simd>(
        &mut self,
        simd: S,
        columns: &TerminalColumns,
        (blocks, near): (&[&Block], &[BlockSet]),
        choices: &[Choices<S>],
    ) {
        let (space, zero, mut terms) = (columns.space, Wide::splat(simd, 0.0), PerBlock::new());
        for (block, choices) in blocks.iter().zip(choices) {
            let _ = terms.push(self.terms(simd, columns, block, choices.distance));
        }
        for (facility, &near) in near.iter().enumerate().take(columns.count) {
            if near == 0 {
                continue;
            }
            let (from, mut sums) = (columns.spots[facility], self.weiszfeld.get(facility as u32));
            let (mut demand, mut paid, mut pulls, mut moment) = (zero, zero, zero, [zero; 3]);
            let mut threshold = sums.threshold();
            for index in members(near) {
                let (block, terms) = (blocks[index], &terms[index]);
                let ([x, y, z], chosen) = (places(simd, block), choices[index].of(facility));
                let (mut offset, mut pull) = ([x - from[0], y - from[1], z - from[2]], terms.pull);
                if space.is_manhattan() {
                    let along = if self.axis == 0 { offset[0] } else { offset[1] };
                    offset = if self.axis == 0 { [along, zero, zero] } else { [zero, along, zero] };
                    pull = terms.marginal / along.abs().greatest(TINY);
                }
                pull = chosen.select(pull, 0.0);
                let strong = pull.exceeds(threshold);
                if strong.bits() != 0 {
                    let (weights, pulls) = (terms.marginal.lanes(), pull.lanes());
                    for lane in members(strong.bits()).map(|lane| lane % LANES) {
                        let offset = space.offset(from, Member::read(block, lane).spot, self.axis);
                        sums.add(offset, weights[lane], pulls[lane]);
                    }
                    (threshold, pull) = (sums.threshold(), strong.select(0.0, pull));
                }
                demand = demand + chosen.select(row(simd, block, WEIGHT), 0.0);
                (paid, pulls) = (paid + chosen.select(terms.paid, 0.0), pulls + pull);
                for axis in 0..3 {
                    moment[axis] = moment[axis] + pull * offset[axis];
                }
            }
            sums.demand += f64::from(demand.sum());
            sums.paid += f64::from(paid.sum());
            sums.weight_over_distance += pulls.sum();
            for (sum, lanes) in sums.moment.iter_mut().zip(moment) {
                *sum += lanes.sum();
            }
            self.weiszfeld.set(facility as u32, sums);
        }
    }

    #[inline(always)]
    fn terms<S: Simd>(
        &self,
        simd: S,
        columns: &TerminalColumns,
        block: &Block,
        distance: Wide<S>,
    ) -> Terms<S> {
        let weight = row(simd, block, WEIGHT);
        let (mut paid, mut marginal) = (weight * distance, weight);
        if let Some(own) = self.own {
            let (mut costs, mut slopes) = (distance.lanes(), [0.0; LANES]);
            for lane in 0..LANES {
                (costs[lane], slopes[lane]) = own(Member::read(block, lane).spot, costs[lane]);
            }
            (paid, marginal) = (weight * Wide::new(simd, costs), weight * Wide::new(simd, slopes));
        }
        // On a sphere an offset is a chord, which is shorter than the arc's own slope would be.
        let pull = marginal * columns.space.arc_slope(distance) / distance.greatest(TINY);
        Terms { paid, marginal, pull }
    }
}
