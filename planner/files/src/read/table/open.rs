//! Opens a file of any format that has rows: chooses its sheet, and finds its header.

use super::columns::Columns;
use super::layout::Layout;
use super::{sheets, skipped, widths};
use crate::read::cell::wkt;
use crate::read::crs::declared::Declared;
use crate::read::error::{Fault, Result};
use crate::read::format::{self, Data, Features, Tabular};
use crate::read::limits;
use crate::read::notes::Notes;
use crate::read::request::Request;
use crate::read::rows::SourceRows;
use crate::read::shape::Shape;
use crate::read::source::Source;

/// Rows under their header, and how each says where it lies.
pub(crate) enum Table {
    Coordinates(SourceRows, Columns),
    Features(Features),
}

/// The header and the cells of any table, whether or not it holds places.
///
/// Where the format has no header of its own, that is the first row that fills over half the width.
#[allow(dead_code, reason = "for matrices and joins")]
pub(crate) fn cells(source: Source, request: &Request, notes: &mut Notes) -> Result<SourceRows> {
    let mut rows = match tabular(source, request, notes)? {
        Tabular::Features(features) => return Ok(features.rows),
        Tabular::Cells(rows) => rows,
        Tabular::Workbook(mut workbook) => sheets::choose(&mut workbook, request, notes)?,
    };
    Layout::plain(&rows)?.apply(&mut rows);
    Ok(rows)
}

/// The points, lines and polygons of any vector format, or of a table of WKT, as written.
#[allow(dead_code, reason = "for roads")]
pub(crate) fn features(source: Source, request: &Request, notes: &mut Notes) -> Result<Features> {
    match table(tabular(source, request, notes)?, request, notes)? {
        Table::Features(features) => Ok(features),
        Table::Coordinates(..) => {
            Err(Fault::Invalid.because("has only points; give features, or a column of WKT"))
        }
    }
}

fn tabular(source: Source, request: &Request, notes: &mut Notes) -> Result<Tabular> {
    match format::read(source, request, notes)? {
        Data::Tabular(data) => Ok(data),
        Data::Raster(_) => Err(Fault::Invalid.because("is a raster; give a table or features")),
    }
}

pub(crate) fn table(data: Tabular, request: &Request, notes: &mut Notes) -> Result<Table> {
    let mut rows = match data {
        Tabular::Features(features) => return Ok(Table::Features(features)),
        Tabular::Cells(rows) => rows,
        Tabular::Workbook(mut workbook) => sheets::choose(&mut workbook, request, notes)?,
    };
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
    match columns {
        Columns::Wkt(column) => wkt_features(rows, column, notes).map(Table::Features),
        columns => Ok(Table::Coordinates(rows, columns)),
    }
}

fn wkt_features(rows: SourceRows, column: usize, notes: &mut Notes) -> Result<Features> {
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
    Ok(Features { rows, shapes, declared, geometry_column: Some(column) })
}
