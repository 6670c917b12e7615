//! What reading tells the user: what it understood, and what looked wrong.

use std::collections::BTreeSet;
use std::path::PathBuf;

use catchment_geo::Position;
use catchment_study::wording::{printable, significant};

use super::data_frame::DataFrames;
use super::options::Reading;

pub(crate) use catchment_study::wording::counted;
#[derive(Debug, Default)]
pub(crate) struct Notes {
    pub understood: Vec<String>,
    pub warnings: Vec<String>,
    /// Every file opened.
    pub inputs: Vec<PathBuf>,
    /// The file that the next notes are about.
    pub file: String,
    /// What was chosen in reading that file, as the keys that would say so.
    pub chosen: Reading,
    /// The other sheets or layers of that file.
    pub other_tables: Vec<String>,
    /// Short findings about that file, which `summarise` joins into one line.
    pub findings: Vec<String>,
    /// Where a customer lies, if in degrees. Sites that name no country are first sought in its own.
    pub customer: Option<Position>,
    /// What is opened in place of the files that have their names.
    pub frames: DataFrames,
    /// The file and the index of every column that has been put to use.
    pub columns_used: BTreeSet<(String, usize)>,
}

impl Notes {
    pub fn new(frames: &DataFrames) -> Self {
        Self { frames: frames.clone(), ..Self::default() }
    }

    pub fn say(&mut self, text: impl AsRef<str>) {
        self.understood.push(self.about_file(text.as_ref()));
    }

    /// Says which column gives a term. Those of one file share a line.
    pub fn term(&mut self, name: &str, title: &str) {
        let (text, start) = (format!("`{name}` in {title}"), self.about_file("`"));
        match self.understood.last_mut().filter(|line| line.starts_with(&start)) {
            Some(line) => *line += &format!(", {}", printable(&text)),
            None => self.say(text),
        }
    }

    /// Records that a column of the file is put to use, so that `unused` does not name it.
    pub fn used(&mut self, column: usize) {
        self.columns_used.insert((self.file.clone(), column));
    }

    pub fn is_used(&self, column: usize) -> bool {
        self.columns_used.contains(&(self.file.clone(), column))
    }

    pub fn found(&mut self, text: impl Into<String>) {
        self.findings.push(text.into());
    }

    /// Says the findings, as line `index` of what was understood.
    pub fn summarise(&mut self, index: usize) {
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

/// `value` with enough digits to check a total against the user's own.
pub(crate) fn figure(value: f64) -> String {
    significant(value, 9)
}
