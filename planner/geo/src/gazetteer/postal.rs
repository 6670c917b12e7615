//! The postal codes of one country.

use super::found::{Doubt, Precision};
use crate::Position;
use crate::archive::Columns;

/// A code is a number of this many digits in base 37, where 0 pads its end. So codes that begin
/// alike are neighbours.
const PLACES: u32 = 12;

/// The data of these countries has one code for each town, the first of the town's range.
const BY_RANGE: [&str; 3] = ["BR", "CL", "CN"];

pub(super) struct Codes {
    country: &'static str,
    /// In order.
    codes: Vec<u64>,
    positions: Vec<Position>,
    /// The digits in a code, if codes have no letters.
    width: Option<usize>,
}

pub(super) struct Hit {
    pub at: Position,
    pub precision: Precision,
    pub doubt: Option<Doubt>,
    /// The share of the country's codes that it stands for.
    pub share: f64,
    pub code: String,
}

/// How a column writes its codes.
#[derive(Clone, Copy)]
pub(super) enum Written {
    /// Perhaps as numbers, without their first zeros. The longest has this many digits.
    InColumn { longest: usize },
    /// Among other numbers, so that only a whole code counts.
    InAddress,
}

fn number(code: &str) -> u64 {
    let digits = code.chars().map(|digit| digit.to_digit(36).map_or(0, |value| value + 1));
    let padded = digits.chain(std::iter::repeat(0)).take(PLACES as usize);
    padded.fold(0, |number, digit| number * 37 + u64::from(digit))
}

/// The runs of letters and digits in a code, in capitals, without `.0` or a French `CEDEX`.
pub(super) fn groups(typed: &str) -> Vec<String> {
    let plain = deunicode::deunicode(typed.trim_start_matches('〒')).to_uppercase();
    let groups = plain.trim_end_matches(".0").split(|letter: char| !letter.is_ascii_alphanumeric());
    let groups = groups.filter(|group| !group.is_empty()).take_while(|&group| group != "CEDEX");
    groups.map(str::to_owned).collect()
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

impl Codes {
    pub fn unpack(country: &'static str) -> Self {
        let columns = Columns::of(&format!("postal/{country}"));
        let (positions, mut lengths) = (Vec::from_iter(columns.positions()), columns.numbers());
        let (values, texts) = (columns.sums(), columns.text());
        let numeric = values.zip(lengths.clone()).map(|(value, length)| {
            let digit = |place: i64| (value / 10_i64.pow(place as u32) % 10 + 1) as u64;
            let digits = (0..length).rev().fold(0, |number, place| number * 37 + digit(place));
            digits * 37_u64.pow(PLACES - length as u32)
        });
        let codes = numeric.chain(texts.lines().map(number)).collect();
        let middle = texts.lines().nth(positions.len() / 2).filter(|code| is_digits(code));
        let width = lengths.nth(positions.len() / 2).map(|length| length as usize);
        Self { country, codes, positions, width: width.or(middle.map(str::len)) }
    }

    pub fn has_letters(&self) -> bool {
        self.width.is_none()
    }

    pub fn find(&self, typed: &str, written: Written) -> Option<Hit> {
        let groups = groups(typed);
        match self.width {
            _ if groups.is_empty() || groups.concat().len() > PLACES as usize => None,
            Some(width) => self.of_digits(&groups, width, written),
            None => self.of_letters(&groups),
        }
    }

    fn exact(&self, code: &str, precision: Precision) -> Option<Hit> {
        let index = self.codes.binary_search(&number(code)).ok()?;
        Some(self.hit(index..index + 1, code, precision))
    }

    fn hit(&self, range: std::ops::Range<usize>, code: &str, precision: Precision) -> Hit {
        let median = |axis: usize| {
            let mut all: Vec<f64> =
                self.positions[range.clone()].iter().map(|at| at[axis]).collect();
            *all.select_nth_unstable_by(range.len() / 2, f64::total_cmp).1
        };
        let share = range.len() as f64 / self.codes.len() as f64;
        Hit { at: [0, 1].map(median), precision, doubt: None, share, code: code.to_owned() }
    }

    /// The codes that begin with `prefix`, if any do.
    fn beginning(&self, prefix: &str) -> Option<std::ops::Range<usize>> {
        let (least, span) = (number(prefix), 37_u64.pow(PLACES - prefix.len() as u32));
        let [from, to] = [least, least + span].map(|end| self.codes.partition_point(|&c| c < end));
        (from < to).then_some(from..to)
    }

    /// The data has only the first part of British, Canadian, Irish and Maltese codes.
    fn of_letters(&self, groups: &[String]) -> Option<Hit> {
        let whole = groups.concat();
        let (first, is_british) =
            (groups[0].as_str(), matches!(self.country, "GB" | "GG" | "IM" | "JE"));
        let is_inward = |end: &str| is_digits(&end[..1]) && !end[1..].contains(char::is_numeric);
        let district = match (self.country, whole.len()) {
            ("CA", 3 | 6) | ("IE", 3 | 7) | ("MT", 3 | 7) => &whole[..3],
            (_, length @ 5..=7) if is_british && is_inward(&whole[length - 3..]) => {
                &whole[..length - 3]
            }
            _ if is_british && whole.len() <= first.len() + 1 => first,
            _ => return self.exact(&whole, Precision::PostalCode),
        };
        // Parts of London's districts have a letter more: `EC1A`.
        let is_london = ["E1", "EC", "N1", "NW1", "SE1", "SW1", "W1", "WC"]
            .iter()
            .any(|it| district.starts_with(it));
        let wider = district.trim_end_matches(char::is_alphabetic);
        let wider =
            || self.exact(wider, Precision::PostalDistrict).filter(|_| is_british && is_london);
        self.exact(district, Precision::PostalDistrict).or_else(wider)
    }

    /// The digits of a code, without a country's prefix and what the data leaves out.
    fn digits(&self, groups: &[String]) -> Option<String> {
        let has_prefix =
            groups.len() > 1 && groups[0].len() <= 3 && !groups[0].contains(char::is_numeric);
        let groups = &groups[usize::from(has_prefix)..];
        let whole = groups.concat();
        let whole = whole.strip_prefix(self.country).unwrap_or(&whole);
        let digits = match (self.country, whole.len()) {
            ("US", _) if groups.len() == 2 && groups[1].len() == 4 => groups[0].clone(),
            ("US", length @ 8..=9) => format!("{:0>5}", &whole[..length - 4]),
            ("NL", 6) if !whole[4..].contains(char::is_numeric) => whole[..4].to_owned(),
            ("AR", 5 | 8) if !is_digits(&whole[..1]) => whole[1..5].to_owned(),
            // A Makani number is an easting and a northing in metres; the data has kilometres.
            ("AE", 10) => format!("{}{}", &whole[..2], &whole[5..7]),
            ("AE", _) => return None,
            _ => whole.to_owned(),
        };
        is_digits(&digits).then_some(digits)
    }

    fn of_digits(&self, groups: &[String], width: usize, written: Written) -> Option<Hit> {
        let digits = self.digits(groups).filter(|digits| digits.len() <= width)?;
        let district = |prefix: &str| {
            Some(self.hit(self.beginning(prefix)?, prefix, Precision::PostalDistrict))
        };
        let code = match written {
            Written::InAddress if digits.len() < width => return None,
            // No code in the column is nearly whole, so they are areas, such as three-digit ZIP codes.
            Written::InColumn { longest } if longest + 2 <= width && digits.len() < width => {
                return district(&format!("{digits:0>longest$}"));
            }
            _ => format!("{digits:0>width$}"),
        };
        self.exact(&code, Precision::PostalCode).or_else(|| self.nearest(&code))
    }

    /// The last code before `code`, among those that share the most of its beginning.
    fn nearest(&self, code: &str) -> Option<Hit> {
        let by_range = BY_RANGE.contains(&self.country);
        let is_filler = code.bytes().all(|digit| digit == code.as_bytes()[0]);
        let least = if self.country == "BR" { 1 } else { (code.len() / 2 + 1).min(3) };
        let before = self.codes.partition_point(|&known| known < number(code)).saturating_sub(1);
        let ranges = (least..code.len()).rev().filter_map(|shared| self.beginning(&code[..shared]));
        let range =
            ranges.filter(|range| !by_range || range.contains(&before)).find(|_| !is_filler)?;
        let index = before.max(range.start);
        let hit = self.hit(index..index + 1, code, Precision::PostalDistrict);
        // Most strings of digits have a neighbour, so having one says little for the country.
        let (doubt, odds) = if by_range { (None, 1e-2) } else { (Some(Doubt::UnknownCode), 1e-3) };
        Some(Hit { doubt, share: odds * hit.share, ..hit })
    }
}
