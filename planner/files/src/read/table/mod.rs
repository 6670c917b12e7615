//! Tables of places, whatever format their cells came in.
//!
//! `layout` finds the header and the `columns` of coordinates, `positions` reads them, and
//! `weights` and `names` add the rest. The attributes of features take only the last two steps.

mod angle;
mod columns;
mod layout;
mod names;
mod number;
mod order;
mod positions;
mod rows;
mod skipped;
mod title;
mod weights;
mod widths;
mod words;

pub(super) use layout::{Layout, coordinates_in, has_titles};
pub use rows::SourceRows;

use catchment_geo::Position;
use catchment_study::problem::{Names, Points};

use super::error::{Fault, InputError, Result};
use super::format::wkt;
use super::layer::{Content, Request, Role, Shape};
use super::limits;
use super::notes::{Notes, counted};
use super::place::{Declared, System};
use columns::Columns;
use weights::Weights;

/// Reads a table whose own cells say where each row lies.
pub(super) fn read(
    mut rows: SourceRows,
    request: &Request,
    notes: &mut Notes,
) -> Result<(System, Content)> {
    let layout = Layout::find(&rows, request.reading)?;
    let columns = layout.columns.clone()?;
    widths::check(&rows, &layout, notes)?;
    let above = (0..layout.header.unwrap_or(layout.body)).filter(|&row| !rows.is_blank(row));
    if let above @ [_, ..] = &above.collect::<Vec<_>>()[..] {
        let skipped = format!("skipped {} above the table", rows.places(above));
        if layout.has_header() {
            notes.say(skipped)
        } else {
            notes.warn(skipped + ", and found no header")
        }
    }
    layout.apply(&mut rows);
    rows.has_header = layout.has_header();
    if !rows.has_header {
        notes.found("no header");
    }
    let used = columns.used();
    let mut written = match &columns {
        Columns::Wkt(column) => return read_wkt(rows, *column, request, notes),
        Columns::Pair(column, order) => positions::in_one_column(&rows, *column, *order)?,
        Columns::Two(ranges, order) => {
            positions::in_two_columns(&rows, ranges, *order, request, notes)?
        }
    };
    if skipped::take_last_total(&rows, &mut written.without, notes) {
        written.positions.pop();
    }
    let (weights, names) = attributes(&mut rows, &used, &written.without, request, notes)?;
    let mut positions = written.positions;
    let system = order::settle(&mut positions, written.order, &columns, &rows, request, notes)?;
    Ok((system, customers(positions, weights, names, rows, request, notes)))
}

fn customers(
    positions: Vec<Position>,
    weights: Weights,
    names: Names,
    rows: SourceRows,
    request: &Request,
    notes: &mut Notes,
) -> Content {
    if request.role == Role::Demand && weights.column.is_none() {
        notes.found("demand 1 at each");
    }
    let points = Points { positions, weights: weights.values, names, spread: false };
    Content::Points { points, rows: Some(rows) }
}

fn read_wkt(
    rows: SourceRows,
    column: usize,
    request: &Request,
    notes: &mut Notes,
) -> Result<(System, Content)> {
    let (mut shapes, mut declared, mut vertices) = (Vec::new(), None, 0);
    for row in 0..rows.len() {
        let (code, shape) = match wkt::parse(rows.cell(row, column)) {
            Ok(read) => read,
            Err(_) if skipped::is_placeless(&rows, row, &[column]) => {
                shapes.push(Shape::default());
                continue;
            }
            Err(complaint) => return Err(rows.bad_cell(row, column, &complaint)),
        };
        if *declared.get_or_insert(code) != code {
            return Err(rows.bad_cell(
                row,
                column,
                "has another SRID than the rows above; use one",
            ));
        }
        vertices += shape.vertex_count();
        limits::VERTICES.check(vertices)?;
        shapes.push(shape);
    }
    notes.found(format!("WKT in {}", rows.title(column)));
    notes.chosen.wkt = Some(rows.key(column));
    let declared = declared.flatten().map(Declared::from_epsg);
    with_shapes(rows, shapes, &[column], declared, request, notes)
}

/// Joins features to their attributes, row by row. `used` are columns that hold the shapes.
pub(super) fn with_shapes(
    mut rows: SourceRows,
    mut shapes: Vec<Shape>,
    used: &[usize],
    declared: Option<Declared>,
    request: &Request,
    notes: &mut Notes,
) -> Result<(System, Content)> {
    if let Some(row) = shapes.iter().position(|shape| !shape.positions().all(Shape::in_range)) {
        let message = "has a coordinate that is not a finite number within ±1e15; mend it";
        return Err(Fault::Invalid.because(message).at(rows.place(row)));
    }
    let without: Vec<usize> = (0..shapes.len()).filter(|&row| shapes[row].is_empty()).collect();
    shapes.retain(|shape| !shape.is_empty());
    let system = Declared::apply(declared, &mut shapes, request, notes)?;
    let (weights, names) = attributes(&mut rows, used, &without, request, notes)?;
    if shapes.iter().all(|shape| shape.points.len() == 1 && shape.polygons.is_empty()) {
        let positions = shapes.iter().map(|shape| shape.points[0]).collect();
        return Ok((system, customers(positions, weights, names, rows, request, notes)));
    }
    let weights = weights.column.map(|_| weights.values);
    Ok((system, Content::Shapes { shapes, weights, names }))
}

/// The demand and the name of each row that has a position. The other rows are dropped.
fn attributes(
    rows: &mut SourceRows,
    used: &[usize],
    without: &[usize],
    request: &Request,
    notes: &mut Notes,
) -> Result<(Weights, Names)> {
    if without.len() == rows.len() {
        return Err(no_places(rows, request.role));
    }
    notes.found(counted(rows.len() - without.len(), rows.noun));
    let weights = Weights::read(rows, used, without, request, notes)?;
    skipped::report(rows, without, &weights, notes);
    let mut dropped = without.iter().peekable();
    rows.retain(|row| dropped.next_if_eq(&&row).is_none());
    let column = match request.role {
        Role::Outline => None,
        _ => names::choose(rows, used, request.reading, notes)?,
    };
    let names = column.into_iter().flat_map(|c| (0..rows.len()).map(move |row| (row, c)));
    Ok((weights, names.map(|(row, column)| rows.cell(row, column)).collect()))
}

fn no_places(rows: &SourceRows, role: Role) -> InputError {
    Fault::Invalid.because(match role {
        Role::Outline => {
            "has no polygon with coordinates; lines do not count, so draw an area".into()
        }
        _ => format!(
            "has no {} with the coordinates of a point or polygon; give one for each place",
            rows.noun
        ),
    })
}

/// Whether a file's name says that it holds densities.
pub(super) fn names_density(file_stem: &str) -> bool {
    title::Title::new(file_stem).fit(words::DENSITY, 4).is_some()
}
