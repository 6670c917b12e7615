//! Keeps a spreadsheet from running text as a formula, in a way that can be undone.
//!
//! A spreadsheet set to another separator ignores the quotes of CSV, so a cell may begin after any
//! semicolon, tab or line break. An apostrophe is put at each such place that starts a formula.

use std::borrow::Cow;

const CELL_ENDS: [char; 4] = [';', '\t', '\n', '\r'];

/// `text` with an apostrophe before each part that would be taken for a formula.
pub(crate) fn escape(text: &str) -> Cow<'_, str> {
    rewrite(text, |part, out| out.extend(["'", part]))
}

/// Undoes [`escape`].
pub(crate) fn unescape(text: &str) -> Cow<'_, str> {
    rewrite(text, |part, out| out.push_str(part.strip_prefix('\'').unwrap_or(part)))
}

fn rewrite(text: &str, change: impl Fn(&str, &mut String)) -> Cow<'_, str> {
    let is_formula = |part: &str| starts_formula(part, part.len() == text.len());
    let parts = text.split_inclusive(CELL_ENDS);
    if !parts.clone().any(is_formula) {
        return text.into();
    }
    let mut out = String::with_capacity(text.len() + 1);
    parts.for_each(
        |part| if is_formula(part) { change(part, &mut out) } else { out.push_str(part) },
    );
    out.into()
}

/// Apostrophes are passed over, so that the user's own are told from those that were added.
/// A signed number is harmless only as a `whole` cell: a part runs on into the cells after it.
fn starts_formula(part: &str, whole: bool) -> bool {
    let is_number = |digits: &str| {
        let plain = digits.replace([',', '.', ' ', '°', '\'', '"', '′', '″'], "");
        plain.starts_with(|first: char| first.is_ascii_digit()) && plain.parse::<f64>().is_ok()
    };
    let start = part.trim_start_matches(|c: char| c.is_whitespace() || c == '\'' || c == '"');
    let signed = start.strip_prefix(['+', '-']);
    start.starts_with(['=', '@'])
        || signed.is_some_and(|rest| !whole || !(rest.is_empty() || is_number(rest)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_escaped_and_numbers_are_not() {
        for formula in ["=1+1", " =A1", "@SUM(A1)", "+cmd|x", "-2+3", "-inf", "-Nord", "'=Est"] {
            assert_eq!(escape(formula), format!("'{formula}"));
        }
        for plain in ["-87.6", "-4,49", "+33 1 23", "-1e-3", "-4°29'", "-", "a=b", "'s", "a;b", ""]
        {
            assert_eq!(escape(plain), plain);
        }
        assert_eq!(escape("a;=1;\"-2\n@x\t=y"), "a;'=1;'\"-2\n'@x\t'=y");
    }

    #[test]
    fn every_short_text_is_read_back() {
        let letters = ['=', '-', '\'', ';', ' ', '1', 'a'];
        for code in 0..letters.len().pow(5) {
            let text: String = (0..5)
                .map(|place| letters[code / letters.len().pow(place) % letters.len()])
                .collect();
            assert_eq!(unescape(&escape(&text)), text);
        }
    }
}
