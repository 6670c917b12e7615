//! Headings and lines of text. Headings are bold, which the console strips in a pipe.

use anstyle::Style;

pub(super) fn heading(text: &str) -> String {
    let bold = Style::new().bold();
    format!("{bold}{text}{bold:#}\n")
}

pub(super) fn line(text: &str) -> String {
    format!("  {text}\n")
}
