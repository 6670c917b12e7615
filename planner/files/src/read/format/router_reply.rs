//! The matrix in a reply of OSRM, openrouteservice or Valhalla, as a table with a row for each pair.

use serde_json::Value;

use crate::read::error::{InputError, Result, quoted};
use crate::read::rows::SourceRows;

/// The values of one kind.
struct Table<'v> {
    title: String,
    /// A list for each source.
    lists: &'v [Value],
    /// The member that holds the value, if each pair is an object.
    member: Option<&'static str>,
}

/// The pairs in the object that has `members`, if it is such a reply.
pub(crate) fn read(members: &[(String, Value)], source_bytes: usize) -> Result<Option<SourceRows>> {
    let get = |key: &str| members.iter().find(|it| it.0 == key).map_or(&Value::Null, |it| &it.1);
    let (valhalla, stated) = (get("sources_to_targets"), &get("metadata")["query"]["units"]);
    let usual = if valhalla.is_null() { "m" } else { "km" };
    let unit = get("units").as_str().or(stated.as_str()).unwrap_or(usual);
    let kinds = [
        ("distances", "distance", format!("distance_{unit}")),
        ("durations", "time", "duration_s".into()),
    ];
    let tables = kinds.into_iter().filter_map(|(key, member, title)| {
        let (lists, member) = match valhalla {
            Value::Null => (get(key), None),
            Value::Array(_) => (valhalla, Some(member)),
            _ => (&valhalla[key], None),
        };
        let lists = lists.as_array().filter(|lists| lists.first().is_some_and(Value::is_array))?;
        Some(Table { title, lists, member })
    });
    let tables: Vec<Table> = tables.collect();
    let Some(first) = tables.first() else {
        let failure = get("error").as_str().or(get("message").as_str());
        return match failure.filter(|_| !get("error_code").is_null() || get("code").is_string()) {
            Some(why) => Err(InputError::new(format!("reports the error {}", quoted(why)))),
            None => Ok(None),
        };
    };
    let length = |list: &Value| list.as_array().map_or(0, Vec::len);
    let (sources, targets) = (first.lists.len(), length(&first.lists[0]));
    let is_whole =
        |it: &Table| it.lists.len() == sources && it.lists.iter().all(|it| length(it) == targets);
    if !tables.iter().all(is_whole) {
        return Err(InputError::new("has lists of unequal lengths; fetch it again"));
    }
    let mut rows = SourceRows::new("pair", source_bytes);
    rows.push(0, ["source", "target"].into_iter().chain(tables.iter().map(|it| &*it.title)))?;
    for (source, target) in (0..sources).flat_map(|row| (0..targets).map(move |it| (row, it))) {
        let values = tables.iter().map(|table| {
            let pair = &table.lists[source][target];
            table.member.map_or(pair, |member| &pair[member]).to_string()
        });
        let numbers = [source, target].map(|index| (index + 1).to_string());
        rows.push(rows.len() as u32, numbers.into_iter().chain(values))?;
    }
    rows.fractions = vec![true; rows.width];
    rows.markup.is_reply = true;
    Ok(Some(rows))
}
