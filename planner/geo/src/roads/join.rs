//! From loose lines to roads that meet at their ends.

use rayon::prelude::*;

use super::grid::z_order;
use super::index::Index;
use super::network::{Cut, Network};
use super::traffic::Traffic;

/// An end that meets other lines is joined to a further one only within this share of the
/// tolerance: it may be the end of a bridge above that line.
const MET_END_SHARE: f64 = 0.02;

impl Network {
    /// Makes a junction of every point that two lines share. Lines that cross without one do not meet.
    #[must_use]
    pub fn joined_at_vertices(self) -> Self {
        let mut keys: Vec<u64> = self.points.iter().copied().map(z_order).collect();
        keys.par_sort_unstable();
        let shared: Vec<u64> = keys
            .chunk_by(|a, b| a == b)
            .filter(|same| same.len() > 1)
            .map(|same| same[0])
            .collect();
        drop(keys);
        let cuts_of = |road: usize| {
            let points = self.points_of(road);
            let inner = (1..points.len() - 1).map(|at| (at as u32, points[at]));
            inner
                .filter(|&(_, point)| shared.binary_search(&z_order(point)).is_ok())
                .map(move |(segment, point)| Cut { road: road as u32, segment, point })
        };
        self.cut((0..self.len()).into_par_iter().flat_map_iter(cuts_of).collect())
    }

    /// Links the end of a road to each road that it misses by `tolerance` or less, and counts the
    /// ends that were linked.
    pub fn joined_within(self, tolerance: f64) -> (Self, usize) {
        let (junctions, joined) = self.junctions();
        let mut roads_at = vec![(0_u32, 0); junctions.len()];
        for (road, ends) in joined.iter().enumerate() {
            for &end in ends {
                roads_at[end as usize] = (roads_at[end as usize].0 + 1, road);
            }
        }
        let index = Index::new(&self);
        let links_of = |junction: usize| {
            let (degree, own) = roads_at[junction];
            let reach = if degree == 1 { tolerance } else { MET_END_SHARE * tolerance };
            let mut links = Vec::new();
            index.visit(junctions[junction].map(f64::from), reach, |cut, _| {
                let ends = joined[cut.road as usize];
                let is_met = |end: u32| {
                    end as usize == junction
                        || joined[own].contains(&end) && junctions[end as usize] == cut.point
                };
                if !ends.into_iter().any(is_met) {
                    links.push((junction, cut));
                }
                reach
            });
            links
        };
        let links: Vec<(usize, Cut)> =
            (0..junctions.len()).into_par_iter().flat_map_iter(links_of).collect();
        let mut network = self.cut(links.iter().map(|link| link.1).collect());
        for &(junction, cut) in &links {
            let Traffic { kind, speeds, .. } = self.traffic[roads_at[junction].1];
            network.push([junctions[junction], cut.point], Traffic::new(kind, speeds[0], false));
        }
        (network, links.chunk_by(|a, b| a.0 == b.0).count())
    }
}
