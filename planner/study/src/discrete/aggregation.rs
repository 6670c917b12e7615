//! Merges demand into clusters, by splitting first the one that misplaces most demand.

use std::collections::BinaryHeap;
use std::ops::Range;

use catchment_geo::Position;
use catchment_geo::polygon::Bounds;

use crate::evaluation::{Delivery, Evaluation};
use crate::problem::{Plane, Points};

/// A customer, or a cell of a density.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// In the plane.
    pub at: Position,
    pub demand: f64,
    /// Its rank among the deliveries of any design.
    pub rank: usize,
}

impl Place {
    /// Those that `design` serves, and that have demand.
    pub fn all(design: &Evaluation<'_>) -> Vec<Self> {
        let (mut places, mut rank) = (Vec::new(), 0);
        design.deliveries(|&Delivery { at, demand, .. }| {
            places.extend((demand > 0.0).then_some(Self { at, demand, rank }));
            rank += 1;
        });
        places
    }
}

/// What no cluster may exceed, unless it is one place.
#[derive(Clone, Copy)]
pub(super) struct Ceilings {
    pub extent: f64,
    pub demand: f64,
}

pub(super) struct Aggregation {
    pub places: Vec<Place>,
    clusters: Vec<Range<usize>>,
}

impl Aggregation {
    /// At least `fewest` clusters if there are so many places, or nothing if it takes over `most`.
    pub fn new(
        mut places: Vec<Place>,
        ceilings: Ceilings,
        [fewest, most]: [usize; 2],
    ) -> Option<Self> {
        let entry = |places: &[Place], Range { start, end }| {
            (urgency(&places[start..end], ceilings).to_bits(), start, end)
        };
        let mut heap = BinaryHeap::from([entry(&places, 0..places.len())]);
        while let Some(&(urgency, start, end)) = heap.peek() {
            if urgency == 0 || (heap.len() >= fewest && f64::from_bits(urgency).is_finite()) {
                break;
            }
            if heap.len() >= most {
                return None;
            }
            heap.pop();
            let middle = start + halve(&mut places[start..end]);
            heap.extend([start..middle, middle..end].map(|half| entry(&places, half)));
        }
        let mut clusters: Vec<_> = heap.into_iter().map(|(_, start, end)| start..end).collect();
        clusters.sort_by_key(|cluster| cluster.start);
        Some(Self { places, clusters })
    }

    /// Splits each cluster that a design shares among terminals. `serving` is by rank.
    pub fn split_by(&mut self, serving: &[u32]) {
        for cluster in std::mem::take(&mut self.clusters) {
            let (mut start, places) = (cluster.start, &mut self.places[cluster]);
            places.sort_by_key(|place| serving[place.rank]);
            for part in places.chunk_by(|a, b| serving[a.rank] == serving[b.rank]) {
                self.clusters.push(start..start + part.len());
                start += part.len();
            }
        }
    }

    /// Each cluster's centroid and demand.
    pub fn centroids(&self) -> impl Iterator<Item = (Position, f64)> {
        self.clusters.iter().map(|cluster| centroid(&self.places[cluster.clone()]))
    }

    /// The same as customers, in the user's coordinates.
    pub fn points(&self, plane: &Plane) -> Points {
        let (positions, weights) =
            self.centroids().map(|(at, demand)| (plane.inverse(at), demand)).unzip();
        Points { positions, weights, ..Points::default() }
    }
}

fn centroid(places: &[Place]) -> (Position, f64) {
    // Offsets from a member leave a single place exactly where it is.
    let ([x, y], mut sums) = (places[0].at, [0.0; 3]);
    for &Place { at, demand, .. } in places {
        sums = [sums[0] + demand * (at[0] - x), sums[1] + demand * (at[1] - y), sums[2] + demand];
    }
    ([x + sums[0] / sums[2], y + sums[1] / sums[2]], sums[2])
}

/// Demand × distance to the centroid, or infinity above a ceiling.
fn urgency(places: &[Place], ceilings: Ceilings) -> f64 {
    let ([x, y], demand) = centroid(places);
    let extent = Bounds::of(places.iter().map(|it| it.at)).map_or(0.0, |bounds| bounds.extent());
    if places.len() > 1 && (extent > ceilings.extent || demand > ceilings.demand) {
        return f64::INFINITY;
    }
    let error = |it: &Place| {
        let [dx, dy] = [it.at[0] - x, it.at[1] - y];
        it.demand * (dx * dx + dy * dy).sqrt()
    };
    places.iter().map(error).sum()
}

/// Partitions two or more places across the longer side of their box, and returns the first part's
/// length.
fn halve(places: &mut [Place]) -> usize {
    let mut first = 0;
    if let Some(Bounds { min, max }) = Bounds::of(places.iter().map(|it| it.at)) {
        let axis = usize::from(max[1] - min[1] > max[0] - min[0]);
        for index in 0..places.len() {
            if places[index].at[axis] < min[axis].midpoint(max[axis]) {
                places.swap(first, index);
                first += 1;
            }
        }
    }
    if first == 0 { places.len() / 2 } else { first }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spiral(count: usize) -> Vec<Place> {
        let place = |rank: usize| {
            let ((y, x), radius) = (libm::sincos(2.4 * rank as f64), (rank / 2) as f64);
            Place { at: [radius * x, radius * y], demand: (1 + rank % 7) as f64, rank }
        };
        (0..count).map(place).collect()
    }

    #[test]
    fn clusters_keep_their_ceilings_and_all_of_the_demand() {
        let ceilings = Ceilings { extent: 150.0, demand: 30.0 };
        let mut aggregation = Aggregation::new(spiral(1000), ceilings, [10, 1000]).unwrap();
        let serving: Vec<u32> = (0..1000).map(|rank| rank % 3).collect();
        aggregation.split_by(&serving);
        for cluster in &aggregation.clusters {
            let places = &aggregation.places[cluster.clone()];
            assert!(urgency(places, ceilings).is_finite());
            assert!(places.iter().all(|it| serving[it.rank] == serving[places[0].rank]));
        }
        let demand: f64 = aggregation.centroids().map(|(_, demand)| demand).sum();
        assert_eq!(demand, spiral(1000).iter().map(|it| it.demand).sum::<f64>());
        assert!(Aggregation::new(spiral(1000), ceilings, [10, 50]).is_none());
    }

    #[test]
    fn places_at_one_point_are_parted_only_for_their_demand() {
        let places = || (0..8).map(|rank| Place { at: [0.1, 0.7], demand: 1.0, rank }).collect();
        for (demand, clusters) in [(8.0, 1), (2.0, 4)] {
            let aggregation = Aggregation::new(places(), Ceilings { extent: 1.0, demand }, [9, 9]);
            assert_eq!(aggregation.unwrap().clusters.len(), clusters);
        }
    }
}
