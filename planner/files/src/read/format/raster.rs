//! Cells of a raster, gathered into weighted points as they are read.

use catchment_geo::Position;
use catchment_study::problem::MAX_VALUE;

use crate::read::crs::declared::Declared;
use crate::read::error::{InputError, Result, quoted};
use crate::read::limits;
use crate::read::notes::{Notes, counted, figure};
use crate::read::request::Request;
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

/// What programs write for no data: the ends of each type of integer, and rows of nines.
const USUAL_NO_DATA: [f64; 18] = [
    255.0,
    32767.0,
    65535.0,
    2_147_483_647.0,
    4_294_967_295.0,
    9999.0,
    99999.0,
    999_999.0,
    9_999_999.0,
    1e20,
    -128.0,
    -32767.0,
    -32768.0,
    -2_147_483_647.0,
    -2_147_483_648.0,
    -999.0,
    -9999.0,
    -99999.0,
];
/// Beyond this lie the ends of the floats, which are never demand.
const NO_DATA_BEYOND: f64 = 1e30;

/// How the stored values of a band become demand.
#[derive(Clone, Copy, Default)]
pub(crate) struct Values {
    pub no_data: Option<f64>,
    pub scale: Option<f64>,
    pub offset: Option<f64>,
}

impl Values {
    pub fn or(self, other: Self) -> Self {
        Self {
            no_data: self.no_data.or(other.no_data),
            scale: self.scale.or(other.scale),
            offset: self.offset.or(other.offset),
        }
    }
}

/// A header and the cells may give one large value to different numbers of digits.
fn is_same(value: f64, mark: f64) -> bool {
    value == mark || (value - mark).abs() <= 1e-6 * mark.abs() && mark.is_finite()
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
    values: Values,
    /// A value that is skipped as well, although it is not declared.
    suspect: Option<f64>,
    /// How many cells were skipped for a value that is not declared.
    undeclared: u64,
    /// The greatest stored value that was counted, and the greatest other one.
    greatest: [f64; 2],
}

impl Raster {
    pub fn new(name: &str, size: [u32; 2], placement: Placement) -> Result<Self> {
        limits::RASTER_CELLS.check(u64::from(size[0]) * u64::from(size[1]))?;
        let corner = placement.at(f64::from(size[0]), f64::from(size[1]));
        let sound = [corner, placement.at(0.0, 0.0)].into_iter().all(Shape::in_range);
        if !(sound && placement.cell_area().is_normal()) || size.contains(&0) {
            let message =
                "has no cells with an area and a finite position; check its size and origin";
            return Err(InputError::new(message));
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
            values: Values::default(),
            suspect: None,
            undeclared: 0,
            greatest: [0.0; 2],
        })
    }

    /// Has `read` add every cell, and once more if the first pass shows an undeclared no-data value.
    pub fn fill(
        mut self,
        values: Values,
        request: &Request,
        notes: &mut Notes,
        read: impl Fn(&mut Self) -> Result<()>,
    ) -> Result<Self> {
        self.values = values;
        if let Some(told) = request.reading.no_data.as_deref() {
            self.values.no_data = told.parse().ok();
            if self.values.no_data.is_none() && told != "none" {
                let message = format!(
                    "--no-data (key `no_data`) is {}; give a number, or none",
                    quoted(told)
                );
                return Err(InputError::new(message));
            }
        }
        read(&mut self)?;
        let [greatest, next] = self.greatest;
        let is_usual = USUAL_NO_DATA.iter().any(|&mark| is_same(greatest, mark));
        if is_usual && request.reading.no_data.is_none() {
            // Real demand thins out towards its greatest value, and a mark stands far above it.
            if next > 0.0 && greatest > 2.0 * next {
                self.sums.fill([0.0; 3]);
                (self.suspect, self.filled, self.undeclared) = (Some(greatest), 0, 0);
                read(&mut self)?;
            } else {
                notes.warn(format!(
                    "counts cells of {0} as demand, though that often means no data; say which with \
                     --no-data {greatest} or --no-data none (key `no_data`)",
                    figure(greatest)
                ));
            }
        }
        if self.undeclared > 0 {
            let cells = counted(self.undeclared as usize, "cell");
            let value = self.suspect.map_or(String::new(), |value| {
                format!(
                    " ({}); if that is demand, pass --no-data none (key `no_data`)",
                    figure(value)
                )
            });
            notes.warn(format!(
                "skipped {cells} with a usual no-data value that it does not declare{value}"
            ));
        }
        Ok(self)
    }

    /// Adds a cell, by the value that is `stored` for it.
    #[inline]
    pub fn add(&mut self, column: u32, row: u32, stored: f64) -> Result<()> {
        let Values { no_data, scale, offset } = self.values;
        let value = stored * scale.unwrap_or(1.0) + offset.unwrap_or(0.0);
        if value == 0.0 || value.is_nan() || no_data.is_some_and(|mark| is_same(stored, mark)) {
            return Ok(());
        }
        let is_mark =
            value < 0.0 && USUAL_NO_DATA.contains(&stored) || Some(stored) == self.suspect;
        if is_mark || stored.abs() > NO_DATA_BEYOND {
            self.undeclared += 1;
        } else if value > 0.0 && value <= MAX_VALUE {
            let across = self.size[0].div_ceil(self.block);
            let sum = &mut self.sums[(row / self.block * across + column / self.block) as usize];
            let [x, y] = [column, row].map(|index| f64::from(index) + 0.5);
            *sum = [sum[0] + value, sum[1] + value * x, sum[2] + value * y];
            self.filled += 1;
            let [greatest, next] = self.greatest;
            if stored > next && stored != greatest {
                self.greatest = [stored.max(greatest), stored.min(greatest)];
            }
        } else {
            let what = if value < 0.0 { "negative" } else { "too large" };
            let message = format!(
                "{} is {what}; if it means no data, pass --no-data {stored} (key `no_data`)",
                figure(value)
            );
            let place = format!("row {}, column {}", row + 1, column + 1);
            return Err(InputError::new(message).at(place));
        }
        Ok(())
    }
}
