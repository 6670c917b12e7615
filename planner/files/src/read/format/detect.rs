//! Chooses the reader by a file's first bytes, not by its name.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::data::{Data, Tabular};
use super::workbook::Workbook;
use super::{
    archive, ascii_grid, data_frame, delimited, geojson, geopackage, geotiff, kml, parquet,
    shape_records, shapefile, text,
};
use crate::read::cell::words::is_in;
use crate::read::error::{InputError, Result};
use crate::read::limits;
use crate::read::notes::Notes;
use crate::read::request::Request;
use crate::read::source::Source;

const CONVERT: &str = "convert it with `ogr2ogr out.gpkg FILE`";
const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";
const SQLITE: &[u8] = b"SQLite format 3\0";

/// The settings that apply only to some formats. All others apply wherever there are rows.
const TEXT: &str = "encoding";
const COLUMNS: &str = "lon lat x y wkt postal town address country";
const SPECIAL: &str =
    "encoding separator sheet lon lat x y wkt postal town address country raster no_data";
const RASTER: &str = "raster no_data crs";

/// Formats that are not read, by their first bytes, and what to do about each.
const FOREIGN: [(&[u8], &str, &str); 6] = [
    (b"fgb\x03", "FlatGeobuf", CONVERT),
    (b"ARROW1", "an Arrow or Feather file", "write it as Parquet"),
    (b"\x89HDF", "HDF or NetCDF", "convert it with `gdal_translate FILE out.tif`"),
    (b"%PDF-", "a PDF document", "export the table as CSV"),
    (b"\x89PNG", "a picture", "give a raster as GeoTIFF"),
    (b"version https://git-lfs", "a Git LFS pointer", "fetch the real file with `git lfs pull`"),
];

/// Whether `source` is of a format that may hold several tables.
pub(crate) fn has_sheets(source: &Source) -> bool {
    [ZIP, COMPOUND_FILE, SQLITE, b"{"]
        .iter()
        .any(|start| source.bytes.trim_ascii_start().starts_with(start))
}

pub(crate) fn read(source: Source, request: &Request, notes: &mut Notes) -> Result<Data> {
    let is_packed = source.bytes.starts_with(ZIP);
    let source = archive::unpack(source, request.reading)?;
    let (data, takes) = read_unpacked(source, request, notes)?;
    for (key, _) in request.reading.given() {
        let usual = match data {
            Data::Raster(_) => is_in(RASTER, key),
            Data::Tabular(Tabular::Features(_)) => !is_in(SPECIAL, key),
            Data::Tabular(_) | Data::Workbook(_) => !is_in(SPECIAL, key) || is_in(COLUMNS, key),
        };
        if !(usual || is_in(takes, key) || is_packed && key == "sheet") {
            let flag = key.replace('_', "-");
            notes.warn(format!(
                "--{flag} (key `{key}`) does not apply to this format, and was ignored"
            ));
        }
    }
    Ok(data)
}

/// The data, and the special settings that its format takes.
fn read_unpacked(
    mut source: Source,
    request: &Request,
    notes: &mut Notes,
) -> Result<(Data, &'static str)> {
    if let Some(frame) = &source.frame {
        return Ok((Data::Tabular(data_frame::read(frame)?), ""));
    }
    let foreign = FOREIGN.iter().find(|format| source.bytes.starts_with(format.0));
    if let Some((_, what, remedy)) = foreign {
        return Err(InputError::new(format!("is {what}, which cannot be read; {remedy}")));
    }
    let starts = |start: &[u8]| source.bytes.starts_with(start);
    Ok(match &source.bytes[..] {
        [] => return Err(InputError::new("is empty; export or fetch it again")),
        _ if ["dbf", "shx", "prj", "cpg"].contains(&source.extension().as_str()) => {
            return Err(InputError::new("is a part of a shapefile; name the .shp file beside it"));
        }
        _ if starts(ZIP) || starts(COMPOUND_FILE) => {
            let workbook = contain(|| Workbook::open(source.bytes))?;
            (Data::Workbook(Box::new(workbook)), "sheet")
        }
        _ if starts(SQLITE) => (Data::Tabular(geopackage::read(source, request, notes)?), "sheet"),
        [b'P', b'A', b'R', b'1', 0x15 | 0x19, ..]
        | [b'P', b'A', b'R', b'1', .., b'P', b'A', b'R', b'1'] => {
            (Data::Tabular(contain(|| parquet::read(source.bytes))?), "")
        }
        _ if starts(shape_records::START) => {
            (shapefile::read(&source, request, notes)?.into(), TEXT)
        }
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => {
            (Data::Raster(geotiff::read(&source, request, notes)?), "weight")
        }
        _ => {
            let bytes = std::mem::take(&mut source.bytes);
            let text = text::decode(bytes, request.reading.encoding.as_deref(), notes)?;
            read_text(text, &source, request, notes)?
        }
    })
}

/// The crates for Parquet and for old workbooks assert what a damaged file can violate.
fn contain<T>(read: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(read))
        .unwrap_or_else(|_| Err(InputError::new("is damaged; export it again, or as CSV")))
}

fn read_text(
    text: String,
    source: &Source,
    request: &Request,
    notes: &mut Notes,
) -> Result<(Data, &'static str)> {
    let start = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\x1e');
    let list =
        start.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', '[', ']']));
    if list || start.starts_with('{') || source.extension().ends_with("json") {
        limits::JSON_BYTES.check(text.len())?;
        Ok((Data::Tabular(geojson::read(text, request, notes)?), "encoding sheet"))
    } else if start.starts_with('<')
        && (start.contains("<kml") || start.contains("Placemark") || source.extension() == "kml")
    {
        limits::JSON_BYTES.check(text.len())?;
        Ok((kml::read(start, request, notes)?.into(), "encoding sheet"))
    } else if start.starts_with('<') && start.trim_end().ends_with('>') {
        Err(InputError::new(format!(
            "is XML or HTML, but not KML; save a table as xlsx or CSV, and for GPX or GML, {CONVERT}"
        )))
    } else if ascii_grid::is_grid(start) {
        Ok((Data::Raster(ascii_grid::read(&text, source, request, notes)?), TEXT))
    } else {
        limits::DELIMITED_BYTES.check(text.len())?;
        let rows = delimited::rows(text, request.reading)?;
        Ok((Data::Tabular(Tabular::Cells(rows)), "encoding separator"))
    }
}
