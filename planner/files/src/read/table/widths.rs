//! Rows of text with more or fewer cells than their header, which may all be a column off.

use super::layout::{Layout, is_data, titles};
use crate::read::error::{InputError, Result};
use crate::read::notes::{Notes, counted};
use crate::read::rows::SourceRows;

pub(crate) fn check(rows: &SourceRows, layout: &Layout, notes: &mut Notes) -> Result<()> {
    let Some(separator) = rows.separator else { return Ok(()) };
    let model = layout.header.unwrap_or(layout.body);
    let titles = titles(rows, model);
    let named = titles.iter().rposition(|title| !title.is_empty()).map_or(0, |last| last + 1);
    let (mut short, mut full) = (Vec::new(), 0);
    for row in layout.body..rows.len() {
        let count = rows.cell_count(row);
        if (named..=titles.len()).contains(&count) {
            full += 1;
            continue;
        }
        let beyond = rows.written(row).skip(named).any(|cell| !cell.is_empty());
        let remedy = match separator {
            _ if rows.cell(row, 0) == "#" || rows.cell(row, 0).starts_with("# ") => continue,
            // Between spaces an empty cell leaves no trace, and a title of two words is two titles.
            b' ' if (beyond || count < named) && is_data(rows, row) => {
                "put quotes round any title or cell with a space in it, or save it as CSV".into()
            }
            b' ' => continue,
            _ if beyond => format!(
                "put quotes round any cell that holds {:?}, or choose another --separator",
                char::from(separator)
            ),
            _ => {
                short.extend((count < named && is_data(rows, row)).then_some(row));
                continue;
            }
        };
        let (cells, model) = (counted(count, "cell"), rows.place(model));
        let message = format!("has {cells}, but {model} has {}; {remedy}", titles.len());
        return Err(InputError::new(message).at(rows.place(row)));
    }
    // Some programs leave out every empty cell at the end of a row.
    if !short.is_empty() && short.len() <= full {
        let (short, model) = (rows.places(&short), rows.place(model));
        notes.warn(format!(
            "has fewer cells in {short} than in {model}; check that none has slipped"
        ));
    }
    Ok(())
}
