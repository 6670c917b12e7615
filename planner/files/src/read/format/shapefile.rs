//! ESRI shapefiles: shapes in the .shp, attributes in the .dbf, and the system in the .prj.

use std::io::Cursor;

use catchment_geo::Position;
use shapefile::record::traits::HasXY;
use shapefile::{PolygonRing, ReadableShape};

use super::data::Features;
use super::dbf;
use super::shape_records::{Size, damaged_record, each_record};
use crate::read::crs::prj;
use crate::read::error::{InputError, Result};
use crate::read::notes::{Notes, counted};
use crate::read::request::{Request, Role};
use crate::read::rows::SourceRows;
use crate::read::shape::Shape;
use crate::read::source::Source;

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
                return Err(InputError::new(message).in_file(&file.name));
            }
            let mut live = live.into_iter();
            shapes.retain(|_| live.next() == Some(true));
            rows
        }
        None if request.role == Role::Demand
            && request.reading.weight.as_deref() != Some("none") =>
        {
            return Err(InputError::new(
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

/// The records are counted before any is converted.
fn shapes(bytes: &[u8], index: Option<&[u8]>) -> Result<Vec<Shape>> {
    let mut size = Size::default();
    each_record(bytes, index, |content| size.add(content))?;
    let mut shapes = Vec::with_capacity(size.records);
    each_record(bytes, index, |content| {
        let record = shapefile::Shape::read_from(&mut Cursor::new(content), content.len() as i32);
        shapes.push(convert(record.map_err(|error| damaged_record(shapes.len(), error))?));
        Ok(())
    })?;
    Ok(shapes)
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
