//! Roads as plain data.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::grid::{Grid, Point, z_order};
use super::restrictions::Restriction;
use super::traffic::{Kind, Traffic, Traffics};
use crate::Position;
use crate::polygon::Bounds;

/// Roads that meet wherever they share an end.
#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    pub(super) grid: Grid,
    pub(super) points: Vec<Point>,
    /// Where each road's points end.
    pub(super) ends: Vec<u32>,
    pub(super) traffic: Traffics,
    pub(super) restrictions: Vec<Restriction>,
    /// What a turn by a right angle takes. At 0, neither turns nor waits take time.
    pub(super) turn_seconds: f32,
    pub(super) cache: Cache,
}

/// What follows from the roads, kept for every graph that is made of them.
#[derive(Clone, Debug, Default)]
pub(super) struct Cache {
    lengths: OnceLock<Vec<f64>>,
    pub bearings: OnceLock<Vec<[u8; 2]>>,
    pub parts: OnceLock<Parts>,
}

impl PartialEq for Cache {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// No lock is held while `make` runs, since a thread that waits in it takes up other jobs.
pub(super) fn cached<T>(cell: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let made = make();
        cell.get_or_init(|| made)
    })
}

/// The strongly connected parts.
#[derive(Clone, Debug)]
pub(super) struct Parts {
    /// It is 0 for a road that is on no round trip.
    pub of_road: Vec<u32>,
    /// The roads in each.
    pub sizes: Vec<u32>,
}

impl Parts {
    /// The part that a road is in, if any, after the count of its roads.
    pub fn of(&self, road: u32) -> Option<(u32, u32)> {
        let part = self.of_road[road as usize];
        (part > 0).then(|| (self.sizes[part as usize], part))
    }
}

/// A point on a road, in the segment that begins at its point `segment`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Cut {
    pub road: u32,
    pub segment: u32,
    pub point: Point,
}

impl Network {
    /// The most points. With the cuts that places add, links then fit in 32 bits.
    pub const MAX_POINTS: usize = 200_000_000;

    pub fn new(grid: Grid) -> Self {
        let (points, ends, traffic, restrictions, cache) = Default::default();
        Self { grid, points, ends, traffic, restrictions, turn_seconds: 0.0, cache }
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
        self.cache = Cache::default();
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

    /// Whether turns take time, and so whether the network was read with its restrictions.
    pub fn has_turns(&self) -> bool {
        self.turn_seconds > 0.0
    }

    pub fn shape(&self, road: usize) -> impl DoubleEndedIterator<Item = Position> + Clone {
        self.points_of(road).iter().map(|&point| self.grid.position(point))
    }

    /// Each road's length, in the surface's unit.
    pub fn lengths(&self) -> &[f64] {
        let length = |road| self.grid.length(self.points_of(road));
        cached::<Vec<_>>(&self.cache.lengths, || {
            (0..self.len()).into_par_iter().map(length).collect()
        })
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

    pub(super) fn junctions(&self) -> (Vec<Point>, Vec<[u32; 2]>) {
        junctions(self.len(), |road| self.ends_of(road))
    }

    /// The same roads, with an end at each cut.
    pub(super) fn cut(&self, cuts: Vec<Cut>) -> Self {
        let (mut pieces, mut roads) = (Self::new(self.grid), Vec::new());
        pieces.points.reserve(self.points.len() + 2 * cuts.len());
        self.split(cuts, |road, points, traffic| {
            pieces.push(points.iter().copied(), traffic);
            roads.push(road);
        });
        let restrictions = self.restrictions.iter().map(|it| it.on_pieces(&roads)).collect();
        Self { restrictions, turn_seconds: self.turn_seconds, ..pieces }
    }

    /// Shows `visit` each piece between cuts in order, with its road.
    pub(super) fn split(&self, mut cuts: Vec<Cut>, mut visit: impl FnMut(u32, &[Point], Traffic)) {
        cuts.par_sort_unstable_by_key(|cut| {
            let from = self.points_of(cut.road as usize)[cut.segment as usize];
            let along = [0, 1].map(|axis| u64::from(from[axis].abs_diff(cut.point[axis])));
            (cut.road, cut.segment, along[0] + along[1], cut.point)
        });
        let mut cuts = cuts.chunk_by(|a, b| a.road == b.road).peekable();
        for (road, &traffic) in (0..).zip(self.traffic.iter()) {
            let points = self.points_of(road as usize);
            let pieces =
                cuts.next_if(|cuts| cuts[0].road == road).map(|cuts| between(points, cuts));
            let Some(pieces) = pieces.filter(|pieces| pieces.len() > 1) else {
                visit(road, points, traffic);
                continue;
            };
            for (at, piece) in pieces.iter().enumerate() {
                // A wait stays at the road's own end.
                let has_end = [at == pieces.len() - 1, at == 0];
                let waits = [0, 1].map(|way| if has_end[way] { traffic.waits[way] } else { 0 });
                visit(road, piece, Traffic { waits, ..traffic });
            }
        }
    }
}

/// The pieces of a road that have a length.
fn between(points: &[Point], cuts: &[Cut]) -> Vec<Vec<Point>> {
    let (mut pieces, mut start, mut next) = (Vec::new(), points[0], 1);
    for cut in cuts {
        pieces.push([&[start], &points[next..cut.segment as usize + 1], &[cut.point]].concat());
        (start, next) = (cut.point, cut.segment as usize + 1);
    }
    pieces.push([&[start], &points[next..]].concat());
    pieces.iter_mut().for_each(Vec::dedup);
    pieces.retain(|piece| piece.len() > 1);
    pieces
}

/// The junctions of so many roads in Z-order, and the two that each road joins.
pub(super) fn junctions(
    roads: usize,
    ends_of: impl Fn(usize) -> [Point; 2],
) -> (Vec<Point>, Vec<[u32; 2]>) {
    // Halves of the key take less room beside an index than the whole.
    let halves = |point| [(z_order(point) >> 32) as u32, z_order(point) as u32];
    let mut order: Vec<([u32; 2], u32)> = Vec::with_capacity(2 * roads);
    order.extend((0..roads).flat_map(&ends_of).map(halves).zip(0..));
    order.par_sort_unstable_by_key(|&([high, low], _)| u64::from(high) << 32 | u64::from(low));
    let (mut junctions, mut joined) = (Vec::new(), vec![[0; 2]; roads]);
    for same in order.chunk_by(|a, b| a.0 == b.0) {
        for &(_, end) in same {
            joined[end as usize / 2][end as usize % 2] = junctions.len() as u32;
        }
        let end = same[0].1 as usize;
        junctions.push(ends_of(end / 2)[end % 2]);
    }
    (junctions, joined)
}
