//! The attribute table of a shapefile.
//!
//! Cells are cut from the records as text. The `dbase` crate's own values would round `F` fields
//! to single precision, and pass over deleted records so that the rest lose their shapes.

use std::io::Cursor;

use dbase::encoding::EncodingRs;
use dbase::{FieldInfo, FieldType, ReaderBuilder};
use encoding_rs::{UTF_8, WINDOWS_1252};

use super::code_page::CodePage;
use super::shape_records::damaged;
use super::text;
use crate::read::error::Result;
use crate::read::limits;
use crate::read::notes::Notes;
use crate::read::options::Reading;
use crate::read::rows::SourceRows;
use crate::read::source::Source;

/// The records that are not deleted, and for each record whether it is among them.
pub(crate) fn read(
    bytes: &[u8],
    code_page: Option<&Source>,
    reading: &Reading,
    notes: &mut Notes,
) -> Result<(SourceRows, Vec<bool>)> {
    let builder = ReaderBuilder::new().with_encoding(EncodingRs::from(WINDOWS_1252));
    let plain = builder.build(Cursor::new(bytes)).map_err(damaged)?;
    let (header, fields) = (plain.header(), plain.fields());
    limits::ROWS.check(header.num_records)?;
    limits::CELLS.check(u64::from(header.num_records) * fields.len() as u64)?;
    let size = 1 + fields.iter().map(|field| usize::from(field.length())).sum::<usize>();
    let body = bytes.get(usize::from(header.offset_to_first_record)..).unwrap_or_default();
    let body = body.get(..size.saturating_mul(header.num_records as usize));
    let body = body.ok_or_else(|| damaged("it declares more records than it holds"))?;

    let stated =
        code_page.and_then(|file| CodePage::named(&String::from_utf8_lossy(&file.bytes)).ok());
    let encoding = match reading.encoding.as_deref().map(CodePage::named).transpose()?.or(stated) {
        Some(encoding) => encoding,
        None if str::from_utf8(body).is_ok() => CodePage::Web(UTF_8),
        None => language_driver(bytes).unwrap_or_else(|| text::detect(body, notes)),
    };
    let mut rows = SourceRows::new("record", 2 * bytes.len());
    let name = |field: &[u8]| {
        encoding
            .decode(field[..11].split(|&byte| byte == 0).next().unwrap_or_default())
            .0
            .into_owned()
    };
    rows.header = bytes.chunks_exact(32).skip(1).take(fields.len()).map(name).collect();
    let mut live = Vec::new();
    for (record, number) in body.chunks_exact(size).zip(1..) {
        live.push(record[0] != b'*');
        if record[0] != b'*' {
            let cells = cells(&record[1..], fields, encoding, &mut rows);
            rows.push(number, cells)?;
        }
    }
    Ok((rows, live))
}

/// The code page that byte 29 names. The marks for Western Windows are written by default, whatever
/// the text is in, so they are passed over.
fn language_driver(bytes: &[u8]) -> Option<CodePage> {
    let number = match bytes.get(29)? {
        0x01 | 0x09 | 0x0b | 0x0d | 0x0f | 0x11 | 0x15 | 0x18 | 0x19 | 0x1b => 437,
        0x02 | 0x0a | 0x0e | 0x10 | 0x12 | 0x14 | 0x16 | 0x1a | 0x1d | 0x25 | 0x37 => 850,
        0x1f | 0x22 | 0x23 | 0x40 | 0x64 | 0x87 => 852,
        0x08 | 0x17 | 0x66 => 865,
        0x26 | 0x65 => 866,
        0x24 => 860,
        0x6a | 0x86 => 737,
        0x6b | 0x88 => 857,
        0x13 | 0x7b => 932,
        0x4d | 0x7a => 936,
        0x4e | 0x79 => 949,
        0x4f | 0x78 => 950,
        0xc8 => 1250,
        0xc9 => 1251,
        0xca => 1254,
        0xcb => 1253,
        _ => return None,
    };
    CodePage::named(&number.to_string()).ok()
}

fn cells(
    mut record: &[u8],
    fields: &[FieldInfo],
    encoding: CodePage,
    rows: &mut SourceRows,
) -> Vec<String> {
    let cell = |(column, field): (usize, &FieldInfo)| {
        let bytes;
        (bytes, record) = record.split_at(usize::from(field.length()));
        let text = encoding.decode(bytes).0;
        let number = match field.field_type() {
            FieldType::Character | FieldType::Date | FieldType::Logical => {
                return text.into_owned();
            }
            // A number that is missing, or too wide for its field, is written as stars.
            FieldType::Numeric | FieldType::Float => Some(text.replace('*', "")),
            FieldType::Integer => bytes.first_chunk().map(|&b| i32::from_le_bytes(b).to_string()),
            FieldType::Double => bytes.first_chunk().map(|&b| f64::from_le_bytes(b).to_string()),
            _ => None,
        };
        number.inspect(|text| rows.note_number(column, text)).unwrap_or_default()
    };
    fields.iter().enumerate().map(cell).collect()
}
