//! Adds up each terminal's Weiszfeld sums over some blocks of places.

use super::block::{Block, Member, Spot, WEIGHT, places, row};
use super::columns::{Choices, TerminalColumns, WINDOW};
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

/// One terminal's sums, lane by lane.
pub(super) struct LaneSums<S: Simd> {
    demand: Wide<S>,
    paid: Wide<S>,
    weight_over_distance: Wide<S>,
    moment: [Wide<S>; 3],
    anchor_threshold: f32,
}

/// Each terminal's sums over some blocks.
pub(super) type BatchSums<S> = heapless::Vec<LaneSums<S>, WINDOW>;

impl Measure<'_> {
    /// Fills an empty list in place, since it is too large to copy for every batch.
    #[inline(always)]
    pub(super) fn begin<S: Simd>(&self, simd: S, all: &mut BatchSums<S>) {
        let zero = Wide::splat(simd, 0.0);
        for sums in self.weiszfeld.view().iter() {
            let _ = all.push(LaneSums {
                demand: zero,
                paid: zero,
                weight_over_distance: zero,
                moment: [zero; 3],
                anchor_threshold: sums.threshold(),
            });
        }
    }

    /// Adds the sums of the terminals that some block has `touched` to the table.
    #[inline(always)]
    pub(super) fn end<S: Simd>(&mut self, all: &[LaneSums<S>], touched: u32) {
        for facility in members(touched) {
            let (lanes, mut sums) = (&all[facility], self.weiszfeld.get(facility as u32));
            sums.demand += f64::from(lanes.demand.sum());
            sums.paid += f64::from(lanes.paid.sum());
            sums.weight_over_distance += lanes.weight_over_distance.sum();
            for axis in 0..3 {
                sums.moment[axis] += lanes.moment[axis].sum();
            }
            self.weiszfeld.set(facility as u32, sums);
        }
    }

    /// Adds a block, which comes with the terminals that may serve it.
    #[inline(always)]
    pub(super) fn add<S: Simd>(
        &mut self,
        simd: S,
        columns: &TerminalColumns,
        (block, near): (&Block, u32),
        choices: &Choices<S>,
        all: &mut [LaneSums<S>],
    ) {
        let space = columns.space;
        let (weight, distance) = (row(simd, block, WEIGHT), choices.distance);
        // `marginal` is the slope of each place's cost in its distance.
        let (mut paid, mut marginal) = (weight * distance, weight);
        if let Some(own) = self.own {
            let (mut costs, mut slopes) = (distance.lanes(), [0.0; LANES]);
            for lane in 0..LANES {
                (costs[lane], slopes[lane]) = own(Member::read(block, lane).spot, costs[lane]);
            }
            (paid, marginal) = (weight * Wide::new(simd, costs), weight * Wide::new(simd, slopes));
        }
        // On a sphere an offset is a chord, which is shorter than the arc's own slope would be.
        let round = marginal * space.arc_slope(distance) / distance.greatest(TINY);
        let [x, y, z] = places(simd, block);
        for facility in members(near) {
            let (from, chosen) = (columns.spot(facility), choices.of(facility));
            let (mut offset, mut pull) = ([x - from[0], y - from[1], z - from[2]], round);
            if space.is_manhattan() {
                let zero = x.like(0.0);
                offset =
                    if self.axis == 0 { [offset[0], zero, zero] } else { [zero, offset[1], zero] };
                pull = marginal / (offset[0] + offset[1]).abs().greatest(TINY);
            }
            let (sums, mut pull) = (&mut all[facility], chosen.select(pull, 0.0));
            let strong = pull.exceeds(sums.anchor_threshold);
            if strong.bits() != 0 {
                let (weights, pulls) = (marginal.lanes(), pull.lanes());
                let mut exact = self.weiszfeld.get(facility as u32);
                for lane in members(strong.bits()).map(|lane| lane % LANES) {
                    let offset = space.offset(from, Member::read(block, lane).spot, self.axis);
                    exact.add(offset, weights[lane], pulls[lane]);
                }
                self.weiszfeld.set(facility as u32, exact);
                (sums.anchor_threshold, pull) = (exact.threshold(), strong.select(0.0, pull));
            }
            sums.demand = sums.demand + chosen.select(weight, 0.0);
            sums.paid = sums.paid + chosen.select(paid, 0.0);
            sums.weight_over_distance = sums.weight_over_distance + pull;
            for (moment, offset) in sums.moment.iter_mut().zip(offset) {
                *moment = *moment + pull * offset;
            }
        }
    }
}
