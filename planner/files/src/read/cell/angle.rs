//! Degrees as people write them: with hemisphere letters, minutes and seconds, or two in a cell.

use super::number::{short, to_ascii};

/// Longitude is axis 0 and latitude axis 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Angle {
    pub degrees: f64,
    /// The axis, if a hemisphere letter shows it.
    pub axis: Option<usize>,
}

impl From<f64> for Angle {
    fn from(degrees: f64) -> Self {
        Self { degrees, axis: None }
    }
}

/// The axis and the sign of a hemisphere. O is left out: it is east in German and west in French.
pub(crate) fn hemisphere(word: &str) -> Option<(usize, f64)> {
    match word.to_ascii_lowercase().as_str() {
        "e" | "east" | "est" | "este" | "ost" => Some((0, 1.0)),
        "w" | "west" | "ouest" | "oeste" => Some((0, -1.0)),
        "n" | "north" | "nord" | "norte" => Some((1, 1.0)),
        "s" | "south" | "sud" | "sur" => Some((1, -1.0)),
        _ => None,
    }
}

/// No angle reaches a thousand, so a comma is always a decimal mark.
#[inline]
pub(crate) fn parse(text: &str) -> Option<Angle> {
    short(text, b'.').or_else(|| short(text, b',')).map(Angle::from).or_else(|| spelt_out(text))
}

fn spelt_out(text: &str) -> Option<Angle> {
    if text.len() > 80 {
        return None;
    }
    let twin = |c| if c == ',' { '.' } else { to_ascii(c) };
    let text: String = text.chars().map(twin).collect();
    let text = text.trim().trim_start_matches('\'');
    if let Ok(degrees) = text.parse::<f64>() {
        return degrees.is_finite().then(|| degrees.into());
    }
    let (number, side) = split_hemisphere(&without_unit_letters(text))?;
    let unsigned = number.strip_prefix('-');
    let size = sexagesimal(unsigned.unwrap_or(&number).trim_start_matches('+'))?;
    let sign = match (side, unsigned) {
        (Some((_, 1.0)), Some(_)) => return None,
        (Some((_, sign)), _) => sign,
        (None, Some(_)) => -1.0,
        (None, None) => 1.0,
    };
    Some(Angle { degrees: sign * size, axis: side.map(|side| side.0) })
}

/// `48d37m48sN` as `48°37'48"N`.
fn without_unit_letters(text: &str) -> String {
    let text = text.replace("deg", "°");
    match text.split_once('m') {
        Some((head, tail)) if head.contains('d') => {
            format!("{}'{}", head.replace('d', "°"), tail.replacen('s', "\"", 1))
        }
        _ => text,
    }
}

fn split_hemisphere(text: &str) -> Option<(String, Option<(usize, f64)>)> {
    let letter = |c: char| c.is_ascii_alphabetic();
    let tail = text.trim_start_matches(letter);
    let number = tail.trim_end_matches(letter);
    let side = match (&text[..text.len() - tail.len()], &tail[number.len()..]) {
        ("", "") => None,
        (word, "") | ("", word) => Some(hemisphere(word)?),
        _ => return None,
    };
    Some((number.trim().to_owned(), side))
}

fn sexagesimal(text: &str) -> Option<f64> {
    let parts: Vec<&str> =
        text.split(['°', '\'', '"', ':', ' ']).filter(|part| !part.is_empty()).collect();
    let (_, whole) = parts.split_last()?;
    let digits = |part: &&str| part.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    if parts.len() > 3 || !parts.iter().all(digits) || whole.iter().any(|part| part.contains('.')) {
        return None;
    }
    parts.iter().zip([1.0, 60.0, 3600.0]).try_fold(0.0, |sum, (part, per_degree)| {
        let value: f64 = part.parse().ok()?;
        (per_degree == 1.0 || value <= 60.0).then_some(sum + value / per_degree)
    })
}

/// Two coordinates in one cell, in the order written.
pub(crate) fn parse_pair(cell: &str) -> Option<[Angle; 2]> {
    let text = cell.trim_matches(['(', ')', '[', ']', '{', '}', ' ']);
    let text = text.strip_prefix("geo:").unwrap_or(text);
    let both = |(first, second): (&str, &str)| Some([parse(first.trim())?, parse(second.trim())?]);
    let at_only = |between: &&str| {
        text.split_once(*between).filter(|(_, rest)| !rest.contains(*between)).and_then(both)
    };
    let at_letter = || {
        let after = text.find(['N', 'S']).filter(|&at| at > 0).map(|at| at + 1);
        both(text.split_at(after.or(text.find(['E', 'W']))?))
    };
    let spaced = !text.contains([' ', ';']);
    let marks = [";", "|", "/", ", ", " ", ","];
    marks[..5 + usize::from(spaced)].iter().find_map(at_only).or_else(at_letter)
}

/// Whether `cell` is a pair beyond doubt, unlike `48,63`, `1 200` or `3/4`.
pub(crate) fn is_pair(cell: &str) -> bool {
    let decisive = |angle: &Angle| angle.axis.is_some() || angle.degrees.fract() != 0.0;
    parse(cell).is_none()
        && parse_pair(cell).is_some_and(|pair| {
            pair.iter().all(decisive) || (cell.starts_with(['(', '[']) && cell.contains(','))
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_usual_spelling() {
        for text in [
            "-33,51",
            "33.51S",
            "S 33.51°",
            "-33.51 South",
            "33°30'36\"S",
            "33º 30′ 36″ s",
            "33d30m36sS",
            "-33:30:36",
            "33 30.6 S",
            "−33°30'36''",
        ] {
            assert!((parse(text).unwrap().degrees + 33.51).abs() < 1e-12, "{text}");
        }
        assert_eq!(parse("-0°30'").unwrap().degrees, -0.5);
        for text in ["", "N", "-33 N", "33°75'", "33.5°30'", "2.4 O", "N 4 E", "nan", "1 200"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }

    #[test]
    fn splits_a_pair() {
        for text in [
            "(48.5, -2.25)",
            "48.5,-2.25",
            "48,5; -2,25",
            "48,5 -2,25",
            "48,5, -2,25",
            "48° 30' N 2° 15' W",
            "N 48 30 W 2 15",
        ] {
            assert_eq!(parse_pair(text).unwrap().map(|at| at.degrees), [48.5, -2.25], "{text}");
            assert!(is_pair(text), "{text}");
        }
        assert!(!["48,63", "1 200", "3/4", "1,200.5"].into_iter().any(is_pair));
    }
}
