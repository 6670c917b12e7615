//! Excel workbooks. Cells are streamed, so the size that a sheet declares is never allocated.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use crate::read::error::{Fault, InputError, Result};
use crate::read::limits;
use crate::read::rows::SourceRows;

pub(crate) struct Workbook {
    reader: Xlsx<Cursor<Vec<u8>>>,
}

impl Workbook {
    pub fn open(bytes: Vec<u8>) -> Result<Self> {
        Ok(Self { reader: Xlsx::new(Cursor::new(bytes)).map_err(damaged)? })
    }

    /// The name of each worksheet, and whether it is visible.
    pub fn sheets(&self) -> Vec<(String, bool)> {
        let all = self.reader.sheets_metadata().iter();
        let worksheets = all.filter(|sheet| sheet.typ == SheetType::WorkSheet);
        worksheets
            .map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible))
            .collect()
    }

    pub fn rows(&mut self, sheet: &str) -> Result<SourceRows> {
        read_sheet(&mut self.reader, sheet)
    }
}

fn damaged(error: XlsxError) -> InputError {
    Fault::Malformed
        .because(format!("is not a sound xlsx workbook ({error}); save it again, or as CSV"))
}

fn read_sheet(workbook: &mut Xlsx<Cursor<Vec<u8>>>, name: &str) -> Result<SourceRows> {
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
