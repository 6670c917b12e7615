//! Puts the cells of a sheet, which come one by one, into rows.

use std::collections::BTreeMap;

use calamine::Data;

use super::layout::Layout;
use crate::read::error::Result;
use crate::read::limits;
use crate::read::markup::UNCALCULATED;
use crate::read::rows::SourceRows;

pub(crate) struct Cells {
    rows: SourceRows,
    /// The number and the cells of the row being filled.
    number: u32,
    row: Vec<String>,
    /// The formulas without values that are still to come, the last first.
    uncalculated: Vec<(u32, usize)>,
    /// The last row of each merge over several rows, by its first cell.
    merges: BTreeMap<(u32, usize), u32>,
    /// For each column, the last row and the text of the merge that reaches down into this row.
    carried: BTreeMap<usize, (u32, String)>,
}

impl Cells {
    pub fn new(Layout { markup, mut uncalculated }: Layout, source_bytes: usize) -> Self {
        let tall = markup.merges.iter().filter(|merge| merge.rows.start() < merge.rows.end());
        let merges = tall
            .map(|merge| ((*merge.rows.start(), *merge.columns.start()), *merge.rows.end()))
            .collect();
        let mut rows = SourceRows::new("row", source_bytes);
        *rows.markup = markup;
        uncalculated.reverse();
        Self { rows, number: 0, row: Vec::new(), uncalculated, merges, carried: BTreeMap::new() }
    }

    /// Adds the cell at a row and a column, both counted from 0.
    pub fn add(&mut self, (row, column): (u32, u32), value: &Data) -> Result<()> {
        let at = (row.saturating_add(1), column as usize);
        let text = written(value);
        if self.add_uncalculated(at)? || text.is_empty() {
            return Ok(());
        }
        limits::MATRIX_COLUMNS.check(at.1 + 1)?;
        if let Data::Float(_) = value {
            self.rows.note_number(at.1, &text);
        }
        self.put(at, text)
    }

    /// Marks the formulas without values up to `at`, and says whether that cell is one.
    fn add_uncalculated(&mut self, at: (u32, usize)) -> Result<bool> {
        let mut found = false;
        while let Some(formula) = self.uncalculated.pop_if(|formula| *formula <= at) {
            self.put(formula, UNCALCULATED.into())?;
            found = formula == at;
        }
        Ok(found)
    }

    fn put(&mut self, at: (u32, usize), text: String) -> Result<()> {
        if at.0 != self.number {
            self.end_row()?;
            self.number = at.0;
        }
        limits::MATRIX_COLUMNS.check(at.1 + 1)?;
        if let Some(&last) = self.merges.get(&at) {
            self.carried.insert(at.1, (last, text.clone()));
        }
        self.row.resize(self.row.len().max(at.1 + 1), String::new());
        self.row[at.1] = text;
        Ok(())
    }

    fn end_row(&mut self) -> Result<()> {
        if self.row.is_empty() {
            return Ok(());
        }
        self.carried.retain(|_, (last, _)| *last >= self.number);
        for (&column, (_, text)) in &self.carried {
            self.row.resize(self.row.len().max(column + 1), String::new());
            self.row[column].clone_from(text);
        }
        self.rows.push(self.number, self.row.drain(..))
    }

    pub fn finish(mut self) -> Result<SourceRows> {
        self.add_uncalculated((u32::MAX, 0))?;
        self.end_row()?;
        Ok(self.rows)
    }
}

fn written(value: &Data) -> String {
    match value {
        // Beyond the year 9999, Excel itself shows no date.
        Data::DateTime(time) if !(0.0..2_958_466.0).contains(&time.as_f64()) => "#####".into(),
        Data::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
            let seconds = libm::round(time.as_f64() * 86_400.0) as u64;
            format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
        }
        Data::DateTime(time) => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
        other => other.to_string(),
    }
}
