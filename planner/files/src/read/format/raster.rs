//! Cells of a raster, gathered into weighted points as they are read.

use std::path::Path;

use catchment_geo::Position;
use catchment_geo::polygon::Bounds;
use catchment_study::problem::{DistanceUnit, MAX_VALUE, Points};

use crate::read::error::{Fault, Result};
use crate::read::flags::RasterKind;
use crate::read::layer::{Content, Request, Role};
use crate::read::notes::{Notes, counted, figure};
use crate::read::place::{Declared, System};
use crate::read::source::Source;
use crate::read::{limits, spread, table};

/// A larger raster is summed in square blocks, each at its centre of demand.
const MOST_POINTS: u64 = 1_000_000;

/// Where a raster lies: x and y as `[origin, per column, per row]`, from the first cell's corner.
#[derive(Clone, Copy)]
pub(super) struct Placement(pub [[f64; 3]; 2]);

impl Placement {
    pub fn at(&self, column: f64, row: f64) -> Position {
        self.0.map(|[origin, across, down]| origin + across * column + down * row)
    }

    /// The same raster, if the origin was given at the centre of the first cell.
    pub fn centred(self) -> Self {
        Self(self.0.map(|[origin, across, down]| [origin - (across + down) / 2.0, across, down]))
    }

    fn cell_area(&self) -> f64 {
        (self.0[0][1] * self.0[1][2] - self.0[0][2] * self.0[1][1]).abs()
    }
}

pub(super) struct Raster {
    size: [u32; 2],
    placement: Placement,
    /// The side of a block, in cells.
    block: u32,
    /// For each block, its demand and the moments of that about the first column and row.
    sums: Vec<[f64; 3]>,
    filled: u64,
    undeclared: u64,
}

impl Raster {
    pub fn new(size: [u32; 2], placement: Placement) -> Result<Self> {
        limits::RASTER_CELLS.check(u64::from(size[0]) * u64::from(size[1]))?;
        let corner = placement.at(f64::from(size[0]), f64::from(size[1]));
        let sound =
            [corner, placement.at(0.0, 0.0)].into_iter().all(crate::read::layer::Shape::in_range);
        if !(sound && placement.cell_area().is_normal()) || size.contains(&0) {
            let message =
                "has no cells with an area and a finite position; check its size and origin";
            return Err(Fault::Malformed.because(message));
        }
        let blocks =
            |side: u32| size.map(|cells| u64::from(cells.div_ceil(side))).iter().product::<u64>();
        let block = (1..).find(|&side| blocks(side) <= MOST_POINTS).unwrap_or(1);
        let sums = vec![[0.0; 3]; blocks(block) as usize];
        Ok(Self { size, placement, block, sums, filled: 0, undeclared: 0 })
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

    pub fn finish(
        self,
        declared: Option<Declared>,
        source: &Source,
        request: &Request,
        notes: &mut Notes,
    ) -> Result<(System, Content)> {
        if self.filled == 0 {
            return Err(Fault::Invalid.because("has no demand: every cell is zero or has no data"));
        }
        let [width, height] = self.size;
        notes
            .found(format!("{width} by {height} cells, {} above zero", figure(self.filled as f64)));
        if self.undeclared > 0 {
            let cells = counted(self.undeclared as usize, "cell");
            notes.warn(format!(
                "skipped {cells} with a usual no-data value that it does not declare"
            ));
        }
        let mut points = self.points(request.role == Role::Demand, notes);
        let (bounds, mercator) =
            (Bounds::of(points.positions.iter().copied()), declared == Some(Declared::Mercator));
        let metres = declared.as_ref().and_then(Declared::unit_metres);
        let system = Declared::system(declared, bounds, request, notes)?;
        if mercator && system == System::Degrees {
            points.positions.iter_mut().for_each(|at| *at = Declared::from_mercator(*at));
        }
        if kind(source, request)? == RasterKind::Counts {
            notes.found("each an amount of demand (--raster counts)");
        } else {
            let on_globe =
                matches!(system, System::Degrees | System::LikelyDegrees) && !request.is_planar();
            let km = DistanceUnit::Km.earth_radius().to_radians();
            let area = |[_, lat]: Position| match (on_globe, libm::cos(lat.to_radians())) {
                (true, shrink) if mercator => 1e-6 * shrink * shrink,
                (true, shrink) => km * km * shrink.max(0.0),
                (false, _) => metres.map_or(1.0, |metres| 1e-6 * metres * metres),
            };
            for (weight, &at) in points.weights.iter_mut().zip(&points.positions) {
                *weight *= self.placement.cell_area() * area(at);
            }
            let per = if on_globe || metres.is_some() { "km²" } else { "square unit of x and y" };
            notes.found(format!("each a demand per {per}"));
        }
        Ok((system, Content::Points { points, rows: None }))
    }

    /// With `divide`, a few large cells become many points, so that terminals do not settle on them.
    fn points(&self, divide: bool, notes: &mut Notes) -> Points {
        let sums = self.sums.iter().filter(|sum| sum[0] > 0.0);
        let wanted = spread::LEAST_POINTS as f64 / 2.0 / sums.clone().count() as f64;
        let parts =
            if divide && self.block == 1 { libm::ceil(libm::sqrt(wanted)) as u32 } else { 1 };
        if self.block > 1 {
            notes.found(format!("summed in blocks of {0} by {0}", self.block));
        }
        let offsets = (0..parts).map(|part| (f64::from(part) + 0.5) / f64::from(parts) - 0.5);
        let mut points = Points { spread: true, ..Points::default() };
        for &[weight, x, y] in sums {
            for (across, down) in offsets.clone().flat_map(|a| offsets.clone().map(move |b| (b, a)))
            {
                points.positions.push(self.placement.at(x / weight + across, y / weight + down));
                points.weights.push(weight / f64::from(parts * parts));
            }
        }
        points
    }
}

fn kind(source: &Source, request: &Request) -> Result<RasterKind> {
    let stem = Path::new(&source.name).file_stem().unwrap_or_default().to_string_lossy();
    match request.reading.raster {
        None if request.role == Role::Demand && table::names_density(&stem) => Err(Fault::Ambiguous.because(
            "is named like a raster of densities, but cannot say what its cells hold; pass --raster \
             densities for demand per km², or --raster counts for demand per cell (key `raster`)",
        )),
        kind => Ok(kind.unwrap_or(RasterKind::Counts)),
    }
}
