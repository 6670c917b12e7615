//! Numbers and users' text, as every table, screen and report shows them.

/// `value` to six digits, or to the unit if it has more: `564.401`, `247,637,500`.
pub fn figure(value: f64) -> String {
    significant(value, 6)
}

/// `value` to `digits` digits, or to the unit if it has more, without trailing zeros.
pub fn significant(value: f64, digits: u32) -> String {
    let decimals = decimals_for(value, digits);
    if is_extreme(value) {
        return format!("{value:.*e}", digits.min(4) as usize - 1);
    }
    let text = fixed(value, decimals);
    if decimals == 0 { text } else { text.trim_end_matches('0').trim_end_matches('.').to_owned() }
}

/// Whether `value` has too many zeros to be read without an exponent.
fn is_extreme(value: f64) -> bool {
    value != 0.0 && !(1e-5..1e16).contains(&value.abs())
}

/// The decimals that show `digits` digits of `value`.
pub fn decimals_for(value: f64, digits: u32) -> usize {
    if value == 0.0 || !value.is_finite() {
        return 0;
    }
    (f64::from(digits) - 1.0 - libm::floor(libm::log10(value.abs()))).max(0.0) as usize
}

/// `value` with exactly `decimals` decimals, and commas between thousands.
pub fn fixed(value: f64, decimals: usize) -> String {
    let text = format!("{:.decimals$}", value.abs());
    let whole = text.find(|character: char| !character.is_ascii_digit()).unwrap_or(text.len());
    let negative = value < 0.0 && text.bytes().any(|digit| !b"0.".contains(&digit));
    let mut shown = String::from(if negative { "-" } else { "" });
    for (index, character) in text.char_indices() {
        if index > 0 && index < whole && (whole - index).is_multiple_of(3) {
            shown.push(',');
        }
        shown.push(character);
    }
    shown
}

/// Formats a column of figures with the same decimals, so that its largest has `digits` digits.
pub fn aligned(column: impl IntoIterator<Item = f64>, digits: u32) -> impl Fn(f64) -> String {
    let (largest, whole) = column.into_iter().fold((0.0f64, true), |(largest, whole), value| {
        (largest.max(value.abs()), whole && value.fract() == 0.0)
    });
    let decimals = if whole || is_extreme(largest) { 0 } else { decimals_for(largest, digits) };
    move |value| {
        if is_extreme(largest) && value != 0.0 {
            format!("{value:.3e}")
        } else {
            fixed(value, decimals)
        }
    }
}

/// `value` in about six characters: `564.4`, `12.35k`, `247.6M`.
pub fn short(value: f64) -> String {
    let scales = [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
    match scales.into_iter().find(|(scale, _)| value.abs() >= scale * 0.999_95) {
        _ if value.abs() >= 1e15 => format!("{value:.1e}"),
        Some((scale, suffix)) => format!("{}{suffix}", significant(value / scale, 4)),
        None => significant(value, 4),
    }
}

/// A share of 1 as `12.3%`. It shows 0% only for none, and 100% only for all.
pub fn share(share: f64) -> String {
    match share {
        0.0 => "0%".into(),
        _ if share > 0.0 && share < 0.0005 => "<0.1%".into(),
        _ if (share - 1.0).abs() < 1e-12 => "100%".into(),
        _ if (0.9995..1.0).contains(&share) => ">99.9%".into(),
        _ => format!("{}%", fixed(100.0 * share, 1)),
    }
}

/// A difference in percent, with its sign: `+0.38%`.
pub fn signed_percent(percent: f64) -> String {
    let text = fixed(percent, 2);
    format!("{}{text}%", if text.starts_with('-') { "" } else { "+" })
}

/// `1 terminal`, `1,200 terminals`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", fixed(count as f64, 0), if count == 1 { "" } else { "s" })
}

/// A distance to three digits, with its unit if that has a name.
pub fn distance(value: f64, unit: Option<&str>) -> String {
    with_unit(significant(value, 3), unit)
}

pub fn with_unit(figure: String, unit: Option<&str>) -> String {
    match unit {
        Some(unit) => format!("{figure} {}", printable(unit)),
        None => figure,
    }
}

/// The first few of `count` things: `a, b, c and 4 more`.
pub fn some_of(things: impl Iterator<Item = String>, count: usize) -> String {
    let mut shown: Vec<String> = things.take(if count == 4 { 4 } else { 3 }).collect();
    if count > shown.len() {
        shown.push(format!("{} more", fixed((count - shown.len()) as f64, 0)));
    }
    match shown.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => shown.concat(),
    }
}

/// 1, 2 or 5 times a power of ten.
#[derive(Clone, Copy)]
pub struct RoundNumber {
    digit: u32,
    exponent: f64,
}

impl RoundNumber {
    /// The greatest that is at most `value`, if that is positive.
    pub fn up_to(value: f64) -> Option<Self> {
        let exponent = libm::floor(libm::log10(value));
        let mut choices = [5, 2, 1].into_iter().map(|digit| Self { digit, exponent });
        choices.find(|round| exponent.is_finite() && (round.digit == 1 || round.times(1) <= value))
    }

    /// A multiple of it that prints without a tail: 0.3, and not 0.30000000000000004.
    pub fn times(self, multiple: u32) -> f64 {
        let (digits, power) = (f64::from(self.digit * multiple), libm::exp10(self.exponent.abs()));
        if self.exponent < 0.0 { digits / power } else { digits * power }
    }
}

/// `text` without the characters that would act on a terminal, turn the rest of a line round, or
/// break an XML file.
pub fn printable(text: &str) -> String {
    let acts = |character: char| {
        character.is_control()
            || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
            || matches!(character, '\u{fffe}' | '\u{ffff}')
    };
    text.replace(acts, " ")
}

/// What a message calls a place.
pub fn name_or_place(name: Option<&str>, place: [f64; 2]) -> String {
    let [x, y] = place.map(|part| significant(part, 7).replace(',', ""));
    name.map_or_else(|| format!("({x}, {y})"), printable)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_keep_what_a_reader_wants() {
        let shown = [0.0, 564.400_91, 247_637_500.4, -1234.5, 0.001_25, 3e-9, 2.5e20].map(figure);
        let wanted = ["0", "564.401", "247,637,500", "-1,234.5", "0.00125", "3.000e-9", "2.500e20"];
        assert_eq!(shown, wanted);
        assert_eq!(
            [564.44, 12_345.6, 999_999.0, 2e17].map(short),
            ["564.4", "12.35k", "1M", "2.0e17"]
        );
        assert_eq!([1.5, 120.0].map(aligned([1.5, 120.0], 4)), ["1.5", "120.0"]);
    }

    #[test]
    fn rounding_hides_neither_a_remainder_nor_a_sign() {
        assert_eq!(
            [0.0, 1e-6, 0.5, 0.9999, 1.0].map(share),
            ["0%", "<0.1%", "50.0%", ">99.9%", "100%"]
        );
        assert_eq!([0.381, -0.001, -2.0].map(signed_percent), ["+0.38%", "+0.00%", "-2.00%"]);
    }

    #[test]
    fn control_characters_become_spaces() {
        assert_eq!(printable("a\x1b[2J\u{9b}b\u{202e}é"), "a [2J b é");
    }
}
