//! Streams every cell or customer, with its terminal, to a visitor.

use core::ops::Range;

use super::owner::{Contenders, Partition};
use super::rough::Shortlist;
use crate::features::STORED;
use crate::geometry::{Exact, Point};
use crate::model::{Cell, Cursor, Mesh};
use crate::problem::Norm;
use crate::storage::part_mut;

/// Customers are taken in runs of this many.
const RUN: u32 = if STORED { 24 } else { 12 };

/// A cell or a customer, and who serves it.
pub(crate) struct Served {
    pub at: Exact,
    pub terminal: u32,
    pub distance_units: f64,
}

impl Partition<'_> {
    /// Serves the cells of the next tiles, and says whether they were the last. Where there are
    /// customers, cells count for their area alone, and their distances may be left at 0.
    pub fn resume_cells(
        &self,
        mesh: &Mesh<'_>,
        cursor: &mut Cursor,
        visit: &mut dyn FnMut(&Cell, &Served),
    ) -> bool {
        let corner = if self.model.frame.norm.built() == Norm::Euclidean { 0.7072 } else { 1.0 };
        if let Some(rough) = self.rough() {
            return mesh.resume_tiles(cursor, &mut |tile| {
                // Cells lie within the frame, however far their tile reaches.
                let radius = ((corner * tile.square.side) as u32).min(1 << 30);
                let mut shortlist = Shortlist::new();
                rough.shortlist(Point::round(tile.square.centre()), radius, &mut shortlist);
                tile.each_cell(self.model, &mut |cell| {
                    let (terminal, distance) = rough.owner(&shortlist, cell.point);
                    visit(cell, &Served { at: cell.at, terminal, distance_units: distance.into() });
                });
            });
        }
        let mut contenders = Contenders::default();
        let only_areas =
            STORED && self.model.smoothed.is_some() && !self.model.problem.limits.apply();
        mesh.resume_tiles(cursor, &mut |tile| {
            self.contenders(tile.square.centre(), corner * tile.square.side, &mut contenders);
            let sole = contenders.sole().filter(|_| only_areas);
            let mut serve = |cell: &Cell| match sole {
                Some(terminal) => {
                    visit(cell, &Served { at: cell.at, terminal, distance_units: 0.0 })
                }
                None => visit(cell, &self.serve(&contenders, cell.at)),
            };
            // The distance from a depot is all that varies within a tile of smoothed customers.
            let is_even = sole.is_some() && !self.model.rates.supplies();
            match tile.as_one_cell(self.model).filter(|_| is_even) {
                Some(cell) => serve(&cell),
                None => tile.each_cell(self.model, &mut serve),
            }
        })
    }

    /// Serves some places, which should follow a space-filling curve.
    pub fn each_of(
        &self,
        Range { start, end: count }: Range<u32>,
        place: impl Fn(u32) -> Exact,
        mut visit: impl FnMut(u32, &Served),
    ) {
        if self.rough().is_some() {
            return (start..count).for_each(|index| {
                let at = place(index);
                visit(index, &self.served_by(self.owner(at).0, at));
            });
        }
        let mut contenders = Contenders::default();
        for first in (start..count).step_by(RUN as usize) {
            let mut places = [[0.0; 2]; RUN as usize];
            let places = part_mut(&mut places, 0..RUN.min(count - first) as usize);
            let (mut low, mut high) = ([f64::MAX; 2], [f64::MIN; 2]);
            for (index, at) in (first..).zip(&mut *places) {
                *at = place(index);
                let [x, y] = *at;
                (low, high) = ([low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]);
            }
            let centre = [(low[0] + high[0]) / 2.0, (low[1] + high[1]) / 2.0];
            let radius = self.model.frame.chord([centre[0], centre[1], 0.0], [low[0], low[1], 0.0]);
            self.contenders(centre, radius, &mut contenders);
            for (index, &at) in (first..).zip(&*places) {
                visit(index, &self.serve(&contenders, at));
            }
        }
    }

    /// A place with its exact distance from a given terminal.
    pub fn served_by(&self, terminal: u32, at: Exact) -> Served {
        let from = self.model.position(&self.design.get(terminal));
        Served { at, terminal, distance_units: self.model.frame.distance(at, from) }
    }

    fn serve(&self, contenders: &Contenders, at: Exact) -> Served {
        let (terminal, distance_units) = self.owner_among(contenders, at);
        Served { at, terminal, distance_units }
    }
}
