//! The demand as clusters: customers, groups of them, or cells of a density.
//!
//! No cost falls when demand is added, so the clusters may hold less than there is, but never more.

use alloc::vec;
use alloc::vec::Vec;
use core::f64::consts::SQRT_2;

use super::outline::{Side, Square, bounds};
use super::space::{Point, Space};
use crate::anywhere::problem::{Density, LARGEST, Place};

/// Above the relative rounding error of a sum of 2²⁸ terms.
const SUM_ERROR: f64 = 1.0 / (1u64 << 24) as f64;
/// A cell is integrated on squares this many halvings smaller where the density varies, and where
/// the region's outline crosses it. On the paper's problems each loses under 0.1% of the demand.
const VARYING_DEPTH: u32 = 3;
const OUTLINE_DEPTH: u32 = 6;

/// Some demand, and where it lies.
#[derive(Clone, Copy)]
pub struct Cluster {
    pub weight: f64,
    /// Its centroid in the plane, lifted.
    pub at: Point,
    /// Its demand lies at `at` + u + v, where u is at most `spread` long and has a mean of zero,
    /// and v is at most `error` long.
    pub spread: f64,
    pub error: f64,
}

impl Cluster {
    /// Of pieces, each a square with an even `weight`.
    fn of(space: &Space, pieces: impl Iterator<Item = (Square, f64)> + Clone) -> Option<Self> {
        let origin = pieces.clone().next()?.0.centre;
        let weight: f64 = pieces.clone().map(|piece| piece.1).sum();
        let centroid = [0, 1].map(|axis| {
            let shift = |(square, part): (Square, f64)| {
                (square.centre[axis] - origin[axis]) * (part / weight)
            };
            origin[axis] + pieces.clone().map(shift).sum::<f64>()
        });
        let reach = |(Square { centre, half }, _): (Square, f64)| {
            let [x, y] = [0, 1].map(|axis| (centre[axis] - centroid[axis]).abs() + half);
            space.length([x, y, 0.0])
        };
        let radius = pieces.clone().map(reach).fold(0.0, f64::max) * (1.0 + SUM_ERROR);
        let (stretch, bend) = space.distortion(centroid, radius);
        let summed = pieces.clone().nth(1).is_some() || radius > 0.0;
        Some(Self {
            weight: if summed { weight * (1.0 - SUM_ERROR) } else { weight },
            at: space.lift(centroid),
            spread: radius * stretch,
            error: bend + 4.0 * SUM_ERROR * radius * stretch,
        })
    }
}

/// Halves the customers' box until demand × width is at most `grain`, and merges what is left. With
/// a `grain` of 0 only those at one place are merged. Neighbours in the list are near each other.
pub fn merge(space: &Space, mut customers: Vec<(Place, f64)>, grain: f64) -> Vec<Cluster> {
    customers.retain(|one| one.1 > 0.0);
    let (mut clusters, mut groups) = (Vec::new(), vec![&mut customers[..]]);
    while let Some(group) = groups.pop() {
        let (low, high) = bounds(group.iter().map(|one| one.0));
        let axis = usize::from(high[1] - low[1] > high[0] - low[0]);
        let middle = (low[axis] + high[axis]) / 2.0;
        let mut below = 0;
        for index in 0..group.len() {
            if group[index].0[axis] < middle {
                group.swap(below, index);
                below += 1;
            }
        }
        let weight: f64 = group.iter().map(|one| one.1).sum();
        if below == 0 || weight * (high[axis] - low[axis]) <= grain {
            let pieces =
                group.iter().map(|&(centre, weight)| (Square { centre, half: 0.0 }, weight));
            clusters.extend(Cluster::of(space, pieces));
        } else {
            groups.extend(<[_; 2]>::from(group.split_at_mut(below)));
        }
    }
    clusters
}

/// A density over its region.
pub struct Field<'a> {
    pub space: Space,
    pub density: &'a dyn Density,
    pub depots: &'a [Point],
    /// The largest coordinate.
    pub scale: f64,
    pub padding: f64,
}

impl Field<'_> {
    /// Numbers below and above the density in a square.
    pub fn range(&self, square: Square, work: &mut u64) -> [f64; 2] {
        *work += 150 + 10 * self.depots.len() as u64;
        let half = square.half + 1e-12 * self.scale;
        let radius = self.space.length([half, half, 0.0]);
        let radius = radius * self.space.distortion(square.centre, SQRT_2 * half).0;
        let at = self.space.lift(square.centre);
        let nearest = self.depots.iter().map(|&depot| self.space.exact_distance(depot, at));
        let around = |distance: f64| [(distance - radius).max(0.0), distance + radius];
        let depot_distance = nearest.reduce(f64::min).map_or([0.0; 2], around);
        let [low, high] = self.density.range(square.centre, half, depot_distance);
        [if low.is_finite() { low.max(0.0) } else { 0.0 }, high]
    }

    /// No more than the demand in a cell, and no more than its area that has demand. A piece is not
    /// cut further once its demand is known to within `doubt`.
    pub fn integrate(
        &self,
        cell: Square,
        side: Side,
        doubt: f64,
        work: &mut u64,
    ) -> (Option<Cluster>, f64) {
        let (mut pieces, mut stocked, mut open) = (Vec::new(), 0.0, vec![(cell, side, 0)]);
        while let Some((square, side, depth)) = open.pop() {
            let area = 4.0 * square.half * square.half;
            if side == Side::Inside {
                let [low, high] = self.range(square, work);
                if depth >= VARYING_DEPTH
                    || ((high - low) * area <= doubt && (low > 0.0 || high <= 0.0))
                {
                    stocked += if low > 0.0 { area } else { 0.0 };
                    pieces
                        .extend((low * area > 0.0).then_some((square, (low * area).min(LARGEST))));
                    continue;
                }
            }
            if side != Side::Outside && depth < OUTLINE_DEPTH {
                *work += 200;
                let quarters = square.quarters();
                open.extend(
                    quarters.map(|part| (part, side.within(part, self.padding, work), depth + 1)),
                );
            }
        }
        (Cluster::of(&self.space, pieces.iter().copied()), stocked * (1.0 - SUM_ERROR))
    }
}
