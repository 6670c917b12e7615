//! The rows of a table of results, gathered into columns.

use std::io;

use catchment_files::write::{Cell, Rows};
use pyo3::prelude::*;

#[derive(IntoPyObject)]
pub enum Value {
    Text(String),
    Number(f64),
    Flag(bool),
}

#[derive(Default, IntoPyObject)]
pub struct Table {
    titles: Vec<String>,
    /// Those of the user's own table are empty unless `keeps_own`.
    columns: Vec<Vec<Option<Value>>>,
    keeps_own: bool,
}

impl Table {
    pub fn of(keeps_own: bool, fill: impl FnOnce(&mut Self) -> io::Result<()>) -> PyResult<Self> {
        let mut table = Self { keeps_own, ..Self::default() };
        fill(&mut table)?;
        Ok(table)
    }
}

impl Rows for Table {
    fn header(&mut self, titles: &[impl AsRef<str>]) -> io::Result<()> {
        self.titles = titles.iter().map(|title| title.as_ref().to_owned()).collect();
        self.columns.resize_with(titles.len(), Vec::new);
        Ok(())
    }

    fn row(&mut self, cells: &[Cell<'_>]) -> io::Result<()> {
        for (column, cell) in self.columns.iter_mut().zip(cells) {
            column.push(match *cell {
                Cell::Own(_) if !self.keeps_own => continue,
                Cell::Own("") | Cell::Empty => None,
                Cell::Text(text) | Cell::Own(text) => Some(Value::Text(text.into())),
                Cell::Number(value) => Some(Value::Number(value)),
                Cell::Flag(value) => Some(Value::Flag(value)),
            });
        }
        Ok(())
    }
}
