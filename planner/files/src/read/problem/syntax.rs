//! The text of a problem file as a table, and faults in it in plain words.

use toml::Spanned;
use toml::de::DeTable;

use super::spelling;
use crate::read::error::{InputError, Result, quoted};

const FORMAT: i64 = 1;

pub(super) fn parse(text: &str) -> Result<Spanned<DeTable<'_>>> {
    let document = DeTable::parse(text).map_err(|error| refusal(text, &error))?;
    if let Some(format) = document.get_ref().get("format")
        && text[format.span()].parse() != Ok(FORMAT)
    {
        let message = format!(
            "`format` is {}, and this version reads format {FORMAT}; write `format = {FORMAT}`, or use a newer catchment",
            &text[format.span()]
        );
        return Err(spelling::refusal_at(text, format.span().start, message));
    }
    Ok(document)
}

pub(super) fn refusal(text: &str, error: &toml::de::Error) -> InputError {
    let line = spelling::line_at(text, error.span().map_or(0, |span| span.start));
    let written = text.lines().nth(line - 1).unwrap_or_default().trim();
    let message =
        format!("{}, in {}{}", plain_words(error.message()), quoted(written), remedy(written));
    InputError::new(message).at(format!("line {line}"))
}

/// The usual reasons why a line that looks right is not TOML.
fn remedy(line: &str) -> &'static str {
    if line.contains(['\u{a0}', '“', '”', '‘', '’']) {
        "; retype it with plain spaces and straight quotes"
    } else if line.contains('\\') {
        "; put a Windows path in single quotes"
    } else if line
        .as_bytes()
        .windows(3)
        .any(|three| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']))
        && !line.contains('[')
    {
        "; write numbers with a decimal point and no commas"
    } else {
        "; correct that line"
    }
}

/// A message from the parser, without the names of Rust's types.
pub(super) fn plain_words(message: &str) -> String {
    let words = [
        ("expected f64", "expected a number"),
        ("expected u32", "expected a whole number, not negative"),
        ("expected u64", "expected a whole number, not negative"),
        ("expected a sequence", "expected a list in [ ]"),
        ("unknown variant", "unknown choice"),
        ("missing field", "missing key"),
    ];
    let text = words
        .iter()
        .fold(message.trim().to_owned(), |text, (jargon, plain)| text.replace(jargon, plain));
    match text.split_once("expected struct") {
        Some((start, _)) => format!("{start}expected a table of keys"),
        None => text,
    }
}
