//! A column of amounts that are zero or more, such as a cost or a capacity, found by its title.

use catchment_study::problem::MAX_VALUE;

use super::columns;
use super::numbers::Numbers;
use crate::read::cell::number::split_unit;
use crate::read::cell::title::Title;
use crate::read::cell::words;
use crate::read::error::{InputError, Result, listed, quoted};
use crate::read::notes::Notes;
use crate::read::options::Decimal;
use crate::read::rows::SourceRows;

/// A term's name, and lists of words. A title must have a word of each.
pub(crate) struct Term {
    pub name: &'static str,
    words: &'static [&'static str],
}

impl Term {
    pub const fn new(name: &'static str, words: &'static [&'static str]) -> Self {
        Self { name, words }
    }
}

/// The column that is `named`, or that has the term's own name, or else the only one with its words
/// that is not `taken`.
pub(crate) fn find(
    rows: &SourceRows,
    term: &Term,
    named: Option<&str>,
    taken: &[usize],
) -> Result<Option<usize>> {
    if let Some(name) = named {
        return columns::find_or_none(&rows.header, term.name, name);
    }
    let fits = |&column: &usize| {
        let title = Title::new(&rows.header[column]);
        !taken.contains(&column) && term.words.iter().all(|list| title.has(list))
    };
    let mut found: Vec<usize> = (0..rows.header.len()).filter(fits).collect();
    found.retain(|&column| !Title::new(&rows.header[column]).ends_with("uom"));
    let exact =
        found.iter().find(|&&column| Title::new(&rows.header[column]) == Title::new(term.name));
    match (exact, &found[..]) {
        (Some(&column), _) | (None, &[column]) => Ok(Some(column)),
        (None, []) => Ok(None),
        _ => Err(InputError::new(format!(
            "has several columns that could be `{0}` ({1}); title the right one `{0}`",
            term.name,
            listed(found.iter().map(|&column| &*rows.header[column]))
        ))),
    }
}

/// Refuses a column of prices whose title says that they are for something else than a unit of demand.
pub(crate) fn check_basis(rows: &SourceRows, name: &str, column: Option<usize>) -> Result<()> {
    const OTHERS: &str =
        "km kilometre kilometer mile miles truck truckload trip shipment cwt fixed total";
    match column.filter(|&column| Title::new(&rows.header[column]).has(OTHERS)) {
        Some(column) => Err(InputError::new(format!(
            "has {}, which does not seem to be the price of one unit of demand for the whole way; \
             convert it to that, and title it `{name}`",
            rows.title(column)
        ))),
        None => Ok(()),
    }
}

/// The value in each row. An empty cell has none.
pub(crate) fn amounts(
    rows: &SourceRows,
    name: &str,
    column: Option<usize>,
    decimal: Option<Decimal>,
    notes: &mut Notes,
) -> Result<Vec<Option<f64>>> {
    let Some(column) = column else { return Ok(vec![None; rows.len()]) };
    notes.used(column);
    notes.term(name, &rows.title(column));
    if Title::new(&rows.header[column]).has("000 thousand thousands million millions") {
        notes.warn(format!("{} is read as it stands, and not multiplied", rows.title(column)));
    }
    let is_marked = |&row: &usize| {
        let cell = rows.cell(row, column);
        !cell.is_empty() && words::is_missing(cell)
    };
    if let marked @ [first, ..] = &(0..rows.len()).filter(is_marked).collect::<Vec<_>>()[..] {
        notes.warn(format!(
            "{} in {} is read as an empty cell, which keeps the problem's value: {}",
            quoted(rows.cell(*first, column)),
            rows.title(column),
            rows.places(marked)
        ));
    }
    let mut numbers = Numbers::new(rows, column, &[], decimal);
    let value = |row: usize| {
        let cell = rows.cell(row, column);
        let text = split_unit(cell.trim_end_matches(['%', ' '])).0;
        match numbers.read(text, notes)? {
            Some(value) if (0.0..=MAX_VALUE).contains(&value) => Ok(Some(value + 0.0)),
            Some(_) => Err(rows.bad_cell(row, column, "is out of range; give zero or more")),
            None if words::is_missing(cell) => Ok(None),
            None => Err(rows.bad_cell(row, column, numbers.complaint(text))),
        }
    };
    (0..rows.len()).map(value).collect()
}
