//! JSON objects as the rows of a table, with columns in the order that their keys first appear.

use std::collections::HashMap;
use std::fmt;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use crate::read::error::Result;
use crate::read::limits;
use crate::read::rows::SourceRows;

/// The members of one object, in the order written.
#[derive(Default)]
pub(crate) struct Record(pub Vec<(String, Value)>);

pub(crate) struct JsonTable {
    rows: SourceRows,
    columns: HashMap<String, usize>,
}

impl JsonTable {
    pub fn new(noun: &'static str) -> Self {
        Self { rows: SourceRows::new(noun, 0), columns: HashMap::new() }
    }

    pub fn push(&mut self, record: Record) -> Result<()> {
        let mut cells = Vec::new();
        for (key, value) in record.0 {
            let header = &mut self.rows.header;
            let column = *self.columns.entry(key).or_insert_with_key(|key| {
                header.push(key.clone());
                header.len() - 1
            });
            limits::COLUMNS.check(column + 1)?;
            cells.resize(cells.len().max(column + 1), String::new());
            cells[column] = match value {
                Value::Null => String::new(),
                Value::String(text) => text,
                Value::Number(number) => {
                    let text = number.to_string();
                    self.rows.note_number(column, &text);
                    text
                }
                other => other.to_string(),
            };
        }
        self.rows.push(self.rows.len() as u32 + 1, cells)
    }

    pub fn into_rows(self) -> SourceRows {
        self.rows
    }
}

impl<'de> Deserialize<'de> for Record {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        from.deserialize_any(Self::default())
    }
}

impl<'de> Visitor<'de> for Record {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object in { }")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }

    fn visit_unit<E>(self) -> std::result::Result<Self, E> {
        Ok(self)
    }

    /// PHP writes an empty object as `[]`.
    fn visit_seq<A: serde::de::SeqAccess<'de>>(self, _: A) -> std::result::Result<Self, A::Error> {
        Ok(self)
    }
}
