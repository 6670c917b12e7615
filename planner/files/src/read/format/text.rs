//! Bytes to text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};

use super::code_page::CodePage::{self, Web};
use crate::read::error::{InputError, Result};
use crate::read::notes::Notes;

/// How much of a file the detector is given, from the first byte that is not ASCII.
const SAMPLE_BYTES: usize = 1 << 20;

/// Decodes by the byte-order mark, or else the encoding that `label` names, or else as a browser
/// would. Lines end in `\n` or `\r\n` afterwards.
pub(crate) fn decode(mut bytes: Vec<u8>, label: Option<&str>, notes: &mut Notes) -> Result<String> {
    let named = label.map(CodePage::named).transpose()?;
    let marked = Encoding::for_bom(&bytes);
    bytes.drain(..marked.map_or(0, |(_, length)| length));
    let stated = marked.map(|(encoding, _)| Web(encoding)).or(named);
    let mut text = match stated {
        Some(encoding) if encoding != Web(UTF_8) => convert(&bytes, encoding, notes),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| {
            let encoding = stated.unwrap_or_else(|| detect(error.as_bytes(), notes));
            convert(error.as_bytes(), encoding, notes)
        }),
    };
    // Old programs pad a file with zeros, or end it with Ctrl-Z.
    text.truncate(text.trim_end_matches(['\0', '\x1a']).len());
    let controls = text.bytes().take(4096).filter(|&byte| byte < b'\t').count();
    if text.contains('\0') && 20 * controls > text.len().min(4096) {
        return Err(InputError::new(
            "is not text; if it is UTF-16, pass --encoding utf-16le or \
             utf-16be (key `encoding`), and otherwise save it as CSV in UTF-8, xlsx, Parquet, \
             GeoJSON, GeoPackage, a shapefile or GeoTIFF",
        ));
    }
    if text.contains('\0') {
        text = text.replace('\0', " ");
    }
    if text.contains('\r') && text.split('\r').skip(1).any(|rest| !rest.starts_with('\n')) {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(text)
}

/// The encoding that `chardetng` finds for bytes that are not UTF-8. Digits are alike in all.
pub(crate) fn detect(bytes: &[u8], notes: &mut Notes) -> CodePage {
    let end = bytes.len().min(Encoding::ascii_valid_up_to(bytes) + SAMPLE_BYTES);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..end], end == bytes.len());
    let encoding = detector.guess(None, Utf8Detection::Deny);
    notes.warn(format!(
        "is not UTF-8, and was read as {}; if names look wrong, pass --encoding (key `encoding`)",
        encoding.name()
    ));
    Web(encoding)
}

fn convert(bytes: &[u8], encoding: CodePage, notes: &mut Notes) -> String {
    let (text, damaged) = encoding.decode(bytes);
    if damaged {
        notes.warn(format!(
            "has bytes that are not {}, which became \u{fffd}; check --encoding",
            encoding.name()
        ));
    }
    text.into_owned()
}
