//! GeoPackage: an SQLite database whose tables hold features or attributes.

use std::io::{self, Read};

use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, OpenFlags};

use super::collection::Collection;
use super::data::Tabular;
use super::layers::{self, Kind, Summary};
use crate::read::cell::wkb;
use crate::read::crs::declared::Declared;
use crate::read::error::{InputError, Result};
use crate::read::limits;
use crate::read::notes::Notes;
use crate::read::request::Request;
use crate::read::shape::Shape;
use crate::read::source::Source;

/// A layer may be a view, whose query need not end. Reading a table takes a few steps to a byte.
const STEPS_PER_BYTE: usize = 100;

impl From<rusqlite::Error> for InputError {
    fn from(error: rusqlite::Error) -> Self {
        InputError::new(format!("is not a sound GeoPackage ({error}); export it again"))
    }
}

struct Layer {
    table: String,
    /// The column of geometry, and the number of its coordinate system.
    geometry: Option<(String, i64)>,
}

pub(crate) fn read(source: Source, request: &Request, notes: &mut Notes) -> Result<Tabular> {
    let size = source.bytes.len();
    let database = open(source)?;
    let all = layers(&database)?;
    let summaries: Vec<Summary> = all.iter().map(|layer| layer.summary(&database)).collect();
    let layer = &all[layers::choose(&summaries, request, notes)?];
    let count =
        format!("SELECT count(*) FROM ({} LIMIT {})", layer.query("1"), limits::ROWS.most + 1);
    limits::ROWS.check(database.query_row(&count, [], |row| row.get::<_, i64>(0))?)?;

    let mut query = database.prepare(&layer.query("*"))?;
    let titles: Vec<String> = query.column_names().map(str::to_owned).collect();
    let is_geometry = |title: &str| {
        layer.geometry.as_ref().is_some_and(|column| column.0.eq_ignore_ascii_case(title))
    };
    let (mut rows, mut all) = (query.query([])?, Collection::new("feature", size));
    while let Some(row) = rows.next()? {
        let mut shape = Shape::default();
        for (column, title) in titles.iter().enumerate() {
            match row.get_ref(column)? {
                ValueRef::Blob(blob) if is_geometry(title) => {
                    shape = geometry(blob)
                        .map_err(|error| error.at(format!("feature {}", all.shapes.len() + 1)))?;
                }
                _ if is_geometry(title) => {}
                ValueRef::Integer(number) => all.records.set_number(title, number)?,
                ValueRef::Real(number) => all.records.set_number(title, number)?,
                ValueRef::Text(text) => {
                    all.records.set_text(title, &String::from_utf8_lossy(text))?
                }
                ValueRef::Null | ValueRef::Blob(_) => all.records.set_text(title, "")?,
            }
        }
        match &layer.geometry {
            Some((column, _)) => all.push_counting(shape, |count| {
                let mut query = database.prepare(&layer.query(&identifier(column)))?;
                let mut rows = query.query([])?;
                while let Some(row) = rows.next()? {
                    let blob = row.get_ref(0)?.as_blob().unwrap_or_default();
                    count(geometry(blob).unwrap_or_default())?;
                }
                Ok(())
            })?,
            None => all.records.end_row()?,
        }
    }
    all.into_tabular(layer.geometry.as_ref().and_then(|column| declared(&database, column.1)))
}

fn open(mut source: Source) -> Result<Connection> {
    let size = source.bytes.len();
    let has_log = |path: &&std::path::PathBuf| {
        let mut log = path.as_os_str().to_owned();
        log.push("-wal");
        std::fs::metadata(log).is_ok_and(|log| log.len() > 0)
    };
    // While a GIS has the file open, its latest edits are in a write-ahead log beside it.
    let mut database = if let Some(path) = source.path.as_ref().filter(has_log) {
        Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?
    } else {
        // These two bytes would make SQLite look for that log.
        source.bytes.iter_mut().skip(18).take(2).for_each(|version| *version = 1);
        let mut database = Connection::open_in_memory()?;
        database.deserialize_read_exact(MAIN_DB, Draining::new(source.bytes), size, true)?;
        database
    };
    let mut rounds = 1000 + size * STEPS_PER_BYTE / 100_000;
    database.progress_handler(
        100_000,
        Some(move || {
            rounds = rounds.saturating_sub(1);
            rounds == 0
        }),
    )?;
    database.set_limit(Limit::SQLITE_LIMIT_LENGTH, size.clamp(1 << 26, 1 << 29) as i32)?;
    database.execute_batch("PRAGMA trusted_schema = OFF")?;
    Ok(database)
}

/// Gives bytes away as they are read, so that a large file is not held twice.
struct Draining {
    reversed: Vec<u8>,
}

impl Draining {
    fn new(mut bytes: Vec<u8>) -> Self {
        bytes.reverse();
        Self { reversed: bytes }
    }
}

impl Read for Draining {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = out.len().min(self.reversed.len()).min(1 << 26);
        let rest = self.reversed.drain(self.reversed.len() - count..).rev();
        out.iter_mut().zip(rest).for_each(|(to, byte)| *to = byte);
        self.reversed.shrink_to_fit();
        Ok(count)
    }
}

fn layers(database: &Connection) -> Result<Vec<Layer>> {
    if !database.table_exists(None, "gpkg_contents")? {
        return Err(InputError::new(
            "is an SQLite database but no GeoPackage; convert it with `ogr2ogr out.gpkg FILE`",
        ));
    }
    let mut query = database.prepare("SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes', 'aspatial') AND table_name != 'layer_styles'")?;
    let geometry =
        "SELECT column_name, srs_id FROM gpkg_geometry_columns WHERE lower(table_name) = lower(?1)";
    let mut found = Vec::new();
    for table in query.query_map([], |row| row.get::<_, String>(0))? {
        let table = table?;
        let geometry =
            database.query_row(geometry, [&table], |row| Ok((row.get(0)?, row.get(1)?))).ok();
        found.push(Layer { table, geometry });
        limits::LAYERS.check(found.len())?;
    }
    if found.is_empty() {
        return Err(InputError::new(
            "has no layer of features; convert a raster in it with `gdal_translate FILE out.tif`",
        ));
    }
    Ok(found)
}

impl Layer {
    fn query(&self, columns: &str) -> String {
        format!("SELECT {columns} FROM {}", identifier(&self.table))
    }

    fn summary(&self, database: &Connection) -> Summary {
        let query = database.prepare(&self.query("*"));
        let titles = query.iter().flat_map(|query| query.column_names());
        let first = self.geometry.as_ref().and_then(|(column, _)| {
            let query = format!(
                "{} WHERE {} NOT NULL",
                self.query(&identifier(column)),
                identifier(column)
            );
            geometry(&database.query_row(&query, [], |row| row.get::<_, Vec<u8>>(0)).ok()?).ok()
        });
        Summary::new(&self.table, Kind::of(&first), titles)
    }
}

fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// A header of eight bytes and an envelope, and then WKB.
fn geometry(blob: &[u8]) -> Result<Shape> {
    let body = match blob {
        [b'G', b'P', _, flags, ..] if flags & 0x10 != 0 => return Ok(Shape::default()),
        [b'G', b'P', _, flags, ..] => [0, 32, 48, 48, 64]
            .get(usize::from(flags >> 1 & 7))
            .and_then(|envelope| blob.get(8 + envelope..)),
        _ => None,
    };
    wkb::parse(body.unwrap_or_default())
}

/// The numbers 0 and −1 stand for no system.
fn declared(database: &Connection, number: i64) -> Option<Declared> {
    let query = "SELECT organization || ':' || organization_coordsys_id, definition FROM gpkg_spatial_ref_sys WHERE srs_id = ?1 AND srs_id > 0";
    let (code, text): (String, String) =
        database.query_row(query, [number], |row| Ok((row.get(0)?, row.get(1)?))).ok()?;
    let is_coded =
        ["EPSG:", "ESRI:"].iter().any(|authority| code.to_uppercase().starts_with(authority));
    match Some(code).filter(|_| is_coded).and_then(|code| Declared::from_name(&code)) {
        coded @ (None | Some(Declared::Unknown(_))) => Declared::from_name(&text).or(coded),
        coded => coded,
    }
}
