//! What reading tells the user: what it understood, and what looked wrong.

use std::path::PathBuf;

use super::error::printable;
use super::flags::Reading;

#[derive(Debug, Default)]
pub(super) struct Notes {
    pub understood: Vec<String>,
    pub warnings: Vec<String>,
    /// Every file opened.
    pub inputs: Vec<PathBuf>,
    /// The file that the next notes are about.
    pub file: String,
    /// What was chosen in reading that file, as the keys that would say so.
    pub chosen: Reading,
    /// Short findings about that file, which `sum_up` joins into one line.
    pub findings: Vec<String>,
}

impl Notes {
    pub fn say(&mut self, text: impl AsRef<str>) {
        self.understood.push(self.about_file(text.as_ref()));
    }

    pub fn found(&mut self, text: impl Into<String>) {
        self.findings.push(text.into());
    }

    /// Says the findings, as line `index` of what was understood.
    pub fn sum_up(&mut self, index: usize) {
        let line = self.about_file(&self.findings.join(", "));
        self.understood.insert(index, line);
        self.findings.clear();
    }

    pub fn warn(&mut self, text: impl AsRef<str>) {
        self.warnings.push(self.about_file(text.as_ref()));
    }

    fn about_file(&self, text: &str) -> String {
        printable(&if self.file.is_empty() {
            text.to_owned()
        } else {
            format!("{}: {text}", self.file)
        })
    }
}

/// `value` with commas between thousands, and no more digits than a reader wants.
pub(super) fn figure(value: f64) -> String {
    if value != 0.0 && !(1e-2..1e15).contains(&value.abs()) {
        return format!("{value:.3e}");
    }
    let text = format!("{:.3}", value.abs());
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let mut shown = String::from(if value < 0.0 { "-" } else { "" });
    for (index, digit) in whole.chars().enumerate() {
        if index > 0 && (whole.len() - index).is_multiple_of(3) {
            shown.push(',');
        }
        shown.push(digit);
    }
    match fraction.trim_end_matches('0') {
        "" => shown,
        fraction => format!("{shown}.{fraction}"),
    }
}

/// "1 row", "2 rows".
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", figure(count as f64), if count == 1 { "" } else { "s" })
}
