//! A table's cells as text, in one allocation.

use crate::input::error::{Fault, InputError, Result, quoted};
use crate::input::limits;
use crate::input::notes::counted;

/// Stands between the cells of a row.
const BETWEEN: char = '\x1f';

/// The user's own header and cells, one row for each customer.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SourceRows {
    pub(in crate::input) header: Vec<String>,
    /// What the file calls a row: "row", "feature" or "record".
    pub(in crate::input) noun: &'static str,
    /// Whether the titles are the user's own.
    pub(in crate::input) has_header: bool,
    /// What stood between the cells, if they came from text.
    pub(in crate::input) separator: Option<u8>,
    /// The most cells in any row, without empty ones at its end.
    pub(in crate::input) width: usize,
    /// The columns in which the format itself stored a number with a fraction.
    fractions: Vec<bool>,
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
            has_header: true,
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
        self.written(index).chain(std::iter::repeat("")).take(self.header.len())
    }

    /// The number by which the user knows the row of customer `index`, counted from 1.
    pub fn number(&self, index: usize) -> u32 {
        self.rows[index].number
    }

    /// Where customer `index` is written, such as "row 12" or "feature 3".
    pub fn place(&self, index: usize) -> String {
        format!("{} {}", self.noun, self.number(index))
    }

    /// The cells of a row, as many as were written.
    pub(in crate::input) fn written(&self, index: usize) -> impl Iterator<Item = &str> + Clone {
        let Row { start, end, .. } = self.rows[index];
        // On text this short, a closure is faster than the searcher for a `char`.
        self.text[start as usize..end as usize].split([BETWEEN])
    }

    pub(in crate::input) fn cell(&self, index: usize, column: usize) -> &str {
        let Row { start, end, .. } = self.rows[index];
        let (mut start, bytes) = (start as usize, &self.text.as_bytes()[..end as usize]);
        let length_from =
            |start: usize| bytes[start..].iter().position(|&byte| byte == BETWEEN as u8);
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
        let mut width = 0;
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
                width = column + 1;
            }
        }
        if width == 0 {
            self.text.truncate(start);
        }
        let end = self.text.len();
        self.width = self.width.max(width);
        limits::COLUMNS.check(width)?;
        limits::FILE_BYTES.check(end)?;
        limits::ROWS.check(self.rows.len() + 1)?;
        limits::CELLS.check((self.rows.len() as u64 + 1) * self.width as u64)?;
        self.rows.push(Row { start: start as u32, end: end as u32, number });
        Ok(())
    }

    /// Records that `column` holds a stored number, written as `text`, whose point is a decimal one.
    pub(in crate::input) fn note_number(&mut self, column: usize, text: &str) {
        if text.contains('.') {
            self.fractions.resize(self.fractions.len().max(column + 1), false);
            self.fractions[column] = true;
        }
    }

    pub(super) fn stores_fractions(&self, column: usize) -> bool {
        self.fractions.get(column) == Some(&true)
    }

    /// The first few cells of `column` that are not empty.
    pub(super) fn sample(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        // A wide table is not searched to its end for each of its empty columns.
        let searched = self.len().min(20_000_000 / (self.width * self.width).max(1) + 100);
        let cells = (0..searched).map(move |row| self.cell(row, column));
        cells.filter(|cell| !cell.is_empty()).take(100)
    }

    /// Whether `column` numbers the given rows 0, 1, 2 or 1, 2, 3.
    pub(super) fn counts_up(
        &self,
        rows: impl Iterator<Item = usize> + Clone,
        column: usize,
    ) -> bool {
        let numbers = rows.filter_map(|row| self.cell(row, column).parse::<u32>().ok());
        numbers.clone().count() > 2
            && [0, 1].into_iter().any(|first| numbers.clone().zip(first..).all(|(a, b)| a == b))
    }

    /// Keeps the rows whose index passes `keep`.
    pub(in crate::input) fn retain(&mut self, mut keep: impl FnMut(usize) -> bool) {
        let mut indexes = 0..;
        self.rows.retain(|_| indexes.next().is_some_and(&mut keep));
    }
}

/// How messages refer to rows, columns and cells.
impl SourceRows {
    pub(in crate::input) fn places(&self, rows: &[usize]) -> String {
        let shown: Vec<String> =
            rows.iter().take(5).map(|&row| self.number(row).to_string()).collect();
        let (noun, shown) = (self.noun, shown.join(", "));
        match rows.len() {
            1 => format!("{noun} {shown}"),
            ..=5 => format!("{noun}s {shown}"),
            count => format!("{noun}s {shown} and {}", counted(count - 5, "other")),
        }
    }

    fn is_untitled(&self, column: usize) -> bool {
        self.header[column] == format!("column {}", column + 1)
    }

    pub(super) fn title(&self, column: usize) -> String {
        let title = &self.header[column];
        if self.is_untitled(column) { title.clone() } else { format!("column {}", quoted(title)) }
    }

    /// What a flag or key would call `column`.
    pub(super) fn key(&self, column: usize) -> String {
        let title = &self.header[column];
        let repeated = self.header.iter().filter(|other| *other == title).count() > 1;
        if repeated || self.is_untitled(column) { (column + 1).to_string() } else { title.clone() }
    }

    pub(super) fn place_of_cell(&self, row: usize, column: usize) -> String {
        format!("{}, {}", self.place(row), self.title(column))
    }

    pub(super) fn bad_cell(&self, row: usize, column: usize, complaint: &str) -> InputError {
        let text = match self.cell(row, column) {
            "" => "an empty cell".to_owned(),
            cell => quoted(cell),
        };
        Fault::Invalid.because(format!("{text} {complaint}")).at(self.place_of_cell(row, column))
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
            || c == '\0'
            || matches!(c, '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{feff}')
    })
}
