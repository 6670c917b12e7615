//! Bytes to text, whatever program saved them.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::code_page::CodePage::{self, Dos, Web};
use crate::read::error::{Fault, Result};
use crate::read::notes::Notes;

/// How much of a file the guess at its code page looks at.
const SAMPLE_BYTES: usize = 1 << 16;

/// Decodes by the byte-order mark, or else the encoding that `label` names, or else by the bytes.
/// Lines end in `\n` or `\r\n` afterwards.
pub(crate) fn decode(mut bytes: Vec<u8>, label: Option<&str>, notes: &mut Notes) -> Result<String> {
    let named = label.map(CodePage::named).transpose()?;
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(
            Fault::Malformed.because("is in UTF-32, which cannot be read; save it as UTF-8")
        );
    }
    let marked = Encoding::for_bom(&bytes);
    bytes.drain(..marked.map_or(0, |(_, length)| length));
    let known = marked
        .map(|(encoding, _)| Web(encoding))
        .or(named)
        .or_else(|| unmarked_utf16(&bytes).map(Web));
    let mut text = match known {
        Some(encoding) if encoding != Web(UTF_8) => convert(&bytes, encoding, notes),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| {
            let encoding = known.unwrap_or_else(|| guess(error.as_bytes(), notes));
            convert(error.as_bytes(), encoding, notes)
        }),
    };
    // Old programs pad a file with zeros, or end it with Ctrl-Z.
    text.truncate(text.trim_end_matches(['\0', '\x1a']).len());
    if text.contains('\0') && text.bytes().take(4096).any(|byte| (1..9).contains(&byte)) {
        return Err(Fault::Malformed.because(
            "is not text; save it as CSV, xlsx, Parquet, GeoJSON, GeoPackage, a shapefile or GeoTIFF",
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

/// The likeliest encoding of bytes that are not valid UTF-8. Digits read the same in all of them.
pub(crate) fn guess(bytes: &[u8], notes: &mut Notes) -> CodePage {
    let mut sample = Vec::new();
    for line in bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii()) {
        sample.extend(line.iter().take(SAMPLE_BYTES));
        if sample.len() >= SAMPLE_BYTES {
            break;
        }
    }
    let (whole, broken) = sample.utf8_chunks().fold((0, 0), |(whole, broken), chunk| {
        (
            whole + chunk.valid().chars().filter(|c| !c.is_ascii()).count(),
            broken + chunk.invalid().len(),
        )
    });
    if whole > 4 * broken {
        return Web(UTF_8);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, sample.len() < SAMPLE_BYTES);
    // With a handful of signs such as ° to go by, the commonest code page is the better guess.
    let only_signs = sample
        .iter()
        .all(|byte| byte.is_ascii() || b"\xa0\xb0\xba\x80\xa3\x92\x94\x96".contains(byte));
    let encoding = match () {
        () if is_dos(&sample) => Dos(850),
        () if only_signs => Web(WINDOWS_1252),
        () => Web(detector.guess(None, Utf8Detection::Deny)),
    };
    notes.warn(format!(
        "is not UTF-8, and was read as {}; if names look wrong, pass --encoding (key `encoding`)",
        encoding.name()
    ));
    encoding
}

/// Whether most of the high bytes are DOS's accented letters, within words of Latin letters.
/// On Windows these bytes are punctuation, and in Japanese they stand beside other high bytes.
fn is_dos(sample: &[u8]) -> bool {
    let is_accented = |byte: u8| matches!(byte, 0x81..=0x89 | 0x8b..=0x8d | 0x90 | 0x93 | 0x94 | 0x99 | 0xa1..=0xa4);
    let in_word = |at: usize| {
        let letters = |range: std::ops::Range<usize>| {
            sample.get(range).is_some_and(|two| two.iter().all(u8::is_ascii_alphabetic))
        };
        letters(at + 1..at + 3) || letters(at.wrapping_sub(2)..at) && sample[at] < 0x85
    };
    let high = (0..sample.len()).filter(|&at| !sample[at].is_ascii());
    let accented = high.clone().filter(|&at| is_accented(sample[at]) && in_word(at)).count();
    // Quotation marks on Windows come in pairs, the second of which ends a word.
    2 * accented > high.count()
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

/// UTF-16 shows itself by a zero beside every digit.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(4096)];
    let zeros =
        |offset: usize| head.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let mostly = |many: usize, few: usize| many > head.len() / 6 && many > 8 * few;
    match (zeros(0), zeros(1)) {
        (even, odd) if mostly(odd, even) => Some(UTF_16LE),
        (even, odd) if mostly(even, odd) => Some(UTF_16BE),
        _ => None,
    }
}
