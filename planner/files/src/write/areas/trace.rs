//! Finds the borders between areas by halving a box until each cell holds one straight piece.
//!
//! A cut is surveyed once, and both halves inherit it, so pieces meet exactly across cells.

use super::lattice::LatticePoint;
use super::line::{Line, Sample, even_middle};

/// The owner of what lies beyond the box.
pub(super) const NOBODY: u32 = u32::MAX;
/// The box is halved this often whatever it seems to hold, to find parts that have no terminal.
const LEAST_DEPTH: u32 = 10;
/// Cuts down to this depth are shared among threads.
const SHARED_DEPTH: u32 = 6;

pub(super) struct Tracer<'s> {
    pub serving: &'s (dyn Fn(LatticePoint) -> u32 + Sync),
    /// The side of a square as large as each terminal's area, in steps.
    pub sides: Vec<f64>,
    /// How far a border may stray, as a share of a side.
    pub tolerance: f64,
}

/// A straight piece of border.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub ends: [LatticePoint; 2],
    /// The owners to its left and to its right.
    pub between: [u32; 2],
}

struct Cell {
    /// The least corner and the greatest.
    corners: [LatticePoint; 2],
    /// By the axis that it runs along, the lower side and the upper.
    sides: [[Line; 2]; 2],
    /// The terminals within it, each with the owner of its place.
    seeds: Vec<(LatticePoint, u32)>,
}

/// Where the owner changes on the way anticlockwise round a cell: from whom, and to whom.
type Crossing = (LatticePoint, [u32; 2]);

impl Tracer<'_> {
    /// Every border in and around a box a little larger than `bounds`, which holds `terminals`.
    pub fn trace(
        &self,
        bounds: [LatticePoint; 2],
        terminals: impl Iterator<Item = LatticePoint>,
    ) -> Vec<Piece> {
        let corners =
            [bounds[0].map(|low| (low - 64) & !1), bounds[1].map(|high| (high + 64) & !1)];
        let within = |point: &LatticePoint| {
            (0..2).all(|axis| (corners[0][axis]..corners[1][axis]).contains(&point[axis]))
        };
        let seeds: Vec<_> =
            terminals.filter(within).map(|point| (point, (self.serving)(point))).collect();
        let side = |axis: usize, end: usize| {
            let across = corners[end][1 - axis];
            let ends = corners
                .map(|corner| (corner[axis], (self.serving)(on_line(axis, corner[axis], across))));
            self.line(axis, across, ends, &seeds)
        };
        let sides = [0, 1].map(|axis| [0, 1].map(|end| side(axis, end)));
        let root = Cell { corners, sides, seeds };
        let mut pieces = root.rim();
        self.divide(root, 0, &mut pieces);
        pieces
    }

    /// How far a border of any of `owners` may stray, in steps.
    pub fn slack(&self, owners: impl IntoIterator<Item = u32>) -> f64 {
        (self.tolerance * self.least_side(owners)).max(4.0)
    }

    fn least_side(&self, owners: impl IntoIterator<Item = u32>) -> f64 {
        let sides = owners.into_iter().filter_map(|owner| self.sides.get(owner as usize));
        sides.copied().fold(f64::INFINITY, f64::min)
    }

    /// Samples the line along `axis` between two `ends`. An area that bulges over it does so near
    /// its own terminal, so it is sampled abreast of each of `seeds` as well as evenly.
    fn line(
        &self,
        axis: usize,
        across: i32,
        ends: [Sample; 2],
        seeds: &[(LatticePoint, u32)],
    ) -> Line {
        let owner = |along| (self.serving)(on_line(axis, along, across));
        let [(from, first), (to, last)] = ends;
        let length = f64::from(to - from);
        let count = (16.0 * length / self.least_side([first, last])).clamp(1.0, 64.0) as u32;
        let even =
            (1..count).map(|index| from + (length * f64::from(index) / f64::from(count)) as i32);
        let abreast = seeds.iter().map(|(point, _)| point[axis]);
        let mut stops: Vec<i32> = even.chain(abreast).map(|along| along & !1).collect();
        stops.retain(|&along| from < along && along < to);
        stops.sort_unstable();
        stops.dedup();
        let mut samples = vec![ends[0]];
        samples.extend(stops.into_iter().map(|along| (along, owner(along))).chain([ends[1]]));
        Line::sample(&samples, &owner, &|pair| self.slack(pair) / 2.0)
    }

    fn divide(&self, cell: Cell, depth: u32, pieces: &mut Vec<Piece>) {
        let crossings = cell.crossings();
        let owners = crossings.iter().map(|crossing| crossing.1[0]).chain([cell.sides[0][0].first]);
        let slack = self.slack(owners.chain(cell.seeds.iter().map(|seed| seed.1)));
        let is_tiny = f64::from(cell.size()[cell.longer_axis()]) <= slack;
        if is_tiny || depth >= LEAST_DEPTH && self.is_plain(&cell, &crossings, slack) {
            return connect(&crossings, pieces);
        }
        let [low, high] = self.halve(cell);
        if depth < SHARED_DEPTH {
            let mut more = Vec::new();
            rayon::join(
                || self.divide(low, depth + 1, pieces),
                || self.divide(high, depth + 1, &mut more),
            );
            pieces.append(&mut more);
        } else {
            self.divide(low, depth + 1, pieces);
            self.divide(high, depth + 1, pieces);
        }
    }

    /// Whether a cell has one owner, or two with a straight border.
    fn is_plain(&self, cell: &Cell, crossings: &[Crossing], slack: f64) -> bool {
        let held_by = |owners: [u32; 2]| cell.seeds.iter().all(|(_, owner)| owners.contains(owner));
        match *crossings {
            [] => held_by([cell.sides[0][0].first; 2]),
            [(from, between), (to, _)] if cell.seeds.is_empty() => {
                self.is_straight(Piece { ends: [from, to], between }, slack)
            }
            _ => false,
        }
    }

    /// It is tried at two places, since a border with two bends may pass through the middle.
    fn is_straight(&self, Piece { ends: [from, to], between }: Piece, slack: f64) -> bool {
        let along = [0, 1].map(|axis| f64::from(to[axis] - from[axis]));
        let length = (along[0] * along[0] + along[1] * along[1]).sqrt();
        let left = [-along[1], along[0]].map(|part| part / length * slack / 2.0);
        let owner = |share: f64, side: f64| {
            (self.serving)(
                [0, 1].map(|axis| from[axis] + (share * along[axis] + side * left[axis]) as i32),
            )
        };
        length <= slack
            || [0.3, 0.7].iter().all(|&share| [owner(share, 1.0), owner(share, -1.0)] == between)
    }

    fn halve(&self, mut low: Cell) -> [Cell; 2] {
        let (axis, [least, greatest]) = (low.longer_axis(), low.corners);
        let (other, at) = (1 - axis, even_middle(least[axis], greatest[axis]));
        let beyond = low.sides[axis].each_mut().map(|side| side.split_off(at));
        let ends = [(least[other], beyond[0].first), (greatest[other], beyond[1].first)];
        let cut = self.line(other, at, ends, &low.seeds);
        let across = [cut.clone(), std::mem::replace(&mut low.sides[other][1], cut)];
        let mut high = Cell {
            corners: low.corners,
            sides: if axis == 0 { [beyond, across] } else { [across, beyond] },
            seeds: low.seeds.extract_if(.., |(point, _)| point[axis] >= at).collect(),
        };
        (low.corners[1][axis], high.corners[0][axis]) = (at, at);
        [low, high]
    }
}

impl Cell {
    fn size(&self) -> LatticePoint {
        [0, 1].map(|axis| self.corners[1][axis] - self.corners[0][axis])
    }

    fn longer_axis(&self) -> usize {
        usize::from(self.size()[1] > self.size()[0])
    }

    /// The crossings on one side, in anticlockwise order.
    fn crossings_on(&self, axis: usize, end: usize) -> Vec<Crossing> {
        let across = self.corners[end][1 - axis];
        let rising =
            self.sides[axis][end].crossings().map(|(at, pair)| (on_line(axis, at, across), pair));
        if axis == end {
            rising.collect()
        } else {
            rising.rev().map(|(at, [a, b])| (at, [b, a])).collect()
        }
    }

    fn crossings(&self) -> Vec<Crossing> {
        ANTICLOCKWISE.into_iter().flat_map(|(axis, end)| self.crossings_on(axis, end)).collect()
    }

    /// The pieces of its own edge.
    fn rim(&self) -> Vec<Piece> {
        let [[west, south], [east, north]] = self.corners;
        let corners = [[east, south], [east, north], [west, north], [west, south]];
        let (mut from, mut owner, mut pieces) = ([west, south], self.sides[0][0].first, Vec::new());
        for ((axis, end), corner) in ANTICLOCKWISE.into_iter().zip(corners) {
            let stops =
                self.crossings_on(axis, end).into_iter().map(|(at, [_, next])| (at, Some(next)));
            for (to, next) in stops.chain([(corner, None)]) {
                pieces.push(Piece { ends: [from, to], between: [owner, NOBODY] });
                (from, owner) = (to, next.unwrap_or(owner));
            }
        }
        pieces
    }
}

/// The bottom, right, top and left sides, each by its axis and its end.
const ANTICLOCKWISE: [(usize, usize); 4] = [(0, 0), (1, 1), (0, 1), (1, 0)];

fn on_line(axis: usize, along: i32, across: i32) -> LatticePoint {
    if axis == 0 { [along, across] } else { [across, along] }
}

/// Joins two crossings to each other, and more to their middle.
fn connect(crossings: &[Crossing], pieces: &mut Vec<Piece>) {
    match *crossings {
        [] => {}
        [(from, between), (to, _)] => pieces.push(Piece { ends: [from, to], between }),
        _ => {
            let sum =
                |axis: usize| crossings.iter().map(|(at, _)| i64::from(at[axis])).sum::<i64>();
            let middle = [0, 1].map(|axis| (sum(axis) / crossings.len() as i64) as i32);
            pieces.extend(
                crossings.iter().map(|&(from, between)| Piece { ends: [from, middle], between }),
            );
        }
    }
}
