//! The grid of small squares that tessellates the region.
//!
//! Its tiles are the leaves of a quadtree, finer where influence areas are small or the density
//! changes fast. They are made as they are visited, so the grid takes no storage.

use super::prepared::{Local, Model};
use crate::geometry::{Cover, Exact, HALF_EXTENT, Square};

/// A tile is this many cells across.
const CUTS: u32 = 4;

/// No tile is cut below this side.
const FINEST_UNITS: f64 = 512.0;

/// The density is probed at least this many times across the region, to find narrow peaks.
const PROBES_ACROSS: f64 = 96.0;

/// The part of a small square that lies in the region.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    /// Its centroid.
    pub at: Exact,
    /// In the caller's units.
    pub area: f64,
}

pub(crate) struct Tile {
    pub square: Square,
    cover: Cover,
}

impl Tile {
    pub fn cell_side(&self) -> f64 {
        self.square.side / f64::from(CUTS)
    }

    pub fn each_cell(&self, model: &Model<'_>, visit: &mut dyn FnMut(&Cell)) {
        let side = self.cell_side() * model.frame.unit;
        for index in 0..CUTS * CUTS {
            let square = self.square.piece(CUTS, index % CUTS, index / CUTS);
            let clipped = match self.cover {
                Cover::Whole => Some((1.0, square.centre())),
                _ => model.region.clip(&square),
            };
            if let Some((share, at)) = clipped {
                visit(&Cell { at, area: share * side * side });
            }
        }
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
        let tolerance = (!model.flat && model.estimate.demand > 0.0).then_some(2e-7);
        Self { tolerance, follows_depots: true, ..Self::even(model, 24.0) }
    }

    /// About `cells` cells in all, the same number in each ideal influence area. Meshes of another
    /// `offset`, in tiles, have other cell centres.
    pub fn fitted(model: &'m Model<'m>, cells: u32, offset: f64) -> Self {
        let share = f64::from(CUTS * CUTS) * f64::from(model.count) / f64::from(cells);
        let typical = model.mean_side() * libm::sqrt(share);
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
        self.each_tile(&mut |tile| tile.each_cell(self.model, visit));
    }

    /// Visits the tiles along the Z curve.
    pub fn each_tile(&self, visit: &mut dyn FnMut(&Tile)) {
        let (mut level, mut column, mut row) = (0u32, 0u32, 0u32);
        // Every tile below this level lies wholly inside.
        let mut inside_below = u32::MAX;
        loop {
            let square = self.root.piece(1 << level, column, row);
            let mut cover = Cover::Whole;
            if level <= inside_below {
                cover = self.model.region.cover(&square);
                inside_below = if cover == Cover::Whole { level } else { u32::MAX };
            }
            if cover != Cover::None {
                if square.side > FINEST_UNITS && self.cuts(&square) {
                    (level, column, row) = (level + 1, 2 * column, 2 * row);
                    continue;
                }
                visit(&Tile { square, cover });
            }
            while column & row & 1 == 1 {
                (level, column, row) = (level - 1, column / 2, row / 2);
            }
            if level == 0 {
                return;
            }
            (column, row) = (column ^ 1, row + (column & 1));
        }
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
        let deep = square.side < self.widest / 4096.0;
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
        let fine = ((PROBES_ACROSS * square.side / model.region.extent()) as u32).clamp(2, 96);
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
        let at = |index: u32| square.piece(across, index % across, index / across).centre();
        let sum: f64 = (0..across * across).map(|index| self.model.local(at(index)).density).sum();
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
