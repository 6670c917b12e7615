//! CSV and its kin: cells between commas, semicolons, tabs, bars or spaces.

use csv::{Reader, ReaderBuilder, StringRecord};

use crate::inert;
use crate::read::cell::coordinates::{coordinates_in, titled_pairs};
use crate::read::error::{InputError, Result, quoted};
use crate::read::limits;
use crate::read::options::Reading;
use crate::read::rows::SourceRows;

/// Where two split a file equally well, the earlier is less likely to be part of a cell.
const SEPARATORS: [u8; 5] = *b"\t;|, ";
const SAMPLE_BYTES: usize = 1 << 18;
const SAMPLE_ROWS: usize = 40;

pub(crate) fn rows(mut text: String, reading: &Reading) -> Result<SourceRows> {
    let separator = separator(&text, reading)?;
    if let Some(line) = text.lines().next().filter(|_| declared(&text).is_some()) {
        text.drain(..line.len());
    }
    if has_leading_spaces(&text, separator) {
        text = without_leading_spaces(&text, separator);
    }
    let mut rows = SourceRows::for_text(text.len(), separator);
    let (mut reader, mut record) = (reader(&text, separator), StringRecord::new());
    let malformed = |error: csv::Error| InputError::new(error.to_string());
    let (mut start, mut width, escaped) = (0, 0, text.contains('\''));
    let has_quotes = text.contains('"');
    while reader.read_record(&mut record).map_err(malformed)? {
        let end = reader.position().byte() as usize;
        let written = text.get(start..end).unwrap_or_default();
        let cells = record.as_slice();
        let breaks =
            if has_quotes && cells.contains('\n') { cells.matches('\n').count() } else { 0 };
        let ended = written.ends_with('\n') && !(breaks > 0 && cells.ends_with('\n'));
        let line = (reader.position().line() as usize).saturating_sub(breaks + usize::from(ended));
        if breaks > 0 && !quotes_close(&record, written) {
            let message =
                "opens a quote that is not closed, which swallows the rows below; close it";
            return Err(InputError::new(message).at(format!("row {line}")));
        }
        if breaks > 0
            && swallows_rows(written, separator, if width > 0 { width } else { record.len() })
        {
            let message = "has a stray quote, which swallows the rows below up to the next one; \
                           remove it, or double it within a quoted cell";
            return Err(InputError::new(message).at(format!("row {line}")));
        }
        width = record.len();
        if escaped && cells.contains('\'') {
            rows.push(line as u32, record.iter().map(inert::unescape))?;
        } else {
            rows.push_record(line as u32, &record)?;
        }
        start = end;
    }
    Ok(rows)
}

fn reader(text: &str, separator: u8) -> Reader<&[u8]> {
    let mut builder = ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes())
}

/// Whether every cell that runs over several lines was `written` between proper quotes.
fn quotes_close(record: &StringRecord, written: &str) -> bool {
    let mut long = record.iter().filter(|cell| cell.contains('\n'));
    long.all(|cell| written.contains(&format!("\"{}\"", cell.replace('"', "\"\""))))
}

fn separator(text: &str, reading: &Reading) -> Result<u8> {
    let named = reading.separator.as_deref().map(named).transpose()?;
    Ok(named
        .or(declared(text))
        .unwrap_or_else(|| detect(&text[..text.floor_char_boundary(SAMPLE_BYTES)])))
}

/// The separator that Excel's `sep=;` names in the first line.
fn declared(text: &str) -> Option<u8> {
    let (word, rest) = text.lines().next()?.trim_matches('"').split_at_checked(4)?;
    rest.bytes().next().filter(|byte| byte.is_ascii() && word.eq_ignore_ascii_case("sep="))
}

/// Whether the lines of a record that was `written` over several are whole rows of `width` cells.
/// An inch mark or a ditto mark then happens to close a quote that another left open.
fn swallows_rows(written: &str, separator: u8, width: usize) -> bool {
    let is_row = |line: &&str| {
        let cells = line.split(char::from(separator));
        let numbers =
            cells.clone().filter(|cell| cell.trim().replace(',', ".").parse::<f64>().is_ok());
        cells.count() == width && numbers.count() > usize::from(width > 3)
    };
    width > 1 && written.lines().filter(is_row).count() > 1
}

fn named(name: &str) -> Result<u8> {
    match (name, name.as_bytes()) {
        ("tab" | "\\t", _) => Ok(b'\t'),
        ("space", _) => Ok(b' '),
        (_, &[byte]) if !b"\"\r\n".contains(&byte) => Ok(byte),
        _ => Err(InputError::new(format!(
            "the separator is {}; give one ASCII character, `tab` or `space`",
            quoted(name)
        ))),
    }
}

/// The separator that best sets coordinates and their titles apart in cells of their own.
fn detect(head: &str) -> u8 {
    let lines = head.split_inclusive('\n').take(2 * SAMPLE_ROWS).map(str::len).sum();
    // Making a reader takes as long as reading a hundred rows, so one that cannot win is not made.
    let occurs = |separator: u8| head.as_bytes()[..lines].contains(&separator);
    let mut best = (false, 0, 0);
    let mut scores = SEPARATORS.map(|separator| {
        let may_win = match separator {
            b' ' => best < (true, SAMPLE_ROWS, 0),
            mark => mark == b',' || occurs(mark),
        };
        let found = if may_win { score(&head[..lines], separator) } else { (false, 0, 0) };
        best = best.max(found);
        (found, separator)
    });
    // Under a header that a mark splits like every row, spaces are in addresses and postal codes.
    let is_regular = |separator: u8| {
        let mut records =
            reader(&head[..lines], separator).into_records().flatten().take(SAMPLE_ROWS / 2);
        records.next().is_some_and(|header| {
            header.len() > 1
                && header.iter().all(|title| {
                    title.contains(char::is_alphabetic) && !title.contains(char::is_numeric)
                })
                && records.all(|record| record.len() == header.len())
        })
    };
    if scores[4].0 == best && SEPARATORS[..4].iter().any(|&it| occurs(it) && is_regular(it)) {
        scores[4].0 = (false, 0, 0);
    }
    let best = scores.into_iter().rev().max_by_key(|(score, _)| *score);
    best.filter(|(score, _)| *score > (false, 0, 0)).map_or(b',', |(_, separator)| separator)
}

/// Whether it shows titles above coordinates, how many coordinates, and failing any, how many
/// rows it splits.
fn score(head: &str, separator: u8) -> (bool, usize, usize) {
    let (mut above, mut coordinates, mut split) = (Vec::new(), 0, 0);
    let text = without_leading_spaces(head, separator);
    for record in reader(&text, separator).into_records().flatten().take(SAMPLE_ROWS) {
        let cells = record.iter().map(str::trim).take(limits::COLUMNS.most as usize);
        let found: usize =
            cells.clone().filter(|cell| !cell.contains('\t')).map(coordinates_in).sum();
        // Unsplit, a whole row may pass for a pair.
        let whole = record.len() == 1 && (separator != b',' || !record[0].contains('('));
        if found < 2 && coordinates == 0 {
            above.push(cells.map(str::to_owned).collect::<Vec<_>>());
        }
        // Spaces are in most text, so they must do clearly better than a mark.
        coordinates += match (whole || found < 2, separator) {
            (true, _) => 0,
            (false, b' ') => 1,
            (false, _) => found,
        };
        split += usize::from(record.len() > 1 && separator != b' ');
    }
    if coordinates == 0 {
        return (false, 0, split);
    }
    (above.iter().any(|cells| !titled_pairs(cells).is_empty()), coordinates, 0)
}

fn has_leading_spaces(text: &str, separator: u8) -> bool {
    separator == b' ' || (text.contains('"') && text.contains(" \""))
}

/// `text` without the spaces that begin a cell, which would hide an opening quote.
fn without_leading_spaces(text: &str, separator: u8) -> String {
    let (mut quoted, mut may_open, mut begins) = (false, true, true);
    let mut kept = String::with_capacity(text.len());
    for c in text.chars().map(|c| if separator == b' ' && c == '\t' { ' ' } else { c }) {
        if begins && c == ' ' {
            continue;
        }
        let toggles = c == '"' && (quoted || may_open);
        quoted ^= toggles;
        begins = !quoted && (c == char::from(separator) || c == '\n');
        may_open = begins || toggles;
        kept.push(c);
    }
    kept
}
