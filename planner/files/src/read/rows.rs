//! A table's cells as text, in one allocation.

use super::error::{InputError, Result, quoted};
use super::limits;
use super::markup::{Markup, UNCALCULATED};
use super::notes::counted;

/// The user's own header and cells, one row for each customer.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SourceRows {
    pub(crate) header: Vec<String>,
    /// What the file calls a row: "row", "feature" or "record".
    pub(crate) noun: &'static str,
    /// Whether the titles are the user's own.
    pub(crate) has_header: bool,
    /// What stood between the cells, if they came from text.
    pub(crate) separator: Option<u8>,
    /// The most cells in any row, without empty ones at its end.
    pub(crate) width: usize,
    /// The columns in which the format itself stored a number with a fraction.
    pub(crate) fractions: Vec<bool>,
    pub(crate) markup: Box<Markup>,
    /// The most that `bytes` may reach.
    budget: u64,
    /// Every cell, with nothing between them.
    text: String,
    /// Cell `i` runs from `edges[i]` to `edges[i + 1]`. The limits keep these within `u32`.
    edges: Vec<u32>,
    rows: Vec<Row>,
    lookup: Option<Box<Lookup>>,
}

/// What became of rows that were looked up in the gazetteer.
#[derive(Clone, Debug, PartialEq)]
struct Lookup {
    /// For each row that was placed: what its position is the centre of, and any doubt.
    matches: Vec<[&'static str; 2]>,
    unplaced: Vec<Row>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Row {
    first_cell: u32,
    /// None at all if the row is blank.
    cell_count: u32,
    number: u32,
}

impl SourceRows {
    /// An empty table, for a file of `source_bytes`.
    pub(crate) fn new(noun: &'static str, source_bytes: usize) -> Self {
        let budget = source_bytes as u64 + limits::TABLE_GROWTH.most;
        Self { noun, has_header: true, budget, edges: vec![0], ..Self::default() }
    }

    /// An empty table for delimited text, which the other limits bound.
    pub(crate) fn for_text(bytes: usize, separator: u8) -> Self {
        let (text, separator) = (String::with_capacity(bytes), Some(separator));
        Self { text, separator, budget: u64::MAX, ..Self::new("row", 0) }
    }

    /// The memory that its cells take.
    pub(crate) fn bytes(&self) -> usize {
        self.text.len() + 4 * self.edges.len() + size_of::<Row>() * self.rows.len()
    }

    /// Makes the header the first row, as it would be in a spreadsheet.
    pub(crate) fn header_to_row(&mut self) -> Result<()> {
        let header = std::mem::take(&mut self.header);
        self.push(0, header)?;
        self.rows.rotate_right(1);
        Ok(())
    }

    pub fn header(&self) -> &[String] {
        &self.header
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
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
    pub(crate) fn written(&self, index: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.rows[index].cell_count as usize).map(move |column| self.cell(index, column))
    }

    /// The cells of a row that are not empty.
    pub(crate) fn filled(&self, index: usize) -> impl Iterator<Item = &str> + Clone {
        self.written(index).filter(|cell| !cell.is_empty())
    }

    /// The cell of each row in `column`.
    pub(crate) fn column(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(move |row| self.cell(row, column))
    }

    /// One cell, trimmed.
    #[inline]
    pub(crate) fn cell(&self, index: usize, column: usize) -> &str {
        let Row { first_cell, cell_count, .. } = self.rows[index];
        if column < cell_count as usize { self.stored(first_cell as usize + column) } else { "" }
    }

    #[inline]
    fn stored(&self, cell: usize) -> &str {
        trimmed(&self.text[self.edges[cell] as usize..self.edges[cell + 1] as usize])
    }

    pub(crate) fn cell_count(&self, index: usize) -> usize {
        self.rows[index].cell_count as usize
    }

    pub(crate) fn is_blank(&self, index: usize) -> bool {
        self.rows[index].cell_count == 0
    }

    pub(crate) fn push<T: AsRef<str>>(
        &mut self,
        number: u32,
        cells: impl IntoIterator<Item = T>,
    ) -> Result<()> {
        let first_cell = self.edges.len() - 1;
        for cell in cells {
            limits::FILE_BYTES.check(self.text.len() + cell.as_ref().len())?;
            if (self.bytes() + cell.as_ref().len()) as u64 > self.budget {
                return limits::TABLE_GROWTH.refuse();
            }
            self.text.push_str(cell.as_ref());
            self.edges.push(self.text.len() as u32);
        }
        self.close_row(number, first_cell)
    }

    /// The same as `push`, in one copy.
    pub(crate) fn push_record(&mut self, number: u32, record: &csv::StringRecord) -> Result<()> {
        let (first_cell, start) = (self.edges.len() - 1, self.text.len());
        limits::FILE_BYTES.check(start + record.as_slice().len())?;
        self.text.push_str(record.as_slice());
        let ends = (0..record.len()).map(|cell| record.range(cell).map_or(0, |range| range.end));
        self.edges.extend(ends.map(|end| (start + end) as u32));
        self.close_row(number, first_cell)
    }

    fn close_row(&mut self, number: u32, first_cell: usize) -> Result<()> {
        let mut cells = first_cell..self.edges.len() - 1;
        let (count, last) = (cells.len(), cells.rposition(|cell| !self.stored(cell).is_empty()));
        self.width = self.width.max(last.map_or(0, |last| last + 1));
        limits::MATRIX_COLUMNS.check(self.width)?;
        limits::CELLS.check(self.edges.len() - 1)?;
        limits::ROWS.check(self.rows.len() + 1)?;
        let cell_count = last.map_or(0, |_| count as u32);
        self.rows.push(Row { first_cell: first_cell as u32, cell_count, number });
        Ok(())
    }

    /// Records that `column` holds a stored number, written as `text`, whose point is a decimal one.
    pub(crate) fn note_number(&mut self, column: usize, text: &str) {
        if text.contains('.') {
            self.fractions.resize(self.fractions.len().max(column + 1), false);
            self.fractions[column] = true;
        }
    }

    pub(crate) fn stores_fractions(&self, column: usize) -> bool {
        self.fractions.get(column) == Some(&true)
    }

    /// The first few cells of `column` that are not empty.
    pub(crate) fn sample(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.column(column).take(100_000).filter(|cell| !cell.is_empty()).take(100)
    }

    /// Whether `column` numbers the given rows 0, 1, 2 or 1, 2, 3.
    pub(crate) fn counts_up(
        &self,
        rows: impl Iterator<Item = usize> + Clone,
        column: usize,
    ) -> bool {
        let numbers = rows.filter_map(|row| self.cell(row, column).parse::<u32>().ok());
        numbers.clone().count() > 2
            && [0, 1].into_iter().any(|first| numbers.clone().zip(first..).all(|(a, b)| a == b))
    }

    /// Records how each placed row was found, and keeps the `unplaced` ones whatever is dropped.
    pub(crate) fn note_lookup(&mut self, matches: Vec<[&'static str; 2]>, unplaced: &[usize]) {
        let unplaced = unplaced.iter().map(|&row| self.rows[row]).collect();
        self.lookup = Some(Box::new(Lookup { matches, unplaced }));
    }

    /// If the rows were looked up: what each customer's position is the centre of, and any doubt.
    pub fn matches(&self) -> Option<&[[&'static str; 2]]> {
        self.lookup.as_ref().map(|lookup| &lookup.matches[..])
    }

    /// The number and the cells of each row that could not be placed, and so is no customer.
    pub fn unplaced(&self) -> impl Iterator<Item = (u32, impl Iterator<Item = &str>)> {
        self.lookup.iter().flat_map(|lookup| &lookup.unplaced).map(
            |&Row { first_cell, cell_count, number }| {
                let cells =
                    (first_cell..first_cell + cell_count).map(|cell| self.stored(cell as usize));
                (number, cells.chain(std::iter::repeat("")).take(self.header.len()))
            },
        )
    }

    /// Keeps the rows at `indexes`, each as often as it is named.
    pub(crate) fn pick(&mut self, indexes: impl Iterator<Item = usize>) {
        self.rows = indexes.map(|index| self.rows[index]).collect();
    }

    /// Keeps the rows whose index passes `keep`.
    pub(crate) fn retain(&mut self, mut keep: impl FnMut(usize) -> bool) {
        let mut indexes = 0..;
        self.rows.retain(|_| indexes.next().is_some_and(&mut keep));
    }
}

/// How messages refer to rows, columns and cells.
impl SourceRows {
    pub(crate) fn places(&self, rows: &[usize]) -> String {
        let shown: Vec<String> =
            rows.iter().take(5).map(|&row| self.number(row).to_string()).collect();
        let (noun, shown) = (self.noun, shown.join(", "));
        match rows.len() {
            1 => format!("{noun} {shown}"),
            ..=5 => format!("{noun}s {shown}"),
            count => format!("{noun}s {shown} and {}", counted(count - 5, "other")),
        }
    }

    pub(crate) fn is_untitled(&self, column: usize) -> bool {
        self.header[column] == format!("column {}", column + 1)
    }

    pub(crate) fn title(&self, column: usize) -> String {
        let title = &self.header[column];
        if self.is_untitled(column) { title.clone() } else { format!("column {}", quoted(title)) }
    }

    /// What a flag or key would call `column`.
    pub(crate) fn key(&self, column: usize) -> String {
        let title = &self.header[column];
        let repeated = self.header.iter().filter(|other| *other == title).count() > 1;
        if repeated || self.is_untitled(column) { (column + 1).to_string() } else { title.clone() }
    }

    /// `error` with the place of a cell, which for a joined column is in the other file.
    pub(crate) fn at_cell(&self, error: InputError, row: usize, column: usize) -> InputError {
        let elsewhere = self.markup.joined(column).and_then(|joined| {
            let at = joined.partners.binary_search_by_key(&self.number(row), |it| it[0]).ok()?;
            Some((&joined.file, format!("{} {}", joined.noun, joined.partners[at][1])))
        });
        let (error, place) = match elsewhere {
            Some((file, place)) => (error.in_file(file), place),
            None => (error, self.place(row)),
        };
        error.at(format!("{place}, {}", self.title(column)))
    }

    pub(crate) fn bad_cell(&self, row: usize, column: usize, complaint: &str) -> InputError {
        let message = match self.cell(row, column) {
            "" => format!("an empty cell {complaint}"),
            UNCALCULATED => "holds a formula whose value was never stored; open the workbook in a \
                             spreadsheet, let it calculate, and save it"
                .to_owned(),
            cell => format!("{} {complaint}", quoted(cell)),
        };
        self.at_cell(InputError::new(message), row, column)
    }
}

/// `cell` without the spaces and invisible marks that copying and pasting leaves around it.
#[inline]
fn trimmed(cell: &str) -> &str {
    let plain = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_graphic);
    let invisible = |c: char| {
        c.is_whitespace()
            || matches!(c, '\0' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{feff}')
    };
    let bytes = cell.as_bytes();
    if plain(bytes.first()) && plain(bytes.last()) { cell } else { cell.trim_matches(invisible) }
}
