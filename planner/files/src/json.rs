//! JSON that is laid out to a given depth, and compact below it.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

/// Writes `value` with a line for each member down to `depth`, and ends the last line.
pub fn write(out: &mut impl Write, value: &impl Serialize, depth: usize) -> io::Result<()> {
    let layout = Layout { laid_out: depth, depth: 0, filled: false };
    value.serialize(&mut Serializer::with_formatter(&mut *out, layout))?;
    out.write_all(b"\n")
}

struct Layout {
    laid_out: usize,
    depth: usize,
    /// The array or object that is being written has a member.
    filled: bool,
}

impl Layout {
    fn open<W: Write + ?Sized>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        (self.depth, self.filled) = (self.depth + 1, false);
        out.write_all(bracket)
    }

    fn member<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.filled = true;
        out.write_all(if first { b"" } else { b"," })?;
        if self.depth <= self.laid_out { self.new_line(out) } else { Ok(()) }
    }

    fn close<W: Write + ?Sized>(&mut self, out: &mut W, bracket: &[u8]) -> io::Result<()> {
        self.depth -= 1;
        if std::mem::replace(&mut self.filled, true) && self.depth < self.laid_out {
            self.new_line(out)?;
        }
        out.write_all(bracket)
    }

    fn new_line<W: Write + ?Sized>(&self, out: &mut W) -> io::Result<()> {
        out.write_all(b"\n")?;
        (0..self.depth).try_for_each(|_| out.write_all(b"  "))
    }
}

impl Formatter for Layout {
    /// JSON allows DEL and the C1 controls as they are, but a terminal would obey them.
    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        let mut start = 0;
        for (at, control) in text.char_indices().filter(|(_, c)| c.is_control()) {
            write!(out, "{}\\u{:04x}", &text[start..at], u32::from(control))?;
            start = at + control.len_utf8();
        }
        out.write_all(&text.as_bytes()[start..])
    }

    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"[")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.member(out, first)
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"]")
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"{")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.member(out, first)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(if self.depth <= self.laid_out { b": " } else { b":" })
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"}")
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn escapes_every_control() {
        let mut text = Vec::new();
        super::write(&mut text, &"é\u{9b}2J\u{7f}\u{1b}", 0).unwrap();
        assert_eq!(String::from_utf8(text).unwrap(), "\"é\\u009b2J\\u007f\\u001b\"\n");
    }

    #[test]
    fn lays_out_only_the_upper_levels() {
        let mut text = Vec::new();
        super::write(&mut text, &serde_json::json!({"a": [{"b": [1, 2]}], "c": []}), 2).unwrap();
        let wanted = "{\n  \"a\": [\n    {\"b\":[1,2]}\n  ],\n  \"c\": []\n}\n";
        assert_eq!(String::from_utf8(text).unwrap(), wanted);
    }
}
