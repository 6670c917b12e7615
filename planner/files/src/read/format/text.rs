//! Bytes to text, whatever program saved them.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::read::error::{Fault, Result, quoted};
use crate::read::notes::Notes;

/// How much of a file the guess at its code page looks at.
const SAMPLE_BYTES: usize = 1 << 16;

/// Decodes by the byte-order mark, or else the encoding that `label` names, or else by the bytes.
/// Lines end in `\n` or `\r\n` afterwards.
pub(crate) fn decode(mut bytes: Vec<u8>, label: Option<&str>, notes: &mut Notes) -> Result<String> {
    let named = label.map(named).transpose()?;
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(
            Fault::Malformed.because("is in UTF-32, which cannot be read; save it as UTF-8")
        );
    }
    let marked = Encoding::for_bom(&bytes);
    bytes.drain(..marked.map_or(0, |(_, length)| length));
    let known = marked.map(|(encoding, _)| encoding).or(named).or_else(|| unmarked_utf16(&bytes));
    let mut text = match known {
        Some(encoding) if encoding != UTF_8 => convert(&bytes, encoding, notes),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| {
            let encoding = known.unwrap_or_else(|| guess(error.as_bytes(), notes));
            convert(error.as_bytes(), encoding, notes)
        }),
    };
    // Old programs pad a file with zeros, or end it with Ctrl-Z.
    text.truncate(text.trim_end_matches(['\0', '\x1a']).len());
    if text.contains('\0') && text.bytes().take(4096).any(|byte| (1..9).contains(&byte)) {
        return Err(Fault::Malformed.because(
            "is not text; save it as CSV, xlsx, GeoJSON, a shapefile, GeoTIFF or an ESRI ASCII grid",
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

pub(crate) fn named(label: &str) -> Result<&'static Encoding> {
    let tidy = label.trim().to_lowercase();
    let tidy = match tidy.trim_start_matches("cp").trim_start_matches("ansi ") {
        "932" => "shift_jis".to_owned(),
        "936" => "gbk".to_owned(),
        "950" => "big5".to_owned(),
        "65001" | "utf-8-sig" => "utf-8".to_owned(),
        "latin-1" => "latin1".to_owned(),
        number if number.starts_with("8859") => format!("iso{}", number.replace(['-', '_'], "")),
        number if number != "866" && number.parse::<u16>().is_ok() => format!("windows-{number}"),
        _ => tidy,
    };
    Encoding::for_label_no_replacement(tidy.as_bytes()).ok_or_else(|| {
        Fault::Invalid.because(format!(
            "the encoding {} is unknown; give one such as utf-8, windows-1252 or shift_jis",
            quoted(label)
        ))
    })
}

/// The likeliest encoding of bytes that are not valid UTF-8. Digits read the same in all of them.
pub(crate) fn guess(bytes: &[u8], notes: &mut Notes) -> &'static Encoding {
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
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, sample.len() < SAMPLE_BYTES);
    // With a handful of signs such as ° to go by, the commonest code page is the better guess.
    let only_signs = sample
        .iter()
        .all(|byte| byte.is_ascii() || b"\xa0\xb0\xba\x80\xa3\x92\x94\x96".contains(byte));
    let encoding =
        if only_signs { WINDOWS_1252 } else { detector.guess(None, Utf8Detection::Deny) };
    notes.warn(format!(
        "is not UTF-8, and was read as {}; if names look wrong, pass --encoding (key `encoding`)",
        encoding.name()
    ));
    encoding
}

fn convert(bytes: &[u8], encoding: &'static Encoding, notes: &mut Notes) -> String {
    let (text, damaged) = encoding.decode_without_bom_handling(bytes);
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
