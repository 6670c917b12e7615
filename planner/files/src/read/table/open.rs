//! Opens a file of any format: chooses its sheet, finds its header, joins and filters its rows.

use std::path::Path;

use super::columns::Columns;
use super::join::{self, Second};
use super::layout::Layout;
use super::{filter, kind, sheets, skipped, widths};
use crate::read::cell::wkt;
use crate::read::crs::declared::Declared;
use crate::read::error::{InputError, Result, quoted};
use crate::read::format::{self, Data, Features, Raster, Tabular};
use crate::read::limits;
use crate::read::notes::Notes;
use crate::read::options::Reading;
use crate::read::request::{Request, Role};
use crate::read::rows::SourceRows;
use crate::read::shape::Shape;
use crate::read::source::Source;

pub(crate) enum Opened {
    Table(Table),
    Raster(Raster),
}

/// Rows under their header, and how each says where it lies.
pub(crate) enum Table {
    Coordinates(SourceRows, Columns),
    Features(Features),
    /// Places that are known only by their labels.
    Unplaced(SourceRows),
}

/// The places in a file of any format.
pub(crate) fn read(source: Source, request: &Request, notes: &mut Notes) -> Result<Opened> {
    let second = Second::open(&source, request, notes)?;
    let mut data = match format::read(source, request, notes)? {
        Data::Raster(raster) => return Ok(Opened::Raster(raster)),
        data => one_table(data, request, notes)?,
    };
    if let Some(second) = second {
        data = second.join_to(data, request.reading, notes)?;
    }
    Ok(Opened::Table(match data {
        Tabular::Cells(rows) => locate(rows, request, notes)?,
        Tabular::Features(mut features) => {
            let mut kept = filter::apply(&mut features.rows, request.reading, notes)?.into_iter();
            features.shapes.retain(|_| kept.next() == Some(true));
            Table::Features(features)
        }
    }))
}

/// The header and the cells of any table, whether or not it holds places.
///
/// Where the format has no header of its own, that is the first row that fills over half the width.
/// Notes are then about that file.
pub(crate) fn cells(source: Source, reading: &Reading, notes: &mut Notes) -> Result<SourceRows> {
    notes.file = source.name.clone();
    let request = &Request::new(Role::Table, reading, None);
    let mut rows = match one_table(format::read(source, request, notes)?, request, notes)? {
        Tabular::Features(features) => features.rows,
        Tabular::Cells(mut rows) => {
            Layout::plain(&rows)?.apply(&mut rows);
            rows
        }
    };
    filter::apply(&mut rows, request.reading, notes)?;
    Ok(rows)
}

/// The points, lines and polygons of any vector format, or of a table of WKT, as written.
pub(crate) fn features(source: Source, request: &Request, notes: &mut Notes) -> Result<Features> {
    match read(source, request, notes)? {
        Opened::Table(Table::Features(features)) => Ok(features),
        _ => Err(InputError::new("has no lines; give features, or a column of WKT")),
    }
}

/// The one sheet or layer that is read.
fn one_table(data: Data, request: &Request, notes: &mut Notes) -> Result<Tabular> {
    match data {
        Data::Tabular(table) => Ok(table),
        Data::Workbook(mut book) => sheets::choose(&mut book, request, notes).map(Tabular::Cells),
        Data::Raster(_) => Err(InputError::new("is a raster; give a table")),
    }
}

/// The rows of `table` under their header, and the rest of its features if it has any.
fn split(
    table: Tabular,
    reading: &Reading,
    notes: &mut Notes,
) -> Result<(SourceRows, Option<Features>)> {
    match table {
        Tabular::Features(mut features) => Ok((std::mem::take(&mut features.rows), Some(features))),
        Tabular::Cells(mut rows) => {
            limits::COLUMNS.check(rows.width)?;
            let titled = Layout::find(&rows, reading).ok().filter(Layout::has_header);
            let layout = titled.map_or_else(|| Layout::plain(&rows), Ok)?;
            widths::check(&rows, &layout, notes)?;
            layout.apply(&mut rows);
            Ok((rows, None))
        }
    }
}

impl Second {
    /// It is a file if there is one of its name, and otherwise a sheet or layer of `first`.
    fn open(first: &Source, request: &Request, notes: &mut Notes) -> Result<Option<Self>> {
        let Some(name) = &request.reading.join else { return Ok(None) };
        let mut own = Notes::new(&notes.frames);
        let (path, mut reading) = (Path::new(name), Reading::default());
        let (source, name) =
            if path.is_file() || own.frames.get(path).is_some() || !format::has_sheets(first) {
                (Source::open(path, &mut own)?, name.clone())
            } else {
                reading.sheet = Some(name.clone());
                (first.clone(), format!("sheet {}", quoted(name)))
            };
        own.file = source.name.clone();
        let request = Request::new(Role::Table, &reading, None);
        let read = format::read(source, &request, &mut own)
            .and_then(|data| one_table(data, &request, &mut own))
            .and_then(|table| split(table, &reading, &mut own));
        let (rows, features) = read.map_err(|error| error.in_file(&own.file))?;
        notes.warnings.append(&mut own.warnings);
        notes.inputs.append(&mut own.inputs);
        Ok(Some(Self { name, file: own.file, rows, features }))
    }

    /// The first table keeps its geometry. If it has no places at all, it takes that of the second.
    fn join_to(self, first: Tabular, reading: &Reading, notes: &mut Notes) -> Result<Tabular> {
        let placed = matches!(&first, Tabular::Cells(rows) if Layout::find(rows, reading).is_ok_and(|found| found.has_header()));
        let (rows, features) = split(first, reading, notes)?;
        let (mut rows, partners) = join::join(&rows, &self, reading, notes)?;
        Ok(match (features, self.features.filter(|_| !placed)) {
            (Some(features), _) => Tabular::Features(Features { rows, ..features }),
            (None, Some(features)) => {
                let shape =
                    |partner: &Option<usize>| partner.map(|row| features.shapes[row].clone());
                let mut vertices =
                    partners.iter().flatten().map(|&row| features.shapes[row].vertex_count());
                vertices.try_fold(0, |sum, count| {
                    limits::VERTICES.check(sum + count).map(|()| sum + count)
                })?;
                let shapes = partners.iter().map(|row| shape(row).unwrap_or_default()).collect();
                Tabular::Features(Features { rows, shapes, ..features })
            }
            (None, None) => {
                rows.header_to_row()?;
                Tabular::Cells(rows)
            }
        })
    }
}

/// Finds the header of `rows` and the columns that say where each lies.
fn locate(mut rows: SourceRows, request: &Request, notes: &mut Notes) -> Result<Table> {
    if !request.reading.names_position() {
        kind::refuse_matrix(&rows)?;
    }
    limits::COLUMNS.check(rows.width)?;
    let layout = Layout::find(&rows, request.reading);
    // Beside a matrix, a name is a label, and is looked up as a town only on request.
    let has_coordinates =
        |layout: &Layout| layout.has_header() && !matches!(layout.columns, Ok(Columns::Address(_)));
    if request.may_lack_positions
        && !request.reading.names_position()
        && !layout.as_ref().is_ok_and(has_coordinates)
    {
        Layout::plain(&rows)?.apply(&mut rows);
        filter::apply(&mut rows, request.reading, notes)?;
        return Ok(Table::Unplaced(rows));
    }
    let layout = layout?;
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
    filter::apply(&mut rows, request.reading, notes)?;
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
