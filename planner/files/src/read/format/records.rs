//! Rows that name each of their cells, with columns in the order that the names first appear.

use std::collections::HashMap;

use crate::read::error::Result;
use crate::read::limits;
use crate::read::rows::SourceRows;

pub(crate) struct Records {
    rows: SourceRows,
    columns: HashMap<String, usize>,
    /// The row being filled, of which the first `filled` cells are in use.
    cells: Vec<String>,
    filled: usize,
}

impl Records {
    pub fn new(noun: &'static str, source_bytes: usize) -> Self {
        let rows = SourceRows::new(noun, source_bytes);
        Self { rows, columns: HashMap::new(), cells: Vec::new(), filled: 0 }
    }

    pub fn set_text(&mut self, name: &str, text: &str) -> Result<()> {
        self.set(name, text).map(drop)
    }

    /// Sets a cell that the format stores as a number, so that its point is a decimal point.
    pub fn set_number(&mut self, name: &str, number: impl ToString) -> Result<()> {
        let text = number.to_string();
        self.set(name, &text).map(|column| self.rows.note_number(column, &text))
    }

    fn set(&mut self, name: &str, text: &str) -> Result<usize> {
        let header = &mut self.rows.header;
        let column = match header.get(self.filled) {
            Some(next) if next == name => self.filled,
            _ => *self.columns.entry(name.to_owned()).or_insert_with(|| {
                header.push(name.to_owned());
                header.len() - 1
            }),
        };
        limits::COLUMNS.check(column + 1)?;
        self.cells.resize(header.len(), String::new());
        text.clone_into(&mut self.cells[column]);
        self.filled = self.filled.max(column + 1);
        Ok(column)
    }

    pub fn end_row(&mut self) -> Result<()> {
        let cells = &mut self.cells[..std::mem::take(&mut self.filled)];
        self.rows.push(self.rows.len() as u32 + 1, &*cells)?;
        cells.iter_mut().for_each(String::clear);
        Ok(())
    }

    pub fn into_rows(self) -> SourceRows {
        self.rows
    }
}
