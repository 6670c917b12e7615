//! A data file inside a zip or gzip archive, as such files are usually downloaded.

use std::io::Cursor;
use std::path::Path;

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use crate::read::error::{Fault, InputError, Result, listed};
use crate::read::limits;
use crate::read::source::{Source, read_all};

const DATA: [&str; 10] =
    ["shp", "csv", "tsv", "geojson", "json", "tif", "tiff", "asc", "xlsx", "txt"];
const COMPANIONS: [&str; 5] = ["dbf", "shx", "prj", "cpg", "tfw"];

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// The one data file in `source` if that is an archive, or else `source` itself.
pub(crate) fn unpack(source: Source) -> Result<Source> {
    match &source.bytes[..] {
        [0x1f, 0x8b, ..] => {
            let bytes = read_all(MultiGzDecoder::new(&source.bytes[..]), 0)?;
            let name = source.name.trim_end_matches(".gz").to_owned();
            Ok(Source { name, bytes, ..source })
        }
        [b'P', b'K', 3, 4, ..] => Ok(unzip(&source.bytes)?.unwrap_or(source)),
        _ => Ok(source),
    }
}

fn damaged(error: zip::result::ZipError) -> InputError {
    Fault::Malformed
        .because(format!("is a damaged workbook or zip archive ({error}); save it again"))
}

/// `None` stands for a workbook, which is a zip archive too.
fn unzip(bytes: &[u8]) -> Result<Option<Source>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut names, mut unpacked_bytes) = (Vec::new(), 0_u64);
    for index in 0..archive.len() {
        let file = archive.by_index_raw(index).map_err(damaged)?;
        unpacked_bytes = unpacked_bytes.saturating_add(file.size());
        names.push(file.name().map_err(damaged)?.into_owned());
    }
    limits::FILE_BYTES.check(unpacked_bytes)?;
    let has = |part: &str| names.iter().any(|name| name.eq_ignore_ascii_case(part));
    if has("content.xml") || has("xl/workbook.bin") {
        let message = "is an ods or xlsb workbook, which cannot be read; save it as xlsx or CSV";
        return Err(Fault::Malformed.because(message));
    }
    if has("[Content_Types].xml") {
        return Ok(None);
    }
    let main = data_file(&names)?;
    let mut source = extract(&mut archive, main, &names[main])?;
    for (index, name) in names.iter().enumerate() {
        let same_stem =
            Path::new(name).with_extension("") == Path::new(&names[main]).with_extension("");
        if same_stem && COMPANIONS.contains(&extension(name).as_str()) {
            source.packed_with.push(extract(&mut archive, index, name)?);
        }
    }
    Ok(Some(source))
}

fn extension(name: &str) -> String {
    name.rsplit_once('.').unwrap_or_default().1.to_lowercase()
}

/// A text file beside other data is taken for its notes.
fn data_file(names: &[String]) -> Result<usize> {
    let with = |kinds: &[&str]| -> Vec<usize> {
        let wanted =
            |name: &str| !name.starts_with("__MACOSX") && kinds.contains(&extension(name).as_str());
        (0..names.len()).filter(|&index| wanted(&names[index])).collect()
    };
    let found = Some(with(&DATA[..9])).filter(|found| !found.is_empty()).unwrap_or(with(&DATA));
    match found[..] {
        [index] => Ok(index),
        _ => Err(Fault::Ambiguous.because(format!(
            "is a zip archive that does not hold exactly one data file ({}); unpack it and name one",
            listed(names.iter().map(String::as_str))
        ))),
    }
}

fn extract(archive: &mut Archive, index: usize, name: &str) -> Result<Source> {
    let bytes = read_all(archive.by_index(index).map_err(damaged)?, 0)?;
    Ok(Source::in_memory(name, bytes))
}
