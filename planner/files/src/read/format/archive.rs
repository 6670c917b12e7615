//! A data file inside a zip or gzip archive, as such files are usually downloaded.

use std::io::{self, Cursor, Read};

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::{layers, shape_records};
use crate::read::error::{InputError, Result, listed};
use crate::read::limits;
use crate::read::options::Reading;
use crate::read::source::{Source, read_all};

const DATA: &str = "shp csv tsv geojson geojsonl json jsonl ndjson topojson tif tiff asc xlsx xlsm xlsb xls ods gpkg kml kmz parquet geoparquet";
const COMPANIONS: &str = "dbf shx prj cpg tfw tifw wld xml msk";

/// A stream of this many bytes is measured before it is held.
const LARGE_BYTES: u64 = 40_000_000;

pub(crate) type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// The data file in `source` if that is an archive, or else `source` itself.
pub(crate) fn unpack(source: Source, reading: &Reading) -> Result<Source> {
    match &source.bytes[..] {
        [0x1f, 0x8b, ..] => {
            let bytes = inflate([(); 2].map(|()| MultiGzDecoder::new(&source.bytes[..])))?;
            let name = source.name.trim_end_matches(".gz").to_owned();
            Ok(Source { name, bytes, ..source })
        }
        [b'P', b'K', 3, 4, ..] => Ok(unzip(&source.bytes, reading)?.unwrap_or(source)),
        _ => Ok(source),
    }
}

/// A large stream is read twice: first only to hold it against the limits.
fn inflate([mut first, second]: [impl Read; 2]) -> Result<Vec<u8>> {
    let start = read_all(first.by_ref().take(LARGE_BYTES), 0)?;
    if (start.len() as u64) < LARGE_BYTES {
        return Ok(start);
    }
    let mut whole = start.as_slice().chain(first).take(limits::FILE_BYTES.most + 1);
    if start.starts_with(shape_records::START) {
        shape_records::check_size(whole)?;
        return read_all(second, 0);
    }
    // Damage is named by the second reading.
    let length = io::copy(&mut whole, &mut io::sink()).unwrap_or(0);
    limits::FILE_BYTES.check(length)?;
    read_all(second, length)
}

pub(crate) fn damaged(error: zip::result::ZipError) -> InputError {
    InputError::new(format!("is a damaged workbook or zip archive ({error}); save it again"))
}

/// `None` stands for a workbook, which is a zip archive too.
fn unzip(bytes: &[u8], reading: &Reading) -> Result<Option<Source>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut names, mut unpacked_bytes) = (Vec::new(), 0_u64);
    for index in 0..archive.len() {
        let file = archive.by_index_raw(index).map_err(damaged)?;
        unpacked_bytes = unpacked_bytes.saturating_add(file.size());
        names.push(file.name().map_err(damaged)?.into_owned());
    }
    limits::FILE_BYTES.check(unpacked_bytes)?;
    let has = |part: &str| names.iter().any(|name| name.eq_ignore_ascii_case(part));
    if has("[Content_Types].xml") || has("content.xml") {
        return Ok(None);
    }
    // The documents of a KMZ link to each other, and each is a layer.
    if has("doc.kml") {
        let mut joined = Vec::new();
        for (index, name) in names.iter().enumerate().filter(|file| is_of("kml", file.1)) {
            joined.append(&mut extract(&archive, index, name)?.bytes);
            limits::FILE_BYTES.check(joined.len())?;
        }
        return Ok(Some(Source::in_memory("doc.kml", joined)));
    }
    let main = data_file(&names, reading)?;
    let mut source = extract(&archive, main, &names[main])?;
    let stem = format!("{}.", stem(&names[main]).to_lowercase());
    let is_companion =
        |name: &str| name.to_lowercase().starts_with(&stem) && is_of(COMPANIONS, name);
    for (index, name) in names.iter().enumerate().filter(|file| is_companion(file.1)).take(16) {
        source.packed_with.push(extract(&archive, index, name)?);
    }
    Ok(Some(source))
}

fn stem(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |parts| parts.0)
}

fn is_of(kinds: &str, name: &str) -> bool {
    let extension = name.rsplit_once('.').unwrap_or_default().1;
    !name.starts_with("__MACOSX")
        && kinds.split_whitespace().any(|kind| kind.eq_ignore_ascii_case(extension))
}

/// A text file beside other data is taken for its notes. Of several, `--layer` names one.
fn data_file(names: &[String], reading: &Reading) -> Result<usize> {
    let with = |kinds| -> Vec<usize> {
        (0..names.len()).filter(|&index| is_of(kinds, &names[index])).collect()
    };
    let found = Some(with(DATA)).filter(|found| !found.is_empty()).unwrap_or(with("txt"));
    let stems: Vec<&str> =
        found.iter().filter_map(|&index| stem(&names[index]).rsplit('/').next()).collect();
    match (&found[..], &reading.sheet) {
        (&[index], _) => Ok(index),
        ([_, ..], Some(wanted)) => Ok(found[layers::named(&stems, stem(wanted))?]),
        ([_, ..], None) => Err(InputError::new(format!(
            "is a zip archive of several data files ({}); choose one with --layer (key `layer`)",
            listed(stems)
        ))),
        ([], _) => Err(InputError::new(format!(
            "is a zip archive without a data file among {}; unpack it and name one",
            listed(names.iter().map(String::as_str))
        ))),
    }
}

fn extract(archive: &Archive, index: usize, name: &str) -> Result<Source> {
    let [mut first, mut second] = [archive.clone(), archive.clone()];
    let both = [first.by_index(index).map_err(damaged)?, second.by_index(index).map_err(damaged)?];
    Ok(Source::in_memory(name, inflate(both)?))
}
