//! Headings and lines of text. Headings are bold, which the console strips in a pipe.

use anstyle::Style;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

pub(super) fn heading(text: &str) -> String {
    let bold = Style::new().bold();
    format!("{bold}{text}{bold:#}\n")
}

pub(super) fn line(text: &str) -> String {
    format!("  {text}\n")
}

/// Lines of up to 80 columns.
pub(super) fn paragraph(text: &str) -> String {
    wrap(text, 78).iter().map(|text| line(text)).collect()
}

/// `text` broken between words into lines of at most `width` columns.
pub fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines = vec![String::new()];
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.is_empty() => line.push_str(word),
            Some(line) if line.width() + 1 + word.width() <= width => line.extend([" ", word]),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// `text` in at most `width` columns, with an ellipsis if it is longer.
pub fn cut(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    let mut used = 1;
    let fits = |letter: &char| {
        used += letter.width().unwrap_or(0);
        used <= width
    };
    text.chars().take_while(fits).chain((width > 0).then_some('…')).collect()
}
