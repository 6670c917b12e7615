//! What the JSON formats share: objects whose members keep their order, values as cells, and errors.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::records::Records;
use crate::read::crs::declared::Declared;
use crate::read::error::{InputError, Result, quoted};

/// The members of one object, in the order written.
pub(crate) struct Members<T>(pub Vec<(String, T)>);

impl<T> Default for Members<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

/// Sets the cell `name`. An object gives columns such as `sales.2025`, and a list stays JSON.
pub(crate) fn set(records: &mut Records, name: &str, value: &Value) -> Result<()> {
    match value {
        Value::Null => records.set_text(name, ""),
        Value::String(text) => records.set_text(name, text),
        Value::Number(number) => records.set_number(name, number),
        Value::Object(inner) => {
            inner.iter().try_for_each(|(key, value)| set(records, &format!("{name}.{key}"), value))
        }
        other => records.set_text(name, &other.to_string()),
    }
}

/// The `crs` member of GeoJSON as it was in 2008.
pub(crate) fn declared(crs: &Value) -> Result<Declared> {
    let properties = &crs["properties"];
    let name = [crs, &properties["name"], &properties["href"]].into_iter().find_map(Value::as_str);
    let name = name.map_or_else(|| format!("EPSG:{}", properties["code"]), str::to_owned);
    Declared::from_name(&name).ok_or_else(|| {
        InputError::new(format!(
            "has the `crs` {}, which is not known; give an EPSG code, or remove it",
            quoted(&name)
        ))
    })
}

pub(crate) fn malformed(error: serde_json::Error) -> InputError {
    let place = format!("line {}, column {}", error.line(), error.column());
    let text = error.to_string();
    let cause = text.rsplit_once(" at line ").map_or(text.as_str(), |(cause, _)| cause);
    let error = match cause {
        _ if error.is_eof() => InputError::new("ends too soon; export or fetch it again"),
        "recursion limit exceeded" => {
            InputError::new("nests past the limit of 128 levels; simplify it")
        }
        _ if cause.contains("; ") => InputError::new(cause),
        _ => InputError::new(format!(
            "is not valid GeoJSON or JSON ({cause}); correct it there, or export it again"
        )),
    };
    error.at(place)
}

/// Calls `visit` with each item of a list, and holds none of them.
pub(crate) struct EachItem<T, F>(pub F, pub PhantomData<T>);

impl<'de, T: Deserialize<'de>, F: FnMut(T) -> Result<()>> Visitor<'de> for EachItem<T, F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list in [ ]")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> std::result::Result<(), A::Error> {
        while let Some(item) = list.next_element()? {
            self.0(item).map_err(serde::de::Error::custom)?;
        }
        Ok(())
    }
}

/// Calls `visit` with each item of the list that is `text`.
pub(crate) fn each_item<'a, T: Deserialize<'a>>(
    text: &'a str,
    visit: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let mut from = serde_json::Deserializer::from_str(text);
    from.deserialize_seq(EachItem(visit, PhantomData)).and_then(|()| from.end()).map_err(malformed)
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Members<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        from.deserialize_any(Self::default())
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Members<T> {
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
    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> std::result::Result<Self, A::Error> {
        match list.next_element::<IgnoredAny>()? {
            None => Ok(self),
            Some(_) => Err(serde::de::Error::invalid_type(serde::de::Unexpected::Seq, &self)),
        }
    }
}
