//! Chooses the reader by a file's first bytes, not by its name.

use super::data::{Data, Tabular};
use super::geojson::{self, AS_GEOJSON};
use super::workbook::Workbook;
use super::{archive, ascii_grid, delimited, geotiff, shapefile, text};
use crate::read::error::{Fault, Result};
use crate::read::notes::Notes;
use crate::read::request::Request;
use crate::read::source::Source;

/// The settings that apply to features.
const ATTRIBUTES: &str = "weight names encoding decimal";

/// Formats that are not read, by their first bytes, and what to do about each.
const FOREIGN: [(&[u8], &str, &str); 8] = [
    (
        b"\xd0\xcf\x11\xe0",
        "an xls workbook, or one with a password",
        "save it as plain xlsx or CSV",
    ),
    (b"SQLite format", "a GeoPackage or database", AS_GEOJSON),
    (b"fgb\x03", "FlatGeobuf", AS_GEOJSON),
    (b"PAR1\x15", "Parquet", "export it as CSV"),
    (b"\x89HDF", "HDF or NetCDF", "convert it with `gdal_translate FILE out.tif`"),
    (b"%PDF-", "a PDF document", "export the table as CSV"),
    (b"\x89PNG", "a picture", "give a raster as GeoTIFF"),
    (b"version https://git-lfs", "a Git LFS pointer", "fetch the real file with `git lfs pull`"),
];

pub(crate) fn read(source: Source, request: &Request, notes: &mut Notes) -> Result<Data> {
    let mut source = archive::unpack(source)?;
    let foreign = FOREIGN.iter().find(|format| source.bytes.starts_with(format.0));
    if let Some((_, what, remedy)) = foreign {
        return Err(Fault::Malformed.because(format!("is {what}, which cannot be read; {remedy}")));
    }
    match &source.bytes[..] {
        [] => Err(Fault::Invalid.because("is empty; export or fetch it again")),
        _ if ["dbf", "shx", "prj", "cpg"].contains(&source.extension().as_str()) => {
            Err(Fault::Invalid.because("is a part of a shapefile; name the .shp file beside it"))
        }
        [b'P', b'K', 3, 4, ..] => {
            warn_of_unused("weight lon lat x y wkt names sheet decimal", request, notes);
            Ok(Data::Tabular(Tabular::Workbook(Box::new(Workbook::open(source.bytes)?))))
        }
        [0, 0, 0x27, 0x0a, ..] => {
            warn_of_unused(ATTRIBUTES, request, notes);
            shapefile::read(&source, request, notes).map(Data::from)
        }
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => {
            warn_of_unused("weight raster", request, notes);
            geotiff::read(&source, request, notes).map(Data::Raster)
        }
        _ => {
            let bytes = std::mem::take(&mut source.bytes);
            let text = text::decode(bytes, request.reading.encoding.as_deref(), notes)?;
            read_text(text, &source, request, notes)
        }
    }
}

/// Warns of each setting given that is not among those that the format `takes`.
fn warn_of_unused(takes: &str, request: &Request, notes: &mut Notes) {
    for (key, _) in request.reading.given() {
        if !takes.split(' ').any(|taken| taken == key) {
            notes.warn(format!(
                "--{key} (key `{key}`) does not apply to this format, and was ignored"
            ));
        }
    }
}

fn read_text(text: String, source: &Source, request: &Request, notes: &mut Notes) -> Result<Data> {
    let start = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\x1e');
    let list =
        start.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', ']']));
    if list || start.starts_with('{') || source.extension().ends_with("json") {
        warn_of_unused(ATTRIBUTES, request, notes);
        geojson::read(text).map(Data::from)
    } else if start.starts_with('<') && start.trim_end().ends_with('>') {
        let message = format!("is XML or HTML, which cannot be read; for KML or GPX, {AS_GEOJSON}");
        Err(Fault::Malformed.because(message))
    } else if ascii_grid::is_grid(start) {
        warn_of_unused("raster encoding", request, notes);
        ascii_grid::read(&text, source, notes).map(Data::Raster)
    } else {
        warn_of_unused("weight lon lat x y wkt names encoding separator decimal", request, notes);
        Ok(Data::Tabular(Tabular::Cells(delimited::rows(text, request.reading)?)))
    }
}
