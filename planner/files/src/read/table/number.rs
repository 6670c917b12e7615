//! Numbers as people write them: either decimal mark, groups of thousands, and a unit beside them.

use super::SourceRows;
use crate::read::error::{Fault, Result, quoted};
use crate::read::flags::Decimal;
use crate::read::flags::Decimal::{Comma, Point};
use crate::read::notes::{Notes, figure};

const CURRENCY_SIGNS: [char; 8] = ['$', '€', '£', '¥', '₹', '₩', '₽', '￥'];

/// The finite number in `text`, if `mark` is its decimal mark.
pub(super) fn parse(text: &str, mark: Decimal) -> Option<f64> {
    short(text, if mark == Point { b'.' } else { b',' })
        .or_else(|| respelt(text, mark)?.parse().ok().filter(|value: &f64| value.is_finite()))
}

/// The usual cell, quickly. Fifteen digits and their power of ten are exact as floats, so one
/// division rounds just as `str::parse` does.
#[inline]
pub(super) fn short(text: &str, mark: u8) -> Option<f64> {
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
pub(super) fn parse_either(text: &str) -> Option<f64> {
    parse(text, Point).or_else(|| parse(text, Comma))
}

/// The ASCII character that a word processor or an East Asian keyboard replaced with `c`.
pub(super) fn ascii_twin(c: char) -> char {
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
fn respelt(text: &str, mark: Decimal) -> Option<String> {
    if text.len() > 400 {
        return None;
    }
    let text: String = text.chars().map(ascii_twin).collect();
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
pub(super) fn split_unit(cell: &str) -> (&str, &str) {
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

/// The one decimal mark under which `cell` is a number.
fn evidence(cell: &str) -> Option<Decimal> {
    let number = cell.contains(['.', ',']).then(|| split_unit(cell).0)?;
    match (parse(number, Point), parse(number, Comma)) {
        (Some(_), None) => Some(Point),
        (None, Some(_)) => Some(Comma),
        _ => None,
    }
}

/// One column of numbers. Its decimal mark is settled at the first cell that depends on it.
pub(super) struct Numbers<'a> {
    rows: &'a SourceRows,
    column: usize,
    /// The columns of coordinates, which show the file's habit when this column does not.
    neighbours: &'a [usize],
    mark: Option<Decimal>,
}

impl<'a> Numbers<'a> {
    pub fn new(
        rows: &'a SourceRows,
        column: usize,
        neighbours: &'a [usize],
        told: Option<Decimal>,
    ) -> Self {
        let mark = if rows.stores_fractions(column) { Some(Point) } else { told };
        Self { rows, column, neighbours, mark }
    }

    pub fn read(&mut self, text: &str, notes: &mut Notes) -> Result<Option<f64>> {
        if self.mark.is_none() && text.bytes().any(|byte| !byte.is_ascii_digit()) {
            self.mark = Some(self.settle(notes)?);
        }
        Ok(parse(text, self.mark.unwrap_or(Point)))
    }

    /// Why `read` found no number in `text`.
    pub fn complaint(&self, text: &str) -> &'static str {
        match (parse_either(text), self.mark) {
            (None, _) => "is not a number; correct it",
            (_, Some(Comma)) => "does not have this column's decimal comma; write them all alike",
            _ => "does not have this column's decimal point; write them all alike",
        }
    }

    fn settle(&self, notes: &mut Notes) -> Result<Decimal> {
        let cells = (0..self.rows.len()).map(|row| self.rows.cell(row, self.column));
        if let Some(mark) = cells.clone().find_map(evidence) {
            return Ok(mark);
        }
        let numbers = cells.map(|cell| split_unit(cell).0);
        let two_ways = |text: &str| text.contains(['.', ',']) && parse(text, Point).is_some();
        let Some((row, text)) = numbers.clone().enumerate().find(|(_, text)| two_ways(text)) else {
            return Ok(Point);
        };
        let (as_decimal, as_group) =
            if text.contains('.') { (Point, Comma) } else { (Comma, Point) };
        let value = |mark| figure(parse(text, mark).unwrap_or_default()).replace(',', "");
        let usual = (as_decimal == Point && self.rows.separator != Some(b';')).then_some(Point);
        let mut beside = self.neighbours.iter().flat_map(|&column| self.rows.sample(column));
        let mark = match (beside.find_map(evidence).or(usual), looks_grouped(numbers)) {
            (Some(mark), grouped) if mark == as_group || !grouped => mark,
            (None, true) => as_group,
            _ => {
                return Err(Fault::Ambiguous
                    .because(format!(
                        "{} may be {} or {}; name the decimal mark with --decimal point or \
                         --decimal comma (key `decimal`)",
                        quoted(text),
                        value(as_group),
                        value(as_decimal)
                    ))
                    .at(self.rows.place_of_cell(row, self.column)));
            }
        };
        let title = self.rows.title(self.column);
        notes.say(format!("in {title}, {} is {} (--decimal)", quoted(text), value(mark)));
        Ok(mark)
    }
}

/// 950 beside 1.200: a program that pads its decimals would have written 950.000.
fn looks_grouped<'a>(mut numbers: impl Iterator<Item = &'a str> + Clone) -> bool {
    let unmarked = numbers.clone().filter_map(|text| text.parse::<u64>().ok()).max();
    unmarked.is_some_and(|greatest| (1..1000).contains(&greatest))
        && numbers.any(|text| text.contains(['.', ',']) && text.ends_with('0'))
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
