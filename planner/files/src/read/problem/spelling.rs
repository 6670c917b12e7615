//! The keys that a problem file may have, and where one is written.

use toml::de::{DeTable, DeValue};

use crate::read::error::{InputError, Result, nearest};
use crate::read::options::READING_KEYS;

const SITE: &str = "name place x y lon lat";
pub(super) const TERMS: &str = "fixed_cost capacity min_throughput share unit_cost opening_cost closing_cost \
    tier product size first_period last_period";
const TABLE_FILE: &str = "file sheet encoding separator decimal where";
const SITE_LISTS: [&str; 3] = ["depots", "design.existing", "design.candidates"];
const TABLES: [(&str, &str); 14] = [
    (
        "",
        "format name coordinates unit metric direction stretch region demand depots travel cost design solver \
         currency period quantity co2 vehicles scenarios",
    ),
    ("region", "polygon exclude"),
    ("demand", "density scale customer product period current factors"),
    (
        "travel",
        "matrix lanes roads measure max_snap join_within speed_column oneway_column speeds vehicle",
    ),
    ("travel.vehicle", "kind weight height width length"),
    ("travel.matrix", "file column sheet encoding separator decimal where"),
    ("travel.lanes", TABLE_FILE),
    (
        "cost",
        "terminal outbound inbound transfer handling inventory unserved discount tariff circuity daganzo",
    ),
    ("cost.tariff", TABLE_FILE),
    (
        "vehicles",
        "capacity fixed_cost distance_cost time_cost speed stop_time max_time routes drop",
    ),
    ("co2", "inbound transfer outbound direct"),
    ("cost.daganzo", "a b a_prime b_prime v_max"),
    (
        "design",
        "terminals min_terminals max_terminals influence_area max_distance max_distance_share capacity \
         min_throughput objective sourcing service max_moves open close existing candidates",
    ),
    ("solver", "seed method effort bound rule k delta_k step tolerance perturbation"),
];

/// Refuses the first unknown key in `table`, which stands at the dotted `path`, or below it.
pub(crate) fn check(text: &str, table: &DeTable<'_>, path: &str) -> Result<()> {
    if SITE_LISTS.contains(&path) && !table.contains_key("file") {
        let start = table.keys().next().map_or(0, |key| key.span().start);
        let message =
            format!("[{path}] has no `file`; name one, or write each site under [[{path}]]");
        return Err(refusal_at(text, start, message));
    }
    let known: Vec<&str> = keys_of(path).collect();
    if known.is_empty() {
        return Ok(());
    }
    check_keys(text, table, path, &known)?;
    for (key, value) in table {
        let path = if path.is_empty() { key.to_string() } else { format!("{path}.{key}") };
        match value.get_ref() {
            DeValue::Table(inner) => check(text, inner, &path)?,
            DeValue::Array(list) if SITE_LISTS.contains(&path.as_str()) => {
                let known: Vec<&str> =
                    SITE.split_whitespace().chain(TERMS.split_whitespace()).collect();
                for site in list.iter().filter_map(|site| site.get_ref().as_table()) {
                    check_keys(text, site, &path, &known)?;
                }
            }
            _ => {}
        }
    }
    Ok(())
}

pub(super) fn keys_of(path: &str) -> impl Iterator<Item = &'static str> {
    let own = TABLES.iter().find(|table| table.0 == path).map(|table| table.1);
    let reading = (["demand", "region", "travel.roads"].contains(&path)
        || SITE_LISTS.contains(&path))
    .then_some(READING_KEYS);
    let columns = SITE_LISTS.contains(&path).then_some([TERMS, "status"]).into_iter().flatten();
    own.into_iter().chain(reading).chain(columns).flat_map(str::split_whitespace)
}

fn check_keys(text: &str, table: &DeTable<'_>, path: &str, known: &[&str]) -> Result<()> {
    let unknown = table.keys().filter(|key| !known.contains(&key.get_ref().as_ref()));
    let Some(key) = unknown.min_by_key(|key| key.span().start) else {
        return Ok(());
    };
    let name = key.get_ref().as_ref();
    let place = |path: &str| {
        if path.is_empty() { "at the top of the file".into() } else { format!("under [{path}]") }
    };
    let mut message = format!("unknown key `{name}` {}", place(path));
    if let Some(near) = nearest(name, known.iter().copied()) {
        message += &format!("; the nearest known key is `{near}`");
    }
    if let Some((home, _)) =
        TABLES.iter().find(|(home, _)| keys_of(home).any(|known| known == name))
    {
        message += &format!(", and `{name}` belongs {}", place(home));
    }
    Err(refusal_at(text, key.span().start, message))
}

/// The line on which a dotted `key` is written, if it is.
pub(crate) fn line_of(text: &str, key: &str) -> Option<usize> {
    let document = DeTable::parse(text).ok()?;
    let (mut table, mut start) = (Some(document.get_ref()), 0);
    for part in key.split('.') {
        let (key, value) = table?.get_key_value(part)?;
        (table, start) = (value.get_ref().as_table(), key.span().start);
    }
    Some(line_at(text, start))
}

pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// A refusal that names the line of `text` in which `offset` lies.
pub(super) fn refusal_at(text: &str, offset: usize, message: impl Into<String>) -> InputError {
    InputError::new(message).at(format!("line {}", line_at(text, offset)))
}
