//! Cells of a raster, gathered into weighted points as they are read.

use catchment_geo::Position;
use catchment_study::problem::MAX_VALUE;

use crate::read::crs::declared::Declared;
use crate::read::error::{Fault, Result};
use crate::read::limits;
use crate::read::notes::figure;
use crate::read::shape::Shape;

/// A larger raster is summed in square blocks, each at its centre of demand.
const MOST_POINTS: u64 = 1_000_000;

/// Where a raster lies: x and y as `[origin, per column, per row]`, from the first cell's corner.
#[derive(Clone, Copy)]
pub(crate) struct Placement(pub [[f64; 3]; 2]);

impl Placement {
    pub fn at(&self, column: f64, row: f64) -> Position {
        self.0.map(|[origin, across, down]| origin + across * column + down * row)
    }

    /// The same raster, if the origin was given at the centre of the first cell.
    pub fn centred(self) -> Self {
        Self(self.0.map(|[origin, across, down]| [origin - (across + down) / 2.0, across, down]))
    }

    pub fn cell_area(&self) -> f64 {
        (self.0[0][1] * self.0[1][2] - self.0[0][2] * self.0[1][1]).abs()
    }
}

pub(crate) struct Raster {
    /// The name of its file.
    pub name: String,
    pub declared: Option<Declared>,
    pub size: [u32; 2],
    pub placement: Placement,
    /// The side of a block, in cells.
    pub block: u32,
    /// For each block, its demand and the moments of that about the first column and row.
    pub sums: Vec<[f64; 3]>,
    pub filled: u64,
    pub undeclared: u64,
}

impl Raster {
    pub fn new(name: &str, size: [u32; 2], placement: Placement) -> Result<Self> {
        limits::RASTER_CELLS.check(u64::from(size[0]) * u64::from(size[1]))?;
        let corner = placement.at(f64::from(size[0]), f64::from(size[1]));
        let sound = [corner, placement.at(0.0, 0.0)].into_iter().all(Shape::in_range);
        if !(sound && placement.cell_area().is_normal()) || size.contains(&0) {
            let message =
                "has no cells with an area and a finite position; check its size and origin";
            return Err(Fault::Malformed.because(message));
        }
        let blocks =
            |side: u32| size.map(|cells| u64::from(cells.div_ceil(side))).iter().product::<u64>();
        let block = (1..).find(|&side| blocks(side) <= MOST_POINTS).unwrap_or(1);
        let sums = vec![[0.0; 3]; blocks(block) as usize];
        Ok(Self {
            name: name.to_owned(),
            declared: None,
            size,
            placement,
            block,
            sums,
            filled: 0,
            undeclared: 0,
        })
    }

    /// Adds a cell that is not marked as no-data.
    pub fn add(&mut self, column: u32, row: u32, value: f64) -> Result<()> {
        if value > 0.0 && value <= MAX_VALUE {
            let across = self.size[0].div_ceil(self.block);
            let sum = &mut self.sums[(row / self.block * across + column / self.block) as usize];
            let [x, y] = [column, row].map(|index| f64::from(index) + 0.5);
            *sum = [sum[0] + value, sum[1] + value * x, sum[2] + value * y];
            self.filled += 1;
        } else if [-9999.0, -99999.0, -32768.0].contains(&value) || value < -1e30 {
            self.undeclared += 1;
        } else if value != 0.0 && !value.is_nan() {
            let what = if value < 0.0 { "negative" } else { "too large" };
            let message =
                format!("{} is {what}; if it means no data, declare it so", figure(value));
            let place = format!("row {}, column {}", row + 1, column + 1);
            return Err(Fault::Invalid.because(message).at(place));
        }
        Ok(())
    }
}
