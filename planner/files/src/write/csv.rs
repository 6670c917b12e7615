//! Rows as CSV, in UTF-8 with a byte-order mark, which spreadsheets need.

use std::io::{self, Write};

use super::sheets::{Cell, Rows};
use crate::inert;

/// It keeps the room for one number.
pub(super) struct Csv<W: Write>(csv::Writer<W>, Vec<u8>);

/// Writes the rows that `fill` gives.
pub(super) fn write<W: Write>(
    mut out: W,
    fill: impl FnOnce(&mut Csv<W>) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all("\u{feff}".as_bytes())?;
    write_plain(out, fill)
}

/// The same without the mark, for a pipe.
pub(super) fn write_plain<W: Write>(
    out: W,
    fill: impl FnOnce(&mut Csv<W>) -> io::Result<()>,
) -> io::Result<()> {
    let mut rows = Csv(csv::Writer::from_writer(out), Vec::new());
    fill(&mut rows)?;
    rows.0.flush()
}

impl<W: Write> Rows for Csv<W> {
    fn row(&mut self, cells: &[Cell<'_>]) -> io::Result<()> {
        for cell in cells {
            match *cell {
                Cell::Text(text) | Cell::Own(text) => self.0.write_field(&*inert::escape(text)),
                Cell::Number(value) => {
                    self.1.clear();
                    write!(self.1, "{value}")?;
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

/// The writer's own error, by whose kind a closed pipe is known.
fn cause(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        _ => io::ErrorKind::InvalidData.into(),
    }
}
