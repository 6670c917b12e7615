//! Headings and lines of text. Headings are bold, which the console strips in a pipe.

use anstyle::Style;
use unicode_width::UnicodeWidthStr;

pub(super) fn heading(text: &str) -> String {
    let bold = Style::new().bold();
    format!("{bold}{text}{bold:#}\n")
}

pub(super) fn line(text: &str) -> String {
    format!("  {text}\n")
}

/// Lines of up to 80 columns.
pub(super) fn paragraph(text: &str) -> String {
    let mut lines = vec![String::new()];
    for word in text.split(' ') {
        match lines.last_mut().filter(|last| last.is_empty() || last.width() + word.width() < 78) {
            Some(last) => last.extend([if last.is_empty() { "" } else { " " }, word]),
            None => lines.push(word.to_owned()),
        }
    }
    lines.iter().map(|text| line(text)).collect()
}
