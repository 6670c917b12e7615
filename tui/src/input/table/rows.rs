//! A table's cells as text, in one allocation.

use crate::input::error::Result;
use crate::input::limits;

/// Stands between the cells of a row.
const BETWEEN: char = '\x1f';

/// The user's own header and cells, one row for each customer.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SourceRows {
    pub(in crate::input) header: Vec<String>,
    /// What the file calls a row: "row", "feature" or "record".
    pub(in crate::input) noun: &'static str,
    /// The most cells in any row.
    pub(in crate::input) width: usize,
    text: String,
    rows: Vec<Row>,
}

/// `limits::FILE_BYTES` keeps offsets within `u32`.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Row {
    start: u32,
    end: u32,
    number: u32,
}

impl SourceRows {
    pub(in crate::input) fn new(noun: &'static str, expected_bytes: usize) -> Self {
        Self {
            noun,
            text: String::with_capacity(expected_bytes),
            ..Self::default()
        }
    }

    pub fn header(&self) -> &[String] {
        &self.header
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// The cells of customer `index`, as many as the header has.
    pub fn cells(&self, index: usize) -> impl Iterator<Item = &str> {
        self.written(index)
            .chain(std::iter::repeat(""))
            .take(self.header.len())
    }

    /// The number by which the user knows the row of customer `index`, counted from 1.
    pub fn number(&self, index: usize) -> u32 {
        self.rows[index].number
    }

    /// Where customer `index` is written, such as "row 12" or "feature 3".
    pub fn place(&self, index: usize) -> String {
        format!("{} {}", self.noun, self.number(index))
    }

    /// The cells of a row, up to its last that is not empty.
    pub(in crate::input) fn written(&self, index: usize) -> impl Iterator<Item = &str> + Clone {
        let Row { start, end, .. } = self.rows[index];
        // On text this short, a closure is faster than the searcher for a `char`.
        self.text[start as usize..end as usize].split([BETWEEN])
    }

    pub(in crate::input) fn cell(&self, index: usize, column: usize) -> &str {
        let Row { start, end, .. } = self.rows[index];
        let (mut start, bytes) = (start as usize, &self.text.as_bytes()[..end as usize]);
        let length_from = |start: usize| {
            bytes[start..]
                .iter()
                .position(|&byte| byte == BETWEEN as u8)
        };
        for _ in 0..column {
            let Some(length) = length_from(start) else {
                return "";
            };
            start += length + 1;
        }
        &self.text[start..length_from(start).map_or(bytes.len(), |length| start + length)]
    }

    pub(in crate::input) fn is_blank(&self, index: usize) -> bool {
        self.rows[index].start == self.rows[index].end
    }

    /// Adds a row, with its cells trimmed.
    pub(in crate::input) fn push<T: AsRef<str>>(
        &mut self,
        number: u32,
        cells: impl IntoIterator<Item = T>,
    ) -> Result<()> {
        let start = self.text.len();
        let (mut end, mut width) = (start, 0);
        for (column, cell) in cells.into_iter().enumerate() {
            let cell = trimmed(cell.as_ref());
            if column > 0 {
                self.text.push(BETWEEN);
            }
            if cell.bytes().any(|byte| byte == BETWEEN as u8) {
                self.text.push_str(&cell.replace(BETWEEN, " "));
            } else {
                self.text.push_str(cell);
            }
            if !cell.is_empty() {
                (end, width) = (self.text.len(), column + 1);
            }
        }
        self.text.truncate(end);
        self.width = self.width.max(width);
        limits::COLUMNS.check(width)?;
        limits::FILE_BYTES.check(end)?;
        limits::ROWS.check(self.rows.len() + 1)?;
        self.rows.push(Row {
            start: start as u32,
            end: end as u32,
            number,
        });
        Ok(())
    }

    /// Keeps the rows whose index passes `keep`.
    pub(in crate::input) fn retain(&mut self, mut keep: impl FnMut(usize) -> bool) {
        let mut indexes = 0..;
        self.rows.retain(|_| indexes.next().is_some_and(&mut keep));
    }
}

/// `cell` without the spaces and invisible marks that copying and pasting leaves around it.
fn trimmed(cell: &str) -> &str {
    let plain = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
    if plain(cell.as_bytes().first()) && plain(cell.as_bytes().last()) {
        return cell;
    }
    cell.trim_matches(|c: char| {
        c.is_whitespace()
            || matches!(c, '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{feff}')
    })
}
