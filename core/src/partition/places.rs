//! Streams every cell or customer, with its terminal, to a visitor.

use super::owner::{Contenders, Partition};
use crate::geometry::Exact;
use crate::model::{Cell, Mesh, Tile};
use crate::problem::Norm;

/// Customers are taken in runs of this many.
const RUN: u32 = 12;

/// A cell or a customer, and who serves it.
pub(crate) struct Served {
    pub at: Exact,
    pub terminal: u32,
    pub distance_units: f64,
}

impl Partition<'_> {
    pub fn tile_contenders(&self, tile: &Tile, found: &mut Contenders) {
        let corner = if self.model.frame.norm == Norm::Euclidean { 0.7072 } else { 1.0 };
        self.contenders(tile.square.centre(), corner * tile.square.side, found);
    }

    pub fn each_cell(&self, mesh: &Mesh<'_>, visit: &mut dyn FnMut(&Cell, &Served)) {
        mesh.each_tile(&mut |tile| {
            let mut contenders = Contenders::default();
            self.tile_contenders(tile, &mut contenders);
            tile.each_cell(self.model, &mut |cell| visit(cell, &self.serve(&contenders, cell.at)));
        });
    }

    /// Serves the places `0..count`, which should follow a space-filling curve.
    pub fn each_of(
        &self,
        count: u32,
        place: impl Fn(u32) -> Exact,
        mut visit: impl FnMut(u32, &Served),
    ) {
        for first in (0..count).step_by(RUN as usize) {
            let mut places = heapless::Vec::<Exact, { RUN as usize }>::new();
            places.extend((first..count.min(first + RUN)).map(&place));
            let (mut low, mut high) = ([f64::MAX; 2], [f64::MIN; 2]);
            for &[x, y] in &places {
                (low, high) = ([low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]);
            }
            let centre = [(low[0] + high[0]) / 2.0, (low[1] + high[1]) / 2.0];
            let radius = self.model.frame.chord([centre[0], centre[1], 0.0], [low[0], low[1], 0.0]);
            let mut contenders = Contenders::default();
            self.contenders(centre, radius, &mut contenders);
            for (index, &at) in (first..).zip(&places) {
                visit(index, &self.serve(&contenders, at));
            }
        }
    }

    fn serve(&self, contenders: &Contenders, at: Exact) -> Served {
        let (terminal, distance_units) = self.owner_among(contenders, at);
        Served { at, terminal, distance_units }
    }
}
