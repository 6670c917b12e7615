//! Excel workbooks. Cells are streamed, so the size that a sheet declares is never allocated.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use crate::read::error::{Fault, InputError, Result, listed, quoted};
use crate::read::layer::Request;
use crate::read::limits;
use crate::read::notes::Notes;
use crate::read::table::{Layout, SourceRows};

type Workbook = Xlsx<Cursor<Vec<u8>>>;

/// The rows of the sheet that was asked for, or else of the only one that holds places.
pub(super) fn rows(bytes: Vec<u8>, request: &Request, notes: &mut Notes) -> Result<SourceRows> {
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<&str> = sheets.iter().map(|sheet| sheet.name.as_str()).collect();
    let (name, rows) = match request.reading.sheet.as_deref() {
        Some(wanted) => {
            let name = named(&names, wanted)?;
            (name, read_sheet(&mut workbook, name)?)
        }
        None => {
            let shown = sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible);
            choose(&mut workbook, shown.map(|sheet| sheet.name.as_str()), request)?
        }
    };
    notes.chosen.sheet = Some(name.to_owned());
    notes.file = format!("{}, sheet {}", notes.file, quoted(name));
    Ok(rows)
}

fn damaged(error: XlsxError) -> InputError {
    Fault::Malformed
        .because(format!("is not a sound xlsx workbook ({error}); save it again, or as CSV"))
}

fn named<'a>(names: &[&'a str], wanted: &str) -> Result<&'a str> {
    let by_name =
        names.iter().find(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
    let by_number = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    by_name.or_else(by_number).copied().ok_or_else(|| {
        Fault::Invalid.because(format!(
            "has no sheet {}; give --sheet (key `sheet`) one of {}",
            quoted(wanted),
            listed(names.iter().copied())
        ))
    })
}

/// Sheets with titled coordinates come first, then those with any, then those that are not empty.
fn choose<'a>(
    workbook: &mut Workbook,
    names: impl Iterator<Item = &'a str>,
    request: &Request,
) -> Result<(&'a str, SourceRows)> {
    let (mut best, mut rivals) = (None::<(u8, &str, SourceRows)>, Vec::new());
    for name in names {
        let rows = read_sheet(workbook, name)?;
        let rank = match Layout::find(&rows, request.reading) {
            Ok(layout) => 2 + u8::from(layout.has_header()),
            Err(_) => u8::from(rows.len() > 0),
        };
        match &best {
            Some((top, ..)) if rank < *top || (rank == *top && rank < 2) => {}
            Some((top, ..)) if rank == *top => rivals.push(name),
            _ => (best, rivals) = (Some((rank, name, rows)), vec![name]),
        }
    }
    if rivals.len() > 1 {
        return Err(Fault::Ambiguous.because(format!(
            "has places on several sheets ({}); choose one with --sheet (key `sheet`)",
            listed(rivals)
        )));
    }
    let none =
        || Fault::Invalid.because("has no visible sheet; name one with --sheet (key `sheet`)");
    best.map(|(_, name, rows)| (name, rows)).ok_or_else(none)
}

fn read_sheet(workbook: &mut Workbook, name: &str) -> Result<SourceRows> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let mut rows = SourceRows::new("row", 0);
    let (mut cells, mut current) = (Vec::<String>::new(), 0_u32);
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let (row, column) = cell.get_position();
        let (text, column) = (written(cell.get_value()), column as usize);
        if text.is_empty() {
            continue;
        }
        if row != current && !cells.is_empty() {
            rows.push(current.saturating_add(1), cells.drain(..))?;
        }
        current = row;
        limits::COLUMNS.check(column + 1)?;
        if let DataRef::Float(_) = cell.get_value() {
            rows.note_number(column, &text);
        }
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = text;
    }
    if !cells.is_empty() {
        rows.push(current.saturating_add(1), cells)?;
    }
    Ok(rows)
}

fn written(value: &DataRef) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::Error(error) => error.to_string(),
        // Beyond the year 9999, Excel itself shows no date.
        DataRef::DateTime(time) if !(0.0..2_958_466.0).contains(&time.as_f64()) => "#####".into(),
        DataRef::DateTime(time) => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
    }
}
