//! Scans the records of xls and xlsb for hidden rows, by Microsoft's [MS-XLS] and [MS-XLSB].

use std::io::{self, Cursor, Read};

use super::layout::Layout;
use super::markup::{part, references};
use crate::read::error::{InputError, Result};
use crate::read::format::archive::Archive;
use crate::read::limits;
use crate::read::source::read_all;

const BOUND_SHEET: u16 = 0x85;
const END_OF_SHEET: u16 = 0x0a;
const ROW: u16 = 0x208;
/// Formula, MulRk, LabelSst, Number, Label, BoolErr and RK, which all begin with row and column.
const VALUES: [u16; 7] = [0x06, 0xbd, 0xfd, 0x203, 0x204, 0x205, 0x27e];

const BRT_ROW_HEADER: u32 = 0;
const BRT_BUNDLE_SHEET: u32 = 156;

fn word(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

fn double_word(bytes: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

/// The layout of each sheet, in order. `calamine` holds all sheets whole, so their size is checked.
pub(crate) fn of_xls(bytes: &[u8]) -> Result<Vec<Layout>> {
    let stream = cfb::CompoundFile::open(Cursor::new(bytes)).ok().map(|mut file| {
        let name = ["Workbook", "Book"].into_iter().find(|name| file.is_stream(name))?;
        read_all(file.open_stream(name).ok()?.take(bytes.len() as u64), 0).ok()
    });
    let stream = match stream {
        Some(Some(stream)) => stream,
        Some(None) => {
            return Err(InputError::new(
                "is a workbook with a password, or another Office document; save it as plain xlsx or CSV",
            ));
        }
        // `calamine` opens some containers that break the specification.
        None => return Ok(Vec::new()),
    };
    let (mut layouts, mut cells) = (Vec::new(), 0);
    for (_, sheet) in xls_records(&stream, 0).filter(|record| record.0 == BOUND_SHEET) {
        let (mut layout, mut height, mut width) = (Layout::default(), 0, 0);
        for (kind, body) in xls_records(&stream, double_word(sheet, 0).unwrap_or(u32::MAX) as usize)
        {
            let (Some(row), Some(column)) = (word(body, 0), word(body, 2)) else { continue };
            if kind == ROW && body.get(12).is_some_and(|flags| flags & 0x20 != 0) {
                layout.hide(u32::from(row) + 1, 1);
            } else if VALUES.contains(&kind) {
                let last = if kind == 0xbd {
                    word(body, body.len() - 2).unwrap_or(column)
                } else {
                    column
                };
                (height, width) = (height.max(u64::from(row) + 1), width.max(u64::from(last) + 1));
            }
        }
        cells += height * width;
        limits::SHEET_CELLS.check(cells)?;
        layouts.push(layout);
        limits::LAYERS.check(layouts.len())?;
    }
    Ok(layouts)
}

/// The type and the body of each record, from `start` to the end of that sheet.
fn xls_records(stream: &[u8], mut start: usize) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (kind, length) = (word(stream, start)?, usize::from(word(stream, start + 2)?));
        let body = stream.get(start + 4..start + 4 + length)?;
        start += 4 + length;
        (kind != END_OF_SHEET).then_some((kind, body))
    })
}

pub(crate) fn of_xlsb(archive: &mut Archive, sheet: &str) -> Result<Layout> {
    let (mut id, mut layout) = (String::new(), Layout::default());
    xlsb_records(part(archive, "xl/workbook.bin")?, |kind, body| {
        if kind == BRT_BUNDLE_SHEET
            && let Some((reference, end)) = wide_text(body, 8)
            && wide_text(body, end).is_some_and(|name| name.0 == sheet)
        {
            id = reference;
        }
    });
    let path = references(archive, "workbook.bin")?.remove(&id).unwrap_or_default();
    xlsb_records(part(archive, &path)?, |kind, body| {
        if kind == BRT_ROW_HEADER && body.get(11).is_some_and(|flags| flags & 0x10 != 0) {
            layout.hide(double_word(body, 0).unwrap_or_default().saturating_add(1), 1);
        }
    });
    Ok(layout)
}

/// The UTF-16 text at `at`, which its length precedes, and where it ends.
fn wide_text(body: &[u8], at: usize) -> Option<(String, usize)> {
    let count = double_word(body, at).filter(|&count| count < 1024)? as usize;
    let units: Option<Vec<u16>> = (0..count).map(|index| word(body, at + 4 + 2 * index)).collect();
    Some((String::from_utf16_lossy(&units?), at + 4 + 2 * count))
}

/// Calls `visit` with the type and the start of each record. Both type and length are varints.
fn xlsb_records(mut stream: impl Read, mut visit: impl FnMut(u32, &[u8])) -> Option<()> {
    let mut body = Vec::new();
    loop {
        let mut varint = || {
            let (mut value, mut byte) = (0, [0x80]);
            for shift in [0, 7, 14, 21] {
                if byte[0] >= 0x80 {
                    stream.read_exact(&mut byte).ok()?;
                    value |= u32::from(byte[0] & 0x7f) << shift;
                }
            }
            Some(value)
        };
        let (kind, length) = (varint()?, varint()?);
        let mut record = stream.by_ref().take(length.into());
        body.clear();
        record.by_ref().take(4096).read_to_end(&mut body).ok()?;
        io::copy(&mut record, &mut io::sink()).ok()?;
        visit(kind, &body);
    }
}
