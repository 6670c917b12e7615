//! Roads as plain data.

use rayon::prelude::*;

use super::grid::{Grid, Point, z_order};
use crate::Position;
use crate::polygon::Bounds;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Street,
    /// A motorway or a tunnel. A place is snapped to a street instead, if one is near.
    Through,
    /// No place is snapped to it, and no terminal stands on it.
    Ferry,
}

/// How a road is driven.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Traffic {
    /// In km/h, or in units an hour on a plane whose unit is not known. It is above zero.
    pub speed: f32,
    /// Only from its first point to its last.
    pub one_way: bool,
    pub kind: Kind,
}

/// Roads that meet wherever they share an end.
#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    pub(super) grid: Grid,
    pub(super) points: Vec<Point>,
    /// Where each road's points end.
    pub(super) ends: Vec<u32>,
    pub(super) traffic: Vec<Traffic>,
}

/// A point on a road, in the segment that begins at its point `segment`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Cut {
    pub road: u32,
    pub segment: u32,
    pub point: Point,
}

impl Network {
    /// The most points. With the cuts that places add, junctions then fit in 28 bits.
    pub const MAX_POINTS: usize = 200_000_000;

    pub fn new(grid: Grid) -> Self {
        Self { grid, points: Vec::new(), ends: Vec::new(), traffic: Vec::new() }
    }

    /// Adds a line, unless it has no length.
    pub fn push(&mut self, line: impl IntoIterator<Item = Point>, traffic: Traffic) {
        let start = self.points.len();
        for point in line {
            if self.points[start..].last() != Some(&point) {
                self.points.push(point);
            }
        }
        if self.points.len() < start + 2 {
            return self.points.truncate(start);
        }
        self.ends.push(self.points.len() as u32);
        self.traffic.push(traffic);
    }

    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// How many roads there are.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// Whether there is a road to which a place can be snapped.
    pub fn has_land(&self) -> bool {
        self.traffic.iter().any(|traffic| traffic.kind != Kind::Ferry)
    }

    pub fn traffic(&self) -> &[Traffic] {
        &self.traffic
    }

    pub fn shape(&self, road: usize) -> impl DoubleEndedIterator<Item = Position> + Clone {
        self.points_of(road).iter().map(|&point| self.grid.position(point))
    }

    /// Each road's length, in the surface's unit.
    pub fn lengths(&self) -> Vec<f64> {
        (0..self.len()).into_par_iter().map(|road| self.grid.length(self.points_of(road))).collect()
    }

    /// The box around all but the ferries.
    pub fn bounds(&self) -> Option<Bounds> {
        let land = (0..self.len()).filter(|&road| self.traffic[road].kind != Kind::Ferry);
        Bounds::of(land.flat_map(|road| self.shape(road)))
    }

    /// The length that stands for a metre in tolerances. Where the unit is not known, the network is
    /// taken to be 100 km across.
    pub fn nominal_metre(&self) -> f64 {
        match self.grid.surface.metres() {
            Some(metres) => 1.0 / metres,
            None => self.bounds().map_or(1.0, |bounds| bounds.extent() / 1e5),
        }
    }

    /// About `count` positions or fewer, evenly spaced along the longer roads on land.
    pub fn waypoints(&self, count: usize) -> Vec<Position> {
        let (lengths, mut found) = (self.lengths(), Vec::new());
        let spacing = lengths.iter().sum::<f64>() / count as f64;
        for road in (0..self.len()).filter(|&road| self.traffic[road].kind != Kind::Ferry) {
            // The pieces are even in number, so that one ends at the middle.
            let pieces = 2.0 * libm::floor(lengths[road] / spacing / 2.0);
            let (mut next, mut passed) = (1.0, 0.0);
            for ends in self.points_of(road).windows(2) {
                let length = self.grid.length(ends) * pieces / lengths[road];
                while next < pieces && next <= passed + length {
                    let [a, b] = [ends[0], ends[1]].map(|point| point.map(f64::from));
                    let along =
                        |axis: usize| a[axis] + (b[axis] - a[axis]) * (next - passed) / length;
                    found.push(
                        self.grid.position([0, 1].map(|axis| libm::round(along(axis)) as i32)),
                    );
                    next += 1.0;
                }
                passed += length;
            }
        }
        found
    }

    pub(super) fn points_of(&self, road: usize) -> &[Point] {
        let start = road.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.points[start as usize..self.ends[road] as usize]
    }

    pub(super) fn ends_of(&self, road: usize) -> [Point; 2] {
        let points = self.points_of(road);
        [points[0], points[points.len() - 1]]
    }

    /// The junctions in Z-order, and the two that each road joins.
    pub(super) fn junctions(&self) -> (Vec<Point>, Vec<[u32; 2]>) {
        let ends = (0..self.len()).flat_map(|road| self.ends_of(road));
        let mut order: Vec<(u64, u32)> = ends.map(z_order).zip(0..).collect();
        order.par_sort_unstable();
        let (mut junctions, mut joined) = (Vec::new(), vec![[0; 2]; self.len()]);
        for same in order.chunk_by(|a, b| a.0 == b.0) {
            for &(_, end) in same {
                joined[end as usize / 2][end as usize % 2] = junctions.len() as u32;
            }
            let end = same[0].1 as usize;
            junctions.push(self.ends_of(end / 2)[end % 2]);
        }
        (junctions, joined)
    }

    /// The same roads, with an end at each cut.
    pub(super) fn cut(&self, mut cuts: Vec<Cut>) -> Self {
        cuts.par_sort_unstable_by_key(|cut| {
            let from = self.points_of(cut.road as usize)[cut.segment as usize];
            let along = [0, 1].map(|axis| u64::from(from[axis].abs_diff(cut.point[axis])));
            (cut.road, cut.segment, along[0] + along[1], cut.point)
        });
        let mut pieces = Self::new(self.grid);
        pieces.points.reserve(self.points.len() + 2 * cuts.len());
        let mut cuts = cuts.into_iter().peekable();
        for (road, &traffic) in self.traffic.iter().enumerate() {
            let points = self.points_of(road);
            let (mut start, mut next) = (points[0], 1);
            while let Some(cut) = cuts.next_if(|cut| cut.road as usize == road) {
                let passed = &points[next..cut.segment as usize + 1];
                pieces.push([start].iter().chain(passed).chain([&cut.point]).copied(), traffic);
                (start, next) = (cut.point, cut.segment as usize + 1);
            }
            pieces.push([start].iter().chain(&points[next..]).copied(), traffic);
        }
        pieces
    }
}
