//! An open workbook. The cells of xlsx and xlsb are streamed, so no declared size is allocated.

use std::io::{self, Cursor, Read};

use bytes::Bytes;
use calamine::{Dimensions, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsb, Xlsx};

use super::cells::Cells;
use super::layout::Layout;
use super::{binary, markup};
use crate::read::error::{InputError, Result};
use crate::read::format::archive::{self, Archive};
use crate::read::limits;
use crate::read::rows::SourceRows;

pub(crate) struct Workbook {
    bytes: Bytes,
    reader: Sheets<Cursor<Bytes>>,
    /// The layouts of xls and ods, which are scanned before the workbook is opened.
    layouts: Vec<(String, Layout)>,
}

impl Workbook {
    pub fn open(bytes: Vec<u8>) -> Result<Self> {
        let bytes = Bytes::from(bytes);
        let cursor = Cursor::new(bytes.clone());
        if !bytes.starts_with(b"PK") {
            let layouts = binary::of_xls(&bytes)?;
            let reader = Xls::new(cursor).map_err(damaged)?;
            let layouts = reader.sheet_names().into_iter().zip(layouts).collect();
            return Ok(Self { bytes, reader: Sheets::Xls(reader), layouts });
        }
        let mut archive = zipped(&bytes)?;
        check_parts(&mut archive)?;
        let mut layouts = Vec::new();
        let reader = if archive.index_for_name("content.xml").is_some() {
            layouts = markup::of_ods(&mut archive)?;
            Sheets::Ods(Ods::new(cursor).map_err(damaged)?)
        } else if archive.index_for_name("xl/workbook.bin").is_some() {
            Sheets::Xlsb(Xlsb::new(cursor).map_err(damaged)?)
        } else {
            Sheets::Xlsx(Xlsx::new(cursor).map_err(damaged)?)
        };
        Ok(Self { bytes, reader, layouts })
    }

    /// The name of each worksheet, and whether it is visible.
    pub fn sheets(&self) -> Vec<(String, bool)> {
        let all = self.reader.sheets_metadata().iter();
        let worksheets = all.filter(|sheet| sheet.typ == SheetType::WorkSheet);
        worksheets
            .map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible))
            .collect()
    }

    /// Each sheet can be read once.
    pub fn rows(&mut self, sheet: &str) -> Result<SourceRows> {
        let scanned = self.layouts.iter_mut().find(|layout| layout.0 == sheet);
        let scanned = scanned.map(|layout| std::mem::take(&mut layout.1)).unwrap_or_default();
        let start = |mut layout: Layout, merges: Vec<Dimensions>| {
            let corner = |(row, column): (u32, u32)| (row.saturating_add(1), column as usize);
            merges.iter().for_each(|merge| layout.merge(corner(merge.start), corner(merge.end)));
            Cells::new(layout, self.bytes.len())
        };
        let mut cells = match &mut self.reader {
            Sheets::Xlsx(book) => {
                let mut cells =
                    start(markup::of_xlsx(&mut zipped(&self.bytes)?, sheet)?, Vec::new());
                let mut reader = book.worksheet_cells_reader(sheet).map_err(damaged)?;
                while let Some(cell) = reader.next_cell().map_err(damaged)? {
                    cells.add(cell.get_position(), &cell.get_value().clone().into())?;
                }
                return cells.finish();
            }
            Sheets::Xlsb(book) => {
                let merges = book.merge_cells_by_sheet_name(sheet).map_err(damaged)?;
                let mut cells = start(binary::of_xlsb(&mut zipped(&self.bytes)?, sheet)?, merges);
                let mut reader = book.worksheet_cells_reader(sheet).map_err(damaged)?;
                while let Some(cell) = reader.next_cell().map_err(damaged)? {
                    cells.add(cell.get_position(), &cell.get_value().clone().into())?;
                }
                return cells.finish();
            }
            Sheets::Xls(book) => {
                start(scanned, book.merge_cells_by_sheet_name(sheet).map_err(damaged)?)
            }
            Sheets::Ods(_) => start(scanned, Vec::new()),
        };
        let range = self.reader.worksheet_range(sheet).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            cells.add((top + row as u32, left + column as u32), value)?;
        }
        cells.finish()
    }
}

fn zipped(bytes: &[u8]) -> Result<Archive<'_>> {
    Archive::new(Cursor::new(bytes)).map_err(archive::damaged)
}

/// `calamine` holds all parts but the sheets in memory, whatever size they declare.
fn check_parts(archive: &mut Archive) -> Result<()> {
    let mut held = 0;
    for index in 0..archive.len() {
        let mut file = archive.by_index(index).map_err(archive::damaged)?;
        let name = file.name().map_err(archive::damaged)?.to_lowercase();
        if ["sharedstrings", "styles", "workbook"].iter().any(|part| name.contains(part)) {
            let mut start = file.by_ref().take(limits::WORKBOOK_TEXT.most + 1);
            held += io::copy(&mut start, &mut io::sink()).map_err(damaged)?;
            limits::WORKBOOK_TEXT.check(held)?;
        }
    }
    Ok(())
}

fn damaged(error: impl std::fmt::Display) -> InputError {
    InputError::new(format!("is not a sound workbook ({error}); save it again, or as CSV"))
}
