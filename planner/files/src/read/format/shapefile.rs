//! ESRI shapefiles: shapes in the .shp, attributes in the .dbf, and the system in the .prj.

use std::io::Cursor;

use catchment_geo::Position;
use shapefile::record::traits::HasXY;
use shapefile::{PolygonRing, ReadableShape};

use super::data::Features;
use super::dbf;
use crate::read::crs::prj;
use crate::read::error::{Fault, InputError, Result};
use crate::read::limits;
use crate::read::notes::{Notes, counted};
use crate::read::request::{Request, Role};
use crate::read::rows::SourceRows;
use crate::read::shape::Shape;
use crate::read::source::Source;

const HEADER_BYTES: usize = 100;

pub(crate) fn read(source: &Source, request: &Request, notes: &mut Notes) -> Result<Features> {
    let index = source.companion("shx", notes)?;
    let mut shapes = shapes(&source.bytes, index.as_ref().map(|index| &index.bytes[..]))?;
    let attributes = match request.role {
        Role::Outline if request.reading.conditions.is_empty() => None,
        _ => source.companion("dbf", notes)?,
    };
    let rows = match attributes {
        Some(file) => {
            let page = source.companion("cpg", notes)?;
            let read = dbf::read(&file.bytes, page.as_ref(), request.reading, notes);
            let (rows, live) = read.map_err(|error| error.in_file(&file.name))?;
            if live.len() != shapes.len() {
                let (records, shapes) =
                    (counted(live.len(), "record"), counted(shapes.len(), "shape"));
                let message = format!("has {records} for {shapes}; export the shapefile again");
                return Err(Fault::Malformed.because(message).in_file(&file.name));
            }
            let mut live = live.into_iter();
            shapes.retain(|_| live.next() == Some(true));
            rows
        }
        None if request.role == Role::Demand
            && request.reading.weight.as_deref() != Some("none") =>
        {
            return Err(Fault::Unreadable.because(
                "has no .dbf file beside it, where its demand would be; copy that too, or pass \
                 --weight none",
            ));
        }
        None => {
            let mut rows = SourceRows::new("record", 0);
            (1..=shapes.len() as u32).try_for_each(|number| rows.push(number, [""]))?;
            rows
        }
    };
    let declared = prj::beside(source, notes)?;
    Ok(Features { rows, shapes, declared, geometry_column: None })
}

fn damaged(record: usize, cause: impl std::fmt::Display) -> InputError {
    let message = format!("is damaged ({cause}); export the shapefile again");
    Fault::Malformed.because(message).at(format!("record {}", record + 1))
}

/// A length or an offset, which the format counts in words of two bytes.
fn words(bytes: &[u8], at: usize) -> Option<usize> {
    (u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?) as usize).checked_mul(2)
}

/// The records are counted before any is converted.
fn shapes(bytes: &[u8], index: Option<&[u8]>) -> Result<Vec<Shape>> {
    let (mut count, mut vertices) = (0, 0_u64);
    each_record(bytes, index, |content| {
        let number =
            |at: usize| content.get(at..)?.first_chunk().map(|&four| u32::from_le_bytes(four));
        let declared = match number(0) {
            Some(0 | 1 | 11 | 21) => None,
            Some(8 | 18 | 28) => number(36),
            _ => number(40),
        };
        (count, vertices) = (count + 1, vertices + u64::from(declared.unwrap_or(1)));
        limits::ROWS.check(count)?;
        limits::VERTICES.check(vertices)
    })?;
    let mut shapes = Vec::with_capacity(count);
    each_record(bytes, index, |content| {
        let record = shapefile::Shape::read_from(&mut Cursor::new(content), content.len() as i32);
        shapes.push(convert(record.map_err(|error| damaged(shapes.len(), error))?));
        Ok(())
    })?;
    Ok(shapes)
}

/// Every record, through the `index` if there is one: an edited file keeps dead records.
fn each_record(
    bytes: &[u8],
    index: Option<&[u8]>,
    mut visit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let end = words(bytes, 24).filter(|&end| end <= bytes.len());
    let end =
        end.ok_or_else(|| Fault::Malformed.because("is cut short; export or fetch it again"))?;
    let mut next = HEADER_BYTES;
    for record in 0.. {
        let start = match index {
            Some(index) => words(index, HEADER_BYTES + 8 * record),
            None => Some(next).filter(|&next| next < end),
        };
        let Some(start) = start else { break };
        let content =
            words(bytes, start + 4).and_then(|length| bytes.get(start + 8..)?.get(..length));
        let content = content.filter(|content| counts_fit(content));
        let content = content.ok_or_else(|| damaged(record, "it declares more than it holds"))?;
        visit(content)?;
        next = start + 8 + content.len();
    }
    Ok(())
}

/// Whether a record has room for the parts and points that it declares.
fn counts_fit(content: &[u8]) -> bool {
    let number = |at: usize| content.get(at..)?.first_chunk().map(|&four| u32::from_le_bytes(four));
    let fits =
        |at, each: u64| number(at).is_some_and(|n| u64::from(n) * each <= content.len() as u64);
    match number(0) {
        Some(0 | 1 | 11 | 21) => true,
        Some(8 | 18 | 28) => fits(36, 16),
        _ => {
            let parts = 0..number(36).unwrap_or(0) as usize;
            fits(36, 4) && fits(40, 16) && parts.into_iter().all(|part| fits(44 + 4 * part, 16))
        }
    }
}

fn convert(record: shapefile::Shape) -> Shape {
    use shapefile::Shape::*;
    match record {
        Point(at) => points(&[at]),
        PointM(at) => points(&[at]),
        PointZ(at) => points(&[at]),
        Multipoint(all) => points(all.points()),
        MultipointM(all) => points(all.points()),
        MultipointZ(all) => points(all.points()),
        Polygon(all) => polygon(all.rings()),
        PolygonM(all) => polygon(all.rings()),
        PolygonZ(all) => polygon(all.rings()),
        Polyline(all) => lines(all.parts()),
        PolylineM(all) => lines(all.parts()),
        PolylineZ(all) => lines(all.parts()),
        NullShape | Multipatch(_) => Shape::default(),
    }
}

fn flat(points: &[impl HasXY]) -> Vec<Position> {
    points.iter().map(|at| [at.x(), at.y()]).collect()
}

fn points(points: &[impl HasXY]) -> Shape {
    Shape { points: flat(points), ..Shape::default() }
}

fn lines(parts: &[Vec<impl HasXY>]) -> Shape {
    Shape { lines: parts.iter().map(|part| flat(part)).collect(), ..Shape::default() }
}

/// Holes are recognised by where they lie, since many programs wind them wrongly.
fn polygon(rings: &[PolygonRing<impl HasXY>]) -> Shape {
    let rings = rings.iter().map(|ring| flat(ring.points())).collect();
    Shape { polygons: vec![rings], ..Shape::default() }
}
