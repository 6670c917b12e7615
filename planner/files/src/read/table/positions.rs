//! Reads the coordinates of each row, and tells rows that have none from rows that are wrong.

use std::ops::Range;

use catchment_geo::Position;

use super::numbers::Numbers;
use super::skipped;
use crate::read::cell::angle::{self, Angle};
use crate::read::cell::coordinates::Order;
use crate::read::cell::title::Title;
use crate::read::cell::{number, words};
use crate::read::error::{InputError, Result};
use crate::read::notes::Notes;
use crate::read::request::Request;
use crate::read::rows::SourceRows;
use crate::read::shape::Shape;

/// Coordinates in the order written, one for each row that has any.
pub(crate) struct Written {
    pub positions: Vec<Position>,
    /// The rows without coordinates, in order.
    pub without: Vec<usize>,
    /// Hemisphere letters may have settled it.
    pub order: Order,
}

pub(crate) fn in_two_columns(
    rows: &SourceRows,
    ranges: &[Range<usize>; 2],
    order: Order,
    request: &Request,
    notes: &mut Notes,
) -> Result<Written> {
    let columns = [ranges[0].start, ranges[1].start];
    let angles = order == Order::LonLat && !request.is_planar();
    let told = request.reading.decimal;
    let mut numbers = columns.map(|column| Numbers::new(rows, column, &columns, told));
    let mut written = Written::new(rows, order);
    for row in 0..rows.len() {
        let mut read = |axis: usize| -> Result<Option<Angle>> {
            let cell = rows.cell(row, columns[axis]);
            Ok(if ranges[axis].len() > 1 {
                let cells: Vec<&str> = ranges[axis].clone().map(|c| rows.cell(row, c)).collect();
                angle::parse(&cells.join(" "))
            } else if angles {
                angle::parse(cell).or_else(|| as_number(cell))
            } else {
                let lettered = || {
                    angle::parse(cell).filter(|at| at.axis.is_some() || cell.contains(['°', 'º']))
                };
                numbers[axis].read(cell, notes)?.map(Angle::from).or_else(lettered)
            })
        };
        match [read(0)?, read(1)?] {
            [Some(first), Some(second)] => written.push([first, second], rows, row, columns)?,
            _ if skipped::is_placeless(rows, row, &columns) => written.without.push(row),
            [first, _] => {
                let axis = usize::from(first.is_some());
                let cell = rows.cell(row, columns[axis]);
                let complaint =
                    if angles { not_degrees(cell) } else { numbers[axis].complaint(cell) };
                return Err(bad_coordinate(rows, row, columns[axis], complaint));
            }
        }
    }
    if angles {
        written.apply_title_hemispheres(rows, columns, notes);
    }
    Ok(written)
}

pub(crate) fn in_one_column(rows: &SourceRows, column: usize, order: Order) -> Result<Written> {
    let mut written = Written::new(rows, order);
    for row in 0..rows.len() {
        match angle::parse_pair(rows.cell(row, column)) {
            Some(pair) => written.push(pair, rows, row, [column; 2])?,
            None if skipped::is_placeless(rows, row, &[column]) => written.without.push(row),
            None => {
                let complaint = "is not a pair of coordinates; write two, as in 48.63, 2.44, or \
                                 name both columns with --lon and --lat";
                return Err(bad_coordinate(rows, row, column, complaint));
            }
        }
    }
    Ok(written)
}

/// An accountant's negative, or projected metres, which a later check will name as such.
fn as_number(cell: &str) -> Option<Angle> {
    let both_marks = cell.contains([',', ' ']) && cell.contains(['.', ' ']);
    number::parse_either(cell).filter(|_| both_marks || cell.ends_with([')', '-'])).map(Angle::from)
}

fn not_degrees(cell: &str) -> &'static str {
    if cell.matches('.').count() > 1 && number::parse_either(cell).is_some() {
        "has lost its decimal mark, as happens in a spreadsheet of another language; export the \
         coordinates again as text"
    } else if cell.ends_with('O') || cell.starts_with('O') {
        "is east in some languages and west in others; write E or W"
    } else {
        "is not a coordinate; write degrees, as in -4.49, 4.49 W or 4°29'24\"W"
    }
}

fn bad_coordinate(rows: &SourceRows, row: usize, column: usize, complaint: &str) -> InputError {
    let half = "leaves half a position; fill it in, or delete the row";
    let missing = words::is_missing(rows.cell(row, column));
    rows.bad_cell(row, column, if missing { half } else { complaint })
}

impl Written {
    fn new(rows: &SourceRows, order: Order) -> Self {
        Self { positions: Vec::with_capacity(rows.len()), without: Vec::new(), order }
    }

    fn push(
        &mut self,
        pair: [Angle; 2],
        rows: &SourceRows,
        row: usize,
        columns: [usize; 2],
    ) -> Result<()> {
        for (index, angle) in pair.iter().enumerate() {
            if !Shape::in_range([angle.degrees; 2]) {
                return Err(rows.bad_cell(row, columns[index], "is too large; keep within ±1e15"));
            }
            let Some(axis) = angle.axis else { continue };
            let lettered = if axis == index { Order::LonLat } else { Order::LatLon };
            if matches!(self.order, Order::Xy | Order::Unknown) {
                self.order = lettered;
            } else if self.order != lettered {
                let complaint = "has the other coordinate's letter, so longitude and latitude seem \
                                 swapped; correct the row, or name the columns with --lon and --lat";
                return Err(rows.bad_cell(row, columns[index], complaint));
            }
        }
        self.positions.push(pair.map(|angle| angle.degrees));
        Ok(())
    }

    /// Under a title such as `Longitude (°W)`, numbers without a sign count westward.
    fn apply_title_hemispheres(
        &mut self,
        rows: &SourceRows,
        columns: [usize; 2],
        notes: &mut Notes,
    ) {
        for (axis, [side, other]) in
            [["w west", "e east"], ["s south", "n north"]].iter().enumerate()
        {
            let title = Title::new(&rows.header[columns[axis]]);
            let named = |at| title.find(side).is_some_and(|side| side > at) && !title.has(other);
            if title.find([words::LONGITUDE, words::LATITUDE][axis]).is_some_and(named)
                && self.positions.iter().all(|at| at[axis] >= 0.0)
                && rows.sample(columns[axis]).filter_map(angle::parse).all(|at| at.axis.is_none())
            {
                self.positions.iter_mut().for_each(|at| at[axis] = -at[axis]);
                notes.say(format!("{} counts {}ward", rows.title(columns[axis]), &side[2..]));
            }
        }
    }
}
