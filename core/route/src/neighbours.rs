//! Each stop's nearest stops, by a vantage-point tree (Yianilos, 1993), and its density from them.

use alloc::vec::Vec;

use crate::distances::Distances;
use crate::tuning::DENSITY_NEIGHBOURS;

/// A stop, and how far away it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Near {
    pub stop: usize,
    pub distance: f64,
}

/// The first stop of a subtree is its vantage point. The nearer half of the others follow it, and
/// its `distance` is the least to the farther half.
#[derive(Clone)]
pub(crate) struct Tree(Vec<Near>);

/// A subtree of so few stops is scanned.
const LEAF: usize = 8;

impl Tree {
    pub fn new(distances: &dyn Distances, stops: usize) -> Self {
        let mut nodes: Vec<_> = (0..stops).map(|stop| Near { stop, distance: 0.0 }).collect();
        let mut pending = alloc::vec![&mut nodes[..]];
        while let Some(subtree) = pending.pop() {
            if subtree.len() <= LEAF || !distances.is_metric() {
                continue;
            }
            // The stop farthest from the last vantage point lies on the rim, and splits well.
            subtree.swap(0, subtree.len() - 1);
            let (vantage, rest) = subtree.split_at_mut(1);
            for near in rest.iter_mut() {
                near.distance = distances.distance(vantage[0].stop, near.stop);
            }
            rest.sort_by(|a, b| a.distance.total_cmp(&b.distance));
            let (inner, outer) = rest.split_at_mut(rest.len() / 2);
            vantage[0].distance = outer[0].distance;
            pending.extend([inner, outer]);
        }
        Self(nodes)
    }

    /// The `count` nearest other stops that can be driven to from a place, nearest first.
    pub fn nearest(&self, distances: &dyn Distances, place: usize, count: usize) -> Vec<Near> {
        let mut found: Vec<Near> = Vec::with_capacity(count + 1);
        let mut pending = alloc::vec![(&self.0[..], 0.0)];
        let radius = |found: &[Near]| found.get(count - 1).map_or(f64::MAX, |near| near.distance);
        let offer = |found: &mut Vec<Near>, stop: usize| {
            let distance = distances.distance(place, stop);
            if stop != place && (0.0..radius(found)).contains(&distance) {
                let rank = found.partition_point(|near| near.distance <= distance);
                found.insert(rank, Near { stop, distance });
                found.truncate(count);
            }
            distance
        };
        while let Some((subtree, least)) = pending.pop() {
            if least >= radius(&found) {
                continue;
            }
            if subtree.len() <= LEAF || !distances.is_metric() {
                for near in subtree {
                    offer(&mut found, near.stop);
                }
                continue;
            }
            let beyond = offer(&mut found, subtree[0].stop) - subtree[0].distance;
            let (inner, outer) = subtree[1..].split_at((subtree.len() - 1) / 2);
            let (inner, outer) = ((inner, beyond.max(least)), (outer, (-beyond).max(least)));
            pending.extend(if beyond < 0.0 { [outer, inner] } else { [inner, outer] });
        }
        found
    }
}

/// The stops in a unit of area around one whose nearest are these.
pub(crate) fn density(nearest: &[Near]) -> f64 {
    // Among random points of density 1, the kth nearest is Γ(k + ½) / (Γ(k) √π) away on average.
    let (mut next, mut expected, mut found) = (0.5, 0.0, 0.0);
    for (near, rank) in nearest.iter().take(DENSITY_NEIGHBOURS).zip(1..) {
        (expected, found) = (expected + next, found + near.distance);
        next *= 1.0 + 0.5 / f64::from(rank);
    }
    if found > 0.0 { (expected / found) * (expected / found) } else { f64::INFINITY }
}

/// δ at each of the first `stops` places, for [`Vehicle::stop`](catchment_core::Vehicle::stop). It is
/// infinite where there is no local travel: at a lone stop, or among many at one point.
pub fn densities(distances: &dyn Distances, stops: usize) -> Vec<f64> {
    let stops = stops.min(distances.places());
    let tree = Tree::new(distances, stops);
    (0..stops).map(|stop| density(&tree.nearest(distances, stop, DENSITY_NEIGHBOURS))).collect()
}
