//! Who serves a place, in 32-bit arithmetic: the partition of frugal runs on a plane.
//!
//! Distances are right to 1 part in 2¹³, so a place that near to a border may go to either side.

use crate::design::{Design, Rule, SURCHARGE_UNIT};
use crate::geometry::Point;
use crate::problem::Norm;

/// The terminals that may serve some place of a tile; none if there are too many to list.
pub(super) type Shortlist = heapless::Vec<u32, 12, u8>;

/// A distance, and the reach of the terminal that it is from.
type Score = (u32, i32);

#[derive(Clone, Copy)]
pub(super) struct RoughPartition<'p> {
    pub design: &'p Design<'p>,
    pub norm: Norm,
}

impl RoughPartition<'_> {
    /// Whether the first score is no worse than the second.
    #[inline(always)]
    fn matches(self, one: Score, other: Score) -> bool {
        if one.1 >= other.1 && one.0 <= other.0 {
            return true;
        }
        let (near, far) = (i64::from(one.0), i64::from(other.0));
        match self.design.rule {
            Rule::Radius => near * i64::from(other.1) <= far * i64::from(one.1),
            Rule::Surcharge => near - far <= i64::from(one.1 - other.1) * SURCHARGE_UNIT as i64,
        }
    }

    /// Makes a terminal the `best` if it beats that. Ties go to the lower index.
    fn consider(self, index: u32, at: Point, best: &mut (u32, Score)) {
        let (place, reach) = self.design.place_and_reach(index);
        if best.0 == u32::MAX || self.matches((at.span(place), reach), best.1) {
            let score = (at.rough_distance(place, self.norm), reach);
            if best.0 == u32::MAX
                || self.matches(score, best.1) && (index < best.0 || !self.matches(best.1, score))
            {
                *best = (index, score);
            }
        }
    }

    /// The terminal that serves `at`, and its distance.
    pub fn owner(self, among: &[u32], at: Point) -> (u32, u32) {
        let mut best = (u32::MAX, (0, 0));
        among.iter().for_each(|&index| self.consider(index, at, &mut best));
        if among.is_empty() {
            let mut search = self.design.tree.search(at);
            while let Some(leaf) = search.leaf(|node| {
                best.0 == u32::MAX
                    || self.matches((node.span(at).cast_unsigned(), node.reach), best.1)
            }) {
                leaf.iter().for_each(|&index| self.consider(index, at, &mut best));
            }
        }
        (best.0, best.1.0)
    }

    /// Lists at least the terminals that serve a place within `radius` of `centre`, its own first.
    pub fn shortlist(self, centre: Point, radius: u32, list: &mut Shortlist) {
        let (owner, distance) = self.owner(&[], centre);
        let bound = (distance + distance / 1024 + radius + 8, self.design.place_and_reach(owner).1);
        let may_serve = |distance: u32, reach| {
            self.matches(((distance - distance / 1024).saturating_sub(radius + 8), reach), bound)
        };
        let mut complete = list.push(owner).is_ok();
        let mut search = self.design.tree.search(centre);
        while let Some(leaf) =
            search.leaf(|node| may_serve(node.span(centre).cast_unsigned(), node.reach))
        {
            for &index in leaf {
                let (place, reach) = self.design.place_and_reach(index);
                if index != owner
                    && may_serve(centre.span(place), reach)
                    && may_serve(centre.rough_distance(place, self.norm), reach)
                {
                    complete &= list.push(index).is_ok();
                }
            }
        }
        if !complete {
            list.clear();
        }
    }
}
