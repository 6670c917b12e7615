//! Chooses the sheet of a workbook.

use super::columns::Columns;
use super::demand::is_numeric;
use super::layout::Layout;
use crate::read::error::{InputError, Result, listed, quoted};
use crate::read::format::{Workbook, layers};
use crate::read::notes::Notes;
use crate::read::request::Request;
use crate::read::rows::SourceRows;

/// The rows of the sheet that was asked for, or else of the only one that holds places.
pub(crate) fn choose(
    workbook: &mut Workbook,
    request: &Request,
    notes: &mut Notes,
) -> Result<SourceRows> {
    let sheets = workbook.sheets();
    let names: Vec<&str> = sheets.iter().map(|sheet| sheet.0.as_str()).collect();
    let mut without_amounts = Vec::new();
    let (name, rows) = match request.reading.sheet.as_deref() {
        Some(wanted) => {
            let name = names[layers::named(&names, wanted)?];
            (name, workbook.rows(name)?)
        }
        None => {
            let visible = sheets.iter().filter(|sheet| sheet.1);
            let read = |name: &str| {
                let rows = workbook.rows(name)?;
                without_amounts.extend((!has_amounts(&rows)).then(|| name.to_owned()));
                Ok(rows)
            };
            likeliest(read, visible.map(|sheet| sheet.0.as_str()), request)?
        }
    };
    let others = sheets.iter().filter(|sheet| sheet.0 != name && sheet.1);
    notes.other_tables = others.map(|sheet| sheet.0.clone()).collect();
    notes.other_tables.retain(|other| !without_amounts.contains(other));
    notes.chosen.sheet = Some(name.to_owned());
    notes.file = format!("{}, sheet {}", notes.file, quoted(name));
    Ok(rows)
}

/// Whether a sheet could give a demand for each key of another.
fn has_amounts(rows: &SourceRows) -> bool {
    rows.len() > 1 && rows.width > 1 && (0..rows.width).any(|column| is_numeric(rows, column))
}

/// Sheets with titled coordinates come first, then those with any, then those with postal codes or
/// towns, then those that are not empty.
fn likeliest<'a>(
    mut read: impl FnMut(&str) -> Result<SourceRows>,
    names: impl Iterator<Item = &'a str>,
    request: &Request,
) -> Result<(&'a str, SourceRows)> {
    let (mut best, mut rivals) = (None::<(u8, &str, SourceRows)>, Vec::new());
    for name in names {
        let rows = read(name)?;
        let rank = match Layout::find(&rows, request.reading) {
            Ok(Layout { columns: Ok(Columns::Address(found)), .. }) => {
                1 + u8::from(!found.is_guess)
            }
            Ok(layout) => 3 + u8::from(layout.has_header()),
            Err(_) => u8::from(!rows.is_empty()),
        };
        match &best {
            Some((top, ..)) if rank < *top || (rank == *top && rank < 2) => {}
            Some((top, ..)) if rank == *top => rivals.push(name),
            _ => (best, rivals) = (Some((rank, name, rows)), vec![name]),
        }
    }
    if rivals.len() > 1 {
        return Err(InputError::new(format!(
            "has places on several sheets ({}); choose one with --sheet (key `sheet`)",
            listed(rivals)
        )));
    }
    let none = || InputError::new("has no visible sheet; name one with --sheet (key `sheet`)");
    best.map(|(_, name, rows)| (name, rows)).ok_or_else(none)
}
