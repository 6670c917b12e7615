//! Numbers as people write them: either decimal mark, groups of thousands, and a unit beside them.

use crate::read::options::Decimal::{self, Comma, Point};

const CURRENCY_SIGNS: [char; 8] = ['$', '€', '£', '¥', '₹', '₩', '₽', '￥'];

/// The finite number in `text`, if `mark` is its decimal mark.
pub(crate) fn parse(text: &str, mark: Decimal) -> Option<f64> {
    short(text, if mark == Point { b'.' } else { b',' })
        .or_else(|| normalised(text, mark)?.parse().ok().filter(|value: &f64| value.is_finite()))
}

/// The usual cell, quickly. Fifteen digits and their power of ten are exact as floats, so one
/// division rounds just as `str::parse` does.
#[inline]
pub(crate) fn short(text: &str, mark: u8) -> Option<f64> {
    const TENS: [f64; 16] =
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
    let (sign, bytes) = match text.as_bytes() {
        [b'-', rest @ ..] => (-1.0, rest),
        bytes => (1.0, bytes),
    };
    if bytes.len() > 15 {
        return text.parse().ok().filter(|value: &f64| mark == b'.' && value.is_finite());
    }
    let (mut digits, mut decimals) = (0_i64, 0);
    for (index, &byte) in bytes.iter().enumerate() {
        if byte.is_ascii_digit() {
            digits = 10 * digits + i64::from(byte - b'0');
        } else if byte == mark && decimals == 0 {
            decimals = bytes.len() - 1 - index;
        } else {
            return None;
        }
    }
    bytes.last()?.is_ascii_digit().then(|| sign * digits as f64 / TENS[decimals])
}

/// The number in `text` under whichever mark makes it one, trying the point first.
pub(crate) fn parse_either(text: &str) -> Option<f64> {
    parse(text, Point).or_else(|| parse(text, Comma))
}

/// The minutes in a time such as `1:02:30`, `1:02` or pandas's `2 days 01:02:30`.
pub(crate) fn minutes(text: &str) -> Option<f64> {
    let (days, clock) = match text.split_once(" day") {
        Some((days, rest)) => (days.parse::<u32>().ok()?, rest.trim_start_matches(['s', ',', ' '])),
        None => (0, text),
    };
    let (hours, rest) = clock.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "0"));
    let [minutes, seconds] =
        [minutes, seconds].map(|part| short(part, b'.').filter(|it| (0.0..60.0).contains(it)));
    let hours = 24.0 * f64::from(days) + f64::from(hours.parse::<u32>().ok()?);
    Some(60.0 * hours + minutes? + seconds? / 60.0)
}

/// The ASCII character that a word processor or an East Asian keyboard replaced with `c`.
pub(crate) fn to_ascii(c: char) -> char {
    match c {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(c) - 0xfee0).unwrap_or(c),
        '−' | '\u{2010}'..='\u{2014}' => '-',
        '’' | '‘' | '′' | '´' => '\'',
        '”' | '“' | '″' => '"',
        'º' | '˚' => '°',
        _ if c.is_whitespace() => ' ',
        _ => c,
    }
}

/// `text` as Rust writes numbers.
fn normalised(text: &str, mark: Decimal) -> Option<String> {
    if text.len() > 400 {
        return None;
    }
    let text: String = text.chars().map(to_ascii).collect();
    let text = text.trim_start_matches(['\'', '+']);
    let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let negative = bracketed.or(text.strip_prefix('-')).or(text.strip_suffix('-'));
    let (decimal, other) = if mark == Point { ('.', ',') } else { (',', '.') };
    let digits = negative.unwrap_or(text);
    let (whole, rest) = digits.split_at(digits.find([decimal, 'e', 'E']).unwrap_or(digits.len()));
    let groups = whole.split([other, ' ', '\'', '_']);
    if !are_thousands(groups.clone()) || rest.contains(other) {
        return None;
    }
    let mut number = String::with_capacity(text.len());
    number.extend(negative.map(|_| '-'));
    number.extend(groups);
    number.extend(rest.chars().map(|c| if c == decimal { '.' } else { c }));
    Some(number)
}

/// Whether these are the digits of one number, as in 1,234,567 or India's 12,34,567.
fn are_thousands<'a>(mut groups: impl DoubleEndedIterator<Item = &'a str> + Clone) -> bool {
    let digits = groups.clone().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()));
    let (Some(first), Some(last)) = (groups.next(), groups.next_back()) else { return digits };
    digits
        && (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && last.len() == 3
        && groups.all(|group| (2..=3).contains(&group.len()))
}

/// A cell such as `$1,200` or `40 kg`, as its number and its unit.
#[inline]
pub(crate) fn split_unit(cell: &str) -> (&str, &str) {
    if matches!(cell.as_bytes(), [b'0'..=b'9', .., b'0'..=b'9'] | [b'0'..=b'9']) {
        return (cell, "");
    }
    if let Some(number) = cell.strip_prefix(CURRENCY_SIGNS) {
        return (number.trim_start(), &cell[..cell.len() - number.len()]);
    }
    let in_unit = |c: char| c.is_alphabetic() || CURRENCY_SIGNS.contains(&c) || "%/²³".contains(c);
    let number = cell.trim_end_matches(in_unit);
    (number.trim_end(), &cell[number.len()..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_path_has_the_bits_of_the_slow_one() {
        for step in 1..20_000_u64 {
            let digits = (step.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (step % 60)).to_string();
            let (whole, fraction) = digits.split_at(step as usize % digits.len());
            let text = format!("-{whole}.{fraction}");
            assert_eq!(short(&text, b'.').map(f64::to_bits), text.parse().ok().map(f64::to_bits));
        }
    }

    #[test]
    fn reads_each_spelling_under_its_own_mark_only() {
        for (text, point, comma) in [
            ("12", Some(12.0), Some(12.0)),
            ("1.234", Some(1.234), Some(1234.0)),
            ("0,125", None, Some(0.125)),
            ("1,234.5", Some(1234.5), None),
            ("1.234.567,5", None, Some(1_234_567.5)),
            ("12,34,567", Some(1_234_567.0), None),
            ("1\u{202f}234,5", None, Some(1234.5)),
            ("1’234.5", Some(1234.5), None),
            ("1,5E+03", None, Some(1500.0)),
            ("(40)", Some(-40.0), Some(-40.0)),
            ("−４０", Some(-40.0), Some(-40.0)),
        ] {
            assert_eq!((parse(text, Point), parse(text, Comma)), (point, comma), "{text}");
        }
        for text in ["", "-", "NaN", "inf", "1e999", "1,2,3", "01.02.2024", "12 5", "--1", "e5"] {
            assert_eq!(parse_either(text), None, "{text}");
        }
    }
}
