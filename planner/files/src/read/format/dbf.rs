//! The attribute table of a shapefile.
//!
//! Cells are cut from the records as text. The `dbase` crate's own values would round `F` fields
//! to single precision, and pass over deleted records so that the rest lose their shapes.

use std::io::Cursor;

use dbase::encoding::EncodingRs;
use dbase::{FieldInfo, FieldType, ReaderBuilder};
use encoding_rs::{Encoding, UTF_8};

use super::text;
use crate::read::error::{Fault, InputError, Result};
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
    let open = |encoding: &'static Encoding| {
        let builder = ReaderBuilder::new().with_encoding(EncodingRs::from(encoding));
        builder.build(Cursor::new(bytes)).map_err(damaged)
    };
    let plain = open(UTF_8)?;
    let (header, fields) = (plain.header(), plain.fields());
    limits::ROWS.check(header.num_records)?;
    let size = 1 + fields.iter().map(|field| usize::from(field.length())).sum::<usize>();
    let body = bytes.get(usize::from(header.offset_to_first_record)..).unwrap_or_default();
    let body = body.get(..size.saturating_mul(header.num_records as usize));
    let body = body.ok_or_else(|| damaged("it declares more records than it holds"))?;

    let stated = code_page.and_then(|file| text::named(&String::from_utf8_lossy(&file.bytes)).ok());
    let encoding = match reading.encoding.as_deref().map(text::named).transpose()?.or(stated) {
        Some(encoding) => encoding,
        None if str::from_utf8(body).is_ok() => UTF_8,
        None => text::guess(body, notes),
    };
    let mut rows = SourceRows::new("record", 0);
    rows.header = open(encoding)?.fields().iter().map(|field| field.name().to_owned()).collect();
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

fn damaged(cause: impl std::fmt::Display) -> InputError {
    Fault::Malformed.because(format!("is damaged ({cause}); export the shapefile again"))
}

fn cells(
    mut record: &[u8],
    fields: &[FieldInfo],
    encoding: &'static Encoding,
    rows: &mut SourceRows,
) -> Vec<String> {
    let cell = |(column, field): (usize, &FieldInfo)| {
        let bytes;
        (bytes, record) = record.split_at(usize::from(field.length()));
        let text = encoding.decode_without_bom_handling(bytes).0;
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
