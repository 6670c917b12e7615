//! Rows as CSV, in UTF-8 with a byte-order mark, which spreadsheets need.

use std::io::{self, Write};
use std::path::Path;

use super::sheets::{Cell, Rows};
use crate::atomic::{Draft, WriteError};
use crate::inert;

/// It keeps the room for one number.
pub(crate) struct Csv<'o>(csv::Writer<&'o mut dyn Write>, Vec<u8>);

/// A file of the rows that `fill` gives.
pub(super) fn draft(
    path: &Path,
    fill: impl FnOnce(&mut Csv<'_>) -> io::Result<()>,
) -> Result<Draft, WriteError> {
    Draft::new(path, |out| {
        out.write_all("\u{feff}".as_bytes())?;
        write_plain(out, fill)
    })
}

/// The same rows without the mark, for a pipe.
pub(super) fn write_plain(
    out: &mut dyn Write,
    fill: impl FnOnce(&mut Csv<'_>) -> io::Result<()>,
) -> io::Result<()> {
    let mut rows = Csv(csv::Writer::from_writer(out), Vec::new());
    fill(&mut rows)?;
    rows.0.flush()
}

impl Rows for Csv<'_> {
    fn row(&mut self, cells: &[Cell<'_>]) -> io::Result<()> {
        for cell in cells {
            match *cell {
                Cell::Text(text) | Cell::Own(text) => self.0.write_field(&*inert::escape(text)),
                Cell::Number(value) => {
                    self.1.clear();
                    push_number(&mut self.1, value);
                    self.0.write_field(&self.1)
                }
                Cell::Flag(value) => self.0.write_field(value.to_string()),
                Cell::Empty => self.0.write_field(""),
            }
            .map_err(cause)?;
        }
        self.0.write_record(None::<&[u8]>).map_err(cause)
    }
}

/// Each text as a field and its comma, to be written many times.
pub(super) fn fields(texts: &[String]) -> io::Result<Vec<Vec<u8>>> {
    let field = |text: &String| {
        let mut line = Vec::new();
        write_plain(&mut line, |rows| rows.row(&[Cell::Text(text), Cell::Empty]))?;
        line.pop();
        Ok(line)
    };
    texts.iter().map(field).collect()
}

/// The shortest digits that read back as `value`, with no exponent.
pub(super) fn push_number(text: &mut Vec<u8>, value: f64) {
    if (1e-4..1e15).contains(&value.abs()) {
        let mut buffer = zmij::Buffer::new();
        let digits = buffer.format_finite(value).as_bytes();
        text.extend_from_slice(digits.strip_suffix(b".0").unwrap_or(digits));
    } else {
        text.extend_from_slice(value.to_string().as_bytes());
    }
}

/// The writer's own error, by whose kind a closed pipe is known.
fn cause(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        _ => io::ErrorKind::InvalidData.into(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_read_back_and_have_no_exponent() {
        for power in -20..20 {
            for value in
                [0.0, 1.0, -2.5, 1.0 / 3.0, 9.999].map(|it| it * libm::exp10(f64::from(power)))
            {
                let mut text = Vec::new();
                super::push_number(&mut text, value);
                let text = String::from_utf8(text).unwrap();
                assert_eq!((text.parse(), text.len()), (Ok(value), value.to_string().len()));
                assert!(!text.contains('e'), "{text}");
            }
        }
    }
}
