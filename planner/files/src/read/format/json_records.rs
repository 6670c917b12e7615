//! JSON that is a table: a list of records, a record to a line, or the other layouts of pandas.

use serde_json::Value;

use super::collection::Collection;
use super::data::Tabular;
use super::json::{self, Members, each_item, malformed};
use super::layers::{self, Kind, Summary};
use super::records::Records;
use super::router_reply;
use crate::read::error::{InputError, Result};
use crate::read::notes::Notes;
use crate::read::request::Request;
use crate::read::rows::SourceRows;

pub(crate) fn read(text: &str, request: &Request, notes: &mut Notes) -> Result<Tabular> {
    let mut all = Collection::new("record", text.len());
    let records = &mut all.records;
    match text.trim_start().strip_prefix('[').map(str::trim_start) {
        Some(rest) if rest.starts_with('[') => {
            let mut rows = SourceRows::new("record", text.len());
            each_item(text, |cells: Vec<Value>| push_cells(&mut rows, &cells))?;
            return Ok(Tabular::Cells(rows));
        }
        Some(_) => each_item(text, |record: Members<Value>| {
            push(records, record.0.iter().map(|(a, b)| (a, b)))
        })?,
        None => {
            let mut stream =
                serde_json::Deserializer::from_str(text).into_iter::<Members<Value>>().peekable();
            let first = stream.next().transpose().map_err(malformed)?.unwrap_or_default();
            if stream.peek().is_none() {
                if let Some(rows) = router_reply::read(&first.0, text.len())? {
                    return Ok(Tabular::Cells(rows));
                }
                from_object(&first.0, records, request, notes)?;
            } else {
                for record in [Ok(first)].into_iter().chain(stream) {
                    push(records, record.map_err(malformed)?.0.iter().map(|(a, b)| (a, b)))?;
                }
            }
        }
    }
    all.into_tabular(None)
}

fn push_cells(rows: &mut SourceRows, cells: &[Value]) -> Result<()> {
    let text = |(column, cell): (usize, &Value)| match cell {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => Some(other.to_string())
            .inspect(|text| rows.note_number(column, text))
            .unwrap_or_default(),
    };
    let cells: Vec<String> = cells.iter().enumerate().map(text).collect();
    rows.push(rows.len() as u32 + 1, cells)
}

fn push<'a>(
    records: &mut Records,
    members: impl IntoIterator<Item = (&'a String, &'a Value)>,
) -> Result<()> {
    members.into_iter().try_for_each(|(name, value)| set(records, name, value))?;
    records.end_row()
}

/// The members of an inner object become columns such as `location.lat`, and a geometry becomes WKT.
fn set(records: &mut Records, name: &str, value: &Value) -> Result<()> {
    match (value, value["type"].as_str(), &value["coordinates"]) {
        (_, Some(kind), coordinates @ Value::Array(_)) => {
            let text = wkt(coordinates);
            let text = if text.starts_with('(') { text } else { format!("({text})") };
            records.set_text(name, &format!("{} {text}", kind.to_uppercase()))
        }
        (Value::Object(inner), ..) => {
            inner.iter().try_for_each(|(key, value)| set(records, &format!("{name}.{key}"), value))
        }
        _ => json::set(records, name, value),
    }
}

fn wkt(coordinates: &Value) -> String {
    match coordinates.as_array().map(Vec::as_slice) {
        Some([x @ Value::Number(_), y, ..]) => format!("{x} {y}"),
        parts => format!(
            "({})",
            parts.unwrap_or_default().iter().map(wkt).collect::<Vec<_>>().join(", ")
        ),
    }
}

/// One object: around lists of records, of columns, of records by their keys, or itself a record.
fn from_object(
    members: &[(String, Value)],
    records: &mut Records,
    request: &Request,
    notes: &mut Notes,
) -> Result<()> {
    let get = |key: &str| members.iter().find(|member| member.0 == key)?.1.as_array();
    if let (Some(titles), Some(data)) =
        (get("columns"), get("data").filter(|data| data.iter().all(Value::is_array)))
    {
        let titles: Vec<String> = titles
            .iter()
            .map(|title| title.as_str().map_or(title.to_string(), str::to_owned))
            .collect();
        return data
            .iter()
            .filter_map(Value::as_array)
            .try_for_each(|row| push(records, titles.iter().zip(row)));
    }
    let mut lists = Vec::new();
    // pandas describes its table's fields in a list of their own.
    members
        .iter()
        .filter(|member| member.0 != "schema")
        .for_each(|(name, value)| find_lists(name, value, &mut lists));
    if !lists.is_empty() {
        let summary = |(name, list): &(String, &[Value])| {
            let titles = list[0].as_object().into_iter().flat_map(|first| first.keys());
            Summary::new(name, Kind::Rows, titles.map(String::as_str))
        };
        let chosen =
            layers::choose(&lists.iter().map(summary).collect::<Vec<_>>(), request, notes)?;
        return lists[chosen]
            .1
            .iter()
            .try_for_each(|record| push(records, record.as_object().into_iter().flatten()));
    }
    let values = || members.iter().map(|member| &member.1);
    match values().next() {
        Some(Value::Array(first))
            if values().all(|list| list.as_array().map(Vec::len) == Some(first.len())) =>
        {
            (0..first.len()).try_for_each(|row| {
                push(records, members.iter().map(|(name, list)| (name, &list[row])))
            })
        }
        Some(Value::Object(first))
            if values().all(Value::is_object)
                && first.keys().all(|key| key.parse::<i64>().is_ok()) =>
        {
            let mut keys: Vec<&String> =
                values().filter_map(Value::as_object).flat_map(|cells| cells.keys()).collect();
            keys.sort_by_key(|key| (key.len(), *key));
            keys.dedup();
            keys.into_iter().try_for_each(|key| {
                push(records, members.iter().map(|(name, cells)| (name, &cells[key])))
            })
        }
        Some(Value::Object(_)) if values().all(Value::is_object) => {
            members.iter().try_for_each(|(key, record)| {
                records.set_text("name", key)?;
                push(records, record.as_object().into_iter().flatten())
            })
        }
        Some(_) => push(records, members.iter().map(|(a, b)| (a, b))),
        None => Err(InputError::new("is empty; give a record for each place")),
    }
}

/// Every list of objects in `value`, with the path to it.
fn find_lists<'a>(name: &str, value: &'a Value, found: &mut Vec<(String, &'a [Value])>) {
    match value {
        Value::Array(list) if list.first().is_some_and(Value::is_object) => {
            found.push((name.to_owned(), list))
        }
        Value::Object(inner) => {
            inner.iter().for_each(|(key, value)| find_lists(&format!("{name}.{key}"), value, found))
        }
        _ => {}
    }
}
