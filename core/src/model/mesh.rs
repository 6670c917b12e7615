//! The grid of small squares that tessellates the region.
//!
//! Its tiles are the leaves of a quadtree, finer where influence areas are small or the density
//! changes fast. They are made as they are visited, so the grid takes no storage.

use core::ops::Range;

use super::prepared::{Local, Model};
use crate::arithmetic::{Bounded, sqrt};
use crate::geometry::{Cover, Exact, HALF_EXTENT, Point, Square};
use crate::tuning::STEP_TILES;

/// A tile is this many cells across.
const CUTS: u32 = 4;

/// No tile is cut below this side.
const FINEST_UNITS: f64 = 512.0;

/// How finely a density is read.
struct Fineness {
    /// The tiles across the region in the estimate's quadrature: for any density, and a flat one.
    tiles_across: [f64; 2],
    /// The share of the total demand by which one of those tiles may be wrong.
    tolerance: f64,
    /// The density is probed at least this many times across the region, to find narrow peaks.
    probes_across: u32,
    /// No tile is cut below this share of the widest for a depot or a peak.
    depth: f64,
}

const FULL: Fineness =
    Fineness { tiles_across: [24.0; 2], tolerance: 2e-7, probes_across: 96, depth: 1.0 / 4096.0 };
const FRUGAL: Fineness =
    Fineness { tiles_across: [8.0, 4.0], tolerance: 1e-4, probes_across: 32, depth: 1.0 / 15.0 };

fn fineness(model: &Model<'_>) -> &'static Fineness {
    if model.frugal() { &FRUGAL } else { &FULL }
}

/// The part of a small square that lies in the region.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    /// Its centroid.
    pub at: Exact,
    /// The same, rounded.
    pub point: Point,
    /// In the caller's units.
    pub area: f64,
    /// The side of its square, in frame units.
    pub side: i32,
}

pub(crate) struct Tile {
    pub square: Square,
    cover: Cover,
}

impl Tile {
    /// Unless the boundary may cross it.
    pub fn as_one_cell(&self, model: &Model<'_>) -> Option<Cell> {
        let (at, side) = (self.square.centre(), self.square.side);
        let area = side * side * model.frame.unit * model.frame.unit;
        let cell = Cell { at, point: Point::round(at), area, side: side as i32 };
        (self.cover == Cover::Whole).then_some(cell)
    }

    pub fn each_cell(&self, model: &Model<'_>, visit: &mut dyn FnMut(&Cell)) {
        let exact_side = self.square.side / f64::from(CUTS);
        let (width, side) = (exact_side * model.frame.unit, exact_side as i32);
        let (area, low) = (width * width, Point::round(self.square.corner));
        for index in 0..CUTS * CUTS {
            let (column, row) = (index % CUTS, index / CUTS);
            let mut cell = Cell { at: [0.0; 2], point: low, area, side };
            let mut share = None;
            if model.frugal() {
                let corner =
                    Point { x: low.x + column as i32 * side, y: low.y + row as i32 * side };
                cell.point = Point { x: corner.x + side / 2, y: corner.y + side / 2 };
                if self.cover != Cover::Whole {
                    let Some(clipped) = model.region.rough_clip(corner, side) else { continue };
                    (share, cell.point) = (Some(clipped.0), clipped.1);
                }
                cell.at = cell.point.exact();
            } else {
                let unit = Square { side: exact_side, ..self.square };
                let square = Square { corner: unit.at(column.into(), row.into()), ..unit };
                cell.at = square.centre();
                if self.cover != Cover::Whole {
                    let Some(clipped) = model.region.clip(&square) else { continue };
                    (share, cell.at) = (Some(clipped.0), clipped.1);
                }
                cell.point = Point::round(cell.at);
            }
            if let Some(share) = share {
                cell.area = share * width * width;
            }
            visit(&cell);
        }
    }
}

/// Where a walk through a grid stands, so that it can be taken in steps.
#[derive(Clone, Copy)]
pub(crate) struct Cursor {
    level: u8,
    /// Every tile below this level lies wholly inside.
    inside_below: u8,
    column: u32,
    row: u32,
    /// The squares of the quadtree to look at in one step.
    quota: u32,
}

impl Cursor {
    /// A walk that ends in one step.
    pub const WHOLE: Self =
        Self { level: 0, inside_below: u8::MAX, column: 0, row: 0, quota: u32::MAX };

    /// A walk in steps of at most [`STEP_TILES`] tiles.
    pub const STEPPED: Self = Self { quota: STEP_TILES, ..Self::WHOLE };

    /// The same kind of walk, from the start.
    pub fn rewind(&mut self) {
        *self = Self { quota: self.quota, ..Self::WHOLE };
    }

    /// Takes the rest of the walk in one step.
    pub fn hurry(&mut self) {
        self.quota = u32::MAX;
    }

    /// Walks through a list of `count` in place of a grid: the next run, of `each` for a tile.
    pub fn next_run(&mut self, count: u32, each: u32) -> Range<u32> {
        let start = self.column;
        self.column = start.saturating_add(self.quota.saturating_mul(each)).min(count);
        start..self.column
    }

    /// Whether a list of `count` has been walked through. If so, it rewinds.
    pub fn ends_list(&mut self, count: u32) -> bool {
        let ended = self.column >= count;
        if ended {
            self.rewind();
        }
        ended
    }
}

pub(crate) struct Mesh<'m> {
    model: &'m Model<'m>,
    root: Square,
    /// No tile is wider.
    widest: f64,
    /// A tile is cut until it holds at most this share of A*.
    share_of_ideal: Option<f64>,
    /// A tile is cut until its demand is right to this share of the total.
    tolerance: Option<f64>,
    /// Tiles shrink toward a depot, where 1/A* is singular.
    follows_depots: bool,
}

impl<'m> Mesh<'m> {
    /// Equal tiles.
    pub fn even(model: &'m Model<'m>, tiles_across: f64) -> Self {
        let widest = model.region.extent() / tiles_across;
        let root = root(model, widest, 0.0);
        Self {
            model,
            root,
            widest: widest * 1.01,
            share_of_ideal: None,
            tolerance: None,
            follows_depots: false,
        }
    }

    /// For the integrals of the estimate, which come before A* is known.
    pub fn quadrature(model: &'m Model<'m>) -> Self {
        let tolerance =
            (!model.flat && model.estimate.demand > 0.0).then_some(fineness(model).tolerance);
        let across = fineness(model).tiles_across[usize::from(model.flat)];
        Self { tolerance, follows_depots: true, ..Self::even(model, across) }
    }

    /// About `cells` cells in all, the same number in each ideal influence area. Meshes of another
    /// `offset`, in tiles, have other cell centres.
    pub fn fitted(model: &'m Model<'m>, cells: u32, offset: f64) -> Self {
        let share = f64::from(CUTS * CUTS) * f64::from(model.count) / f64::from(cells);
        let typical = model.mean_side * sqrt(share);
        let patched = model.smoothed.is_some();
        let whole_frame = Square { corner: [-HALF_EXTENT; 2], side: 2.0 * HALF_EXTENT };
        Self {
            model,
            root: if patched { whole_frame } else { root(model, typical, offset) },
            widest: typical * 4.1,
            // There may be fewer terminals than ideal influence areas.
            share_of_ideal: Some(
                2.0 * share * (model.estimate.terminals / f64::from(model.count) - 0.5).max(1.0),
            ),
            tolerance: (!patched && !model.flat).then(|| 0.04 / f64::from(cells)),
            follows_depots: false,
        }
    }

    /// The same mesh without the search for peaks in the density.
    pub fn without_probes(self) -> Self {
        Self { tolerance: None, ..self }
    }

    pub fn each_cell(&self, visit: &mut dyn FnMut(&Cell)) {
        self.resume(&mut { Cursor::WHOLE }, visit);
    }

    /// Visits the cells of the next tiles, and says whether they were the last.
    pub fn resume(&self, cursor: &mut Cursor, visit: &mut dyn FnMut(&Cell)) -> bool {
        self.resume_tiles(cursor, &mut |tile| tile.each_cell(self.model, visit))
    }

    /// Visits the next tiles along the Z curve. After the last it rewinds, and returns `true`.
    pub fn resume_tiles(&self, cursor: &mut Cursor, visit: &mut dyn FnMut(&Tile)) -> bool {
        for _ in 0..cursor.quota {
            let Cursor { level, inside_below, column, row, .. } = cursor;
            // A power of two, so that the product is exact.
            let share = f64::from_bits((1023 - u64::from(*level)) << 52);
            let unit = Square { side: self.root.side * share, ..self.root };
            let square = Square { corner: unit.at((*column).into(), (*row).into()), ..unit };
            let mut cover = Cover::Whole;
            if *level <= *inside_below {
                cover = self.model.region.cover(&square);
                *inside_below = if cover == Cover::Whole { *level } else { u8::MAX };
            }
            if cover != Cover::None {
                if square.side > FINEST_UNITS && self.cuts(&square) {
                    (*level, *column, *row) = (*level + 1, 2 * *column, 2 * *row);
                    continue;
                }
                visit(&Tile { square, cover });
            }
            while *column & *row & 1 == 1 {
                (*level, *column, *row) = (*level - 1, *column / 2, *row / 2);
            }
            if *level == 0 {
                cursor.rewind();
                return true;
            }
            (*column, *row) = (*column ^ 1, *row + (*column & 1));
        }
        false
    }

    #[inline(never)]
    fn cuts(&self, square: &Square) -> bool {
        let model = self.model;
        if square.side > self.widest
            || (self.share_of_ideal.is_some()
                && model.smoothed.is_some()
                && model.smoothed.cuts(square))
        {
            return true;
        }
        let deep = square.side < self.widest * fineness(model).depth;
        if self.follows_depots
            && !deep
            && model.depot(square.centre()).is_some_and(|(_, units)| units < square.side)
        {
            return true;
        }
        if self.share_of_ideal.is_none() && self.tolerance.is_none() {
            return false;
        }
        let centre = model.local(square.centre());
        if self.crowded(square, &centre) {
            return true;
        }
        let Some(tolerance) = self.tolerance.filter(|_| !deep) else { return false };
        // The error of a midpoint rule falls with the square of the number of points across.
        let probes = fineness(model).probes_across;
        let most = if model.frugal() { 2 * CUTS } else { probes };
        let fine =
            ((f64::from(probes) * square.side / model.region.extent()) as u32).bounded(2, most);
        let coarse = (fine / 2).min(CUTS);
        let density = self.mean_density(square, fine);
        let rough = if coarse == 1 { centre.density } else { self.mean_density(square, coarse) };
        let error = (density - rough).abs() * f64::from(coarse * coarse) / f64::from(CUTS * CUTS);
        (error > 1e-5 * density && error * self.area(square) > tolerance * model.estimate.demand)
            || self.crowded(square, &Local { density, ..centre })
    }

    fn crowded(&self, square: &Square, local: &Local) -> bool {
        // The floor bounds the tiles spent on a field that vanishes outside the region.
        let floor = self.model.estimate.area / f64::from(self.model.count) / 32768.0;
        self.share_of_ideal.is_some_and(|share| {
            let ideal = self.model.ideal.area(self.model, local).max(floor);
            self.area(square) > share * ideal
        })
    }

    fn area(&self, square: &Square) -> f64 {
        let side = square.side * self.model.frame.unit;
        side * side
    }

    fn mean_density(&self, square: &Square, across: u32) -> f64 {
        let (unit, mut sum) = (Square { side: square.side / f64::from(across), ..*square }, 0.0);
        for row in 0..across {
            for column in 0..across {
                let piece = Square { corner: unit.at(column.into(), row.into()), ..unit };
                sum += self.model.local(piece.centre()).density;
            }
        }
        sum / f64::from(across * across)
    }
}

/// A square around the region that halves down to `tile_side`.
fn root(model: &Model<'_>, tile_side: f64, offset: f64) -> Square {
    let mut side = tile_side.max(FINEST_UNITS);
    let shift = offset * side.min(model.region.extent() / 4.0);
    while side < model.region.extent() + shift {
        side *= 2.0;
    }
    let [x, y] = model.region.bounds().low.exact();
    Square { corner: [x - shift, y - shift], side }
}
