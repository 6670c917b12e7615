//! Counts the rows, cells and vertices of a large text as it streams by, so that one past a limit
//! is refused before it is parsed, or even held.

use super::{ascii_grid, delimited};
use crate::read::error::Result;
use crate::read::limits;
use crate::read::options::Reading;

/// Parsing takes at most some twenty times a text's size, so a smaller one needs no census.
pub(crate) const LEAST_BYTES: usize = 40_000_000;
/// The format is told from this much of the start.
const HEAD_BYTES: usize = 1 << 18;

#[derive(Clone, Copy, PartialEq)]
enum Syntax {
    Delimited(u8),
    Json,
    Kml,
    /// Its own header says how large it is.
    Other,
}

pub(crate) struct Census {
    syntax: Syntax,
    rows: u64,
    cells: u64,
    vertices: u64,
    /// The index of the current cell, and one more than that of the last with content.
    column: u64,
    width: u64,
    quoted: bool,
    /// The open brackets of WKT.
    depth: u64,
    /// The commas so far in each open list or object of JSON.
    commas: Vec<u64>,
    /// The last byte that was not white space, and whether any has followed it.
    previous: u8,
    spaced: bool,
    /// The last eight bytes, by which KML's tags are known.
    recent: u64,
}

impl Census {
    /// `start` is the beginning of the file, and is not yet counted.
    pub fn new(start: &[u8], reading: &Reading) -> Self {
        let head = &start[..start.len().min(HEAD_BYTES)];
        let is_binary = head.iter().take(4096).filter(|byte| (1..9).contains(*byte)).count() > 4
            || head.windows(4).take(4096).any(|four| four == [0; 4]);
        let text =
            String::from_utf8_lossy(head).replace(['\0', '\u{fffd}', '\u{feff}', '\x1e'], "");
        let syntax = match text.trim_start().as_bytes().first() {
            _ if is_binary || ascii_grid::is_grid(&text) => Syntax::Other,
            Some(b'{' | b'[') => Syntax::Json,
            Some(b'<') => Syntax::Kml,
            _ => delimited::separator(&text, reading).map_or(Syntax::Other, Syntax::Delimited),
        };
        let (rows, cells, vertices, column, width, depth, commas, recent) = Default::default();
        Self {
            syntax,
            rows,
            cells,
            vertices,
            column,
            width,
            quoted: false,
            depth,
            commas,
            previous: b'\n',
            spaced: false,
            recent,
        }
    }

    /// Counts the next part of the file, and fails once a limit is passed.
    pub fn add(&mut self, bytes: &[u8]) -> Result<()> {
        for part in bytes.chunks(1 << 20) {
            // The zeros are those of UTF-16.
            let bytes = part.iter().copied().filter(|&byte| byte != 0);
            match self.syntax {
                Syntax::Delimited(separator) => {
                    bytes.for_each(|byte| self.add_delimited(byte, separator))
                }
                Syntax::Json => bytes.for_each(|byte| self.add_json(byte)),
                Syntax::Kml => bytes.for_each(|byte| self.add_kml(byte)),
                Syntax::Other => {}
            }
            limits::VERTICES.check(self.vertices)?;
            limits::ROWS.check(self.commas.iter().copied().fold(self.rows, u64::max))?;
            limits::DEPTH.check(self.commas.len())?;
            limits::COLUMNS.check(self.width)?;
            limits::CELLS.check(self.cells)?;
        }
        Ok(())
    }

    #[inline]
    fn add_delimited(&mut self, byte: u8, separator: u8) {
        let begins = matches!(self.previous, b'\n' | b'\r') || self.previous == separator;
        match byte {
            b'"' if self.quoted || begins || self.previous == b'"' => self.quoted = !self.quoted,
            b'\n' | b'\r' if !self.quoted => {
                let filled = u64::from(!matches!(self.previous, b'\n' | b'\r'));
                (self.rows, self.cells) = (self.rows + filled, self.cells + filled);
                (self.column, self.depth) = (0, 0);
            }
            b' ' if separator != b' ' || begins => return,
            _ if byte == separator && !self.quoted => {
                (self.cells, self.column) = (self.cells + 1, self.column + 1)
            }
            b'(' => self.depth += 1,
            b')' => {
                self.vertices += u64::from(self.depth > 1 && self.previous != b')');
                self.depth = self.depth.saturating_sub(1);
            }
            b',' if self.depth > 0 => self.vertices += u64::from(self.previous != b')'),
            _ => self.width = self.width.max(self.column + 1),
        }
        self.previous = byte;
    }

    #[inline]
    fn add_json(&mut self, byte: u8) {
        match byte {
            // An escaped character must not escape the next.
            _ if self.quoted && self.previous == b'\\' => return self.previous = b' ',
            b'"' => self.quoted = !self.quoted,
            _ if self.quoted => {}
            b' ' | b'\t' | b'\r' | b'\n' => return,
            b'{' | b'[' => {
                self.rows += u64::from(self.commas.is_empty());
                self.commas.push(0);
            }
            b'}' | b']' => drop(self.commas.pop()),
            b',' => self.commas.last_mut().into_iter().for_each(|count| *count += 1),
            b'-' | b'0'..=b'9' if self.previous == b'[' => self.vertices += 1,
            _ => {}
        }
        self.previous = byte;
    }

    /// Within `coordinates`, a tuple begins at a number that follows white space and no comma.
    #[inline]
    fn add_kml(&mut self, byte: u8) {
        self.recent = self.recent << 8 | u64::from(byte);
        match &self.recent.to_be_bytes() {
            b"<coordin" => self.quoted = true,
            b"</coordi" => self.quoted = false,
            b"<Placema" => self.rows += 1,
            _ if byte.is_ascii_whitespace() => return self.spaced = true,
            _ if self.quoted && (byte == b'-' || byte.is_ascii_digit()) => {
                self.vertices +=
                    u64::from(self.previous == b'>' || self.spaced && self.previous != b',');
            }
            _ => {}
        }
        (self.previous, self.spaced) = (byte, false);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The rows and the vertices of a text that has not ended.
    fn count(text: &str) -> (u64, u64) {
        let mut census = Census::new(text.as_bytes(), &Reading::default());
        census.add(text.as_bytes()).unwrap();
        (census.commas.iter().copied().fold(census.rows, u64::max), census.vertices)
    }

    #[test]
    fn counts_rows_and_vertices() {
        let rings = "MULTIPOLYGON (((0 0, 1 0, 1 1, 0 0)), ((2 2, 3 2, 3 3, 2 2)))";
        assert_eq!(count(&format!("id,wkt\n1,\"{rings}\"\n")), (2, 8));
        assert_eq!(count(r#"{"features": [{"c": [[1, 2], [3, 4]]}, {"a": "[1,"}, {}, "#), (3, 2));
        assert_eq!(count(r#"{"x": {"0": 1, "1": 1, "2": 1, "3": 1, "#), (4, 0));
        assert_eq!(count("{\"x\": 1}\n{\"x\": 2}\n"), (2, 0));
        assert_eq!(count("<Placemark><coordinates>1,2 3, 4\n-5,6</coordinates>"), (1, 3));
    }
}
