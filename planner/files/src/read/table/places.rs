//! From a table or from features to places, with the demand and the name of each.

use catchment_geo::Position;
use catchment_study::problem::{Names, Points};

use super::address_columns::AddressColumns;
use super::columns::Columns;
use super::content::Content;
use super::geocode::Geocoded;
use super::open::Table;
use super::totals::Placed;
use super::weights::Weights;
use super::{kind, names, order, positions, skipped};
use crate::read::cell::coordinates::Order;
use crate::read::crs::declared::Declared;
use crate::read::crs::system::System;
use crate::read::error::{InputError, Result};
use crate::read::format::Features;
use crate::read::notes::{Notes, counted};
use crate::read::options::CoordinateKind;
use crate::read::request::{Request, Role};
use crate::read::rows::SourceRows;
use crate::read::shape::Shape;

/// The places in a file of any format that has rows.
pub(crate) fn places(
    table: Table,
    request: &Request,
    notes: &mut Notes,
) -> Result<(System, Content)> {
    match table {
        Table::Coordinates(rows, columns) => with_coordinates(rows, &columns, request, notes),
        Table::Features(features) => with_shapes(features, request, notes),
        Table::Unplaced(mut rows) => {
            let aside: Vec<usize> =
                (0..rows.len()).filter(|&row| skipped::is_aside(&rows, row)).collect();
            let (weights, names) =
                attributes(&mut rows, &[], &aside, Placing::Shapes, request, notes)?;
            Ok((System::Plain, customers(Vec::new(), weights, names, rows, request, notes)))
        }
    }
}

/// Reads a table whose own cells say where each row lies.
fn with_coordinates(
    mut rows: SourceRows,
    columns: &Columns,
    request: &Request,
    notes: &mut Notes,
) -> Result<(System, Content)> {
    // With --crs, the titles no longer say whether the numbers are degrees.
    let declared = Declared::told(request)?;
    let coordinates = match declared {
        Some(Declared::Degrees) => Some(CoordinateKind::Geographic),
        Some(_) => Some(CoordinateKind::Planar),
        None => request.coordinates,
    };
    let (given, request) = (request, &Request { coordinates, ..*request });
    let used = columns.used();
    let mut written = match columns {
        Columns::Address(columns) => return with_addresses(rows, *columns, given, notes),
        Columns::Wkt(column) => positions::in_one_column(&rows, *column, Order::Unknown)?,
        Columns::Pair(column, order) => positions::in_one_column(&rows, *column, *order)?,
        Columns::Two(ranges, order) => {
            positions::in_two_columns(&rows, ranges, *order, request, notes)?
        }
    };
    let (weights, names) = attributes(
        &mut rows,
        &used,
        &written.without,
        Placing::Coordinates(&mut written.positions),
        request,
        notes,
    )?;
    let mut positions = written.positions;
    let mut system = order::settle(&mut positions, written.order, columns, &rows, request, notes)?;
    if declared.is_some() {
        system = Declared::apply_to_points(declared, &mut positions, given, notes)?;
    }
    Ok((system, customers(positions, weights, names, rows, request, notes)))
}

/// Reads a table of postal codes, towns or addresses.
fn with_addresses(
    mut rows: SourceRows,
    columns: AddressColumns,
    request: &Request,
    notes: &mut Notes,
) -> Result<(System, Content)> {
    let columns = columns.confirmed(&rows);
    let geocoded = Geocoded::new(&rows, columns, request, notes)?;
    let (positions, matches) = (geocoded.positions(&rows), geocoded.matches(&rows));
    let titles: Vec<String> = columns.used().into_iter().map(|column| rows.title(column)).collect();
    notes.found(format!("places in {}", titles.join(" and ")));
    rows.note_lookup(matches, &geocoded.unknown);
    // A town or an address may also be the row's name.
    let used: Vec<usize> =
        [columns.postal, columns.state, columns.country].into_iter().flatten().collect();
    let (weights, mut names) = attributes(
        &mut rows,
        &used,
        &geocoded.without,
        Placing::Geocoded(&geocoded),
        request,
        notes,
    )?;
    if names.is_empty() && request.role == Role::Demand {
        names = rows.column(columns.used()[0]).collect();
    }
    Ok((System::Degrees, customers(positions, weights, names, rows, request, notes)))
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

/// Joins features to their attributes, row by row.
fn with_shapes(
    features: Features,
    request: &Request,
    notes: &mut Notes,
) -> Result<(System, Content)> {
    let Features { mut rows, mut shapes, declared, geometry_column } = features;
    let used = geometry_column.as_slice();
    if let Some(row) = shapes.iter().position(|shape| !shape.positions().all(Shape::in_range)) {
        let message = "has a coordinate that is not a finite number within ±1e15; correct it";
        return Err(InputError::new(message).at(rows.place(row)));
    }
    let without: Vec<usize> = (0..shapes.len()).filter(|&row| shapes[row].is_empty()).collect();
    shapes.retain(|shape| !shape.is_empty());
    let system = Declared::apply(declared, &mut shapes, request, notes)?;
    let (weights, names) = attributes(&mut rows, used, &without, Placing::Shapes, request, notes)?;
    if shapes.iter().all(|shape| shape.points.len() == 1 && shape.polygons.is_empty()) {
        let positions = shapes.iter().map(|shape| shape.points[0]).collect();
        return Ok((system, customers(positions, weights, names, rows, request, notes)));
    }
    let weights = weights.column.map(|_| weights.values);
    Ok((system, Content::Shapes { shapes, weights, names, rows: Some(rows) }))
}

/// How the rows got their positions.
enum Placing<'a> {
    Coordinates(&'a mut Vec<Position>),
    Geocoded(&'a Geocoded),
    Shapes,
}

/// The demand and the name of each row that has a position. The other rows are dropped, as
/// are totals that have coordinates.
fn attributes(
    rows: &mut SourceRows,
    used: &[usize],
    without: &[usize],
    placing: Placing,
    request: &Request,
    notes: &mut Notes,
) -> Result<(Weights, Names)> {
    if without.len() == rows.len() {
        return Err(no_places(rows, request.role));
    }
    let first_finding = notes.findings.len();
    let mut weights = Weights::read(rows, used, without, request, notes)?;
    let mut dropped = without.iter().peekable();
    let indexes: Vec<usize> =
        (0..rows.len()).filter(|row| dropped.next_if_eq(&row).is_none()).collect();
    let mut is_total = vec![false; indexes.len()];
    let mut told = &[][..];
    if let Placing::Geocoded(geocoded) = placing {
        geocoded.report(rows, &weights, request.role, notes);
        told = &geocoded.unknown;
    } else if let Placing::Coordinates(positions) = placing {
        let values = weights.column.map(|_| &weights.values[..]);
        is_total =
            Placed { rows, indexes: &indexes, positions, weights: values }.find_totals(notes);
        let mut totals = is_total.iter();
        positions.retain(|_| totals.next() == Some(&false));
    }
    let totals = (0..indexes.len()).filter(|&index| is_total[index]);
    totals.clone().for_each(|index| weights.values[index] = 0.0);
    skipped::report(
        rows,
        without,
        told,
        &weights,
        totals.map(|index| indexes[index]).collect(),
        notes,
    );
    let mut totals = is_total.iter();
    weights.values.retain(|_| totals.next() == Some(&false));
    let mut kept = indexes.iter().zip(&is_total).filter(|(_, total)| !**total).peekable();
    rows.retain(|row| kept.next_if(|(index, _)| **index == row).is_some());
    notes.findings.insert(first_finding, counted(rows.len(), rows.noun));
    if request.role == Role::Demand {
        let used: Vec<usize> = used.iter().copied().chain(weights.column).collect();
        kind::warn_of_supply(rows, &used, &weights.values, notes);
    }
    let column = match request.role {
        Role::Outline => None,
        _ => names::choose(rows, used, request.reading, notes)?,
    };
    used.iter().copied().chain(weights.column).chain(column).for_each(|it| notes.used(it));
    Ok((weights, column.into_iter().flat_map(|column| rows.column(column)).collect()))
}

fn no_places(rows: &SourceRows, role: Role) -> InputError {
    InputError::new(match role {
        Role::Outline => {
            "has no polygon with coordinates; lines do not count, so draw an area".into()
        }
        _ => format!(
            "has no {} with the coordinates of a point or polygon; give one for each place",
            rows.noun
        ),
    })
}
