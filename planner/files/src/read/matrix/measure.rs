//! Chooses the column of values in a long matrix, and knows their units.

use crate::read::cell::title::Title;
use crate::read::cell::words;
use crate::read::error::{InputError, Result, listed};
use crate::read::place::frame::metres_in;
use crate::read::rows::SourceRows;

/// Words of four letters are as a shapefile cuts ArcGIS's titles.
const DISTANCE: &str = "distance distances dist length km kilometres kilometers miles mi metres \
    meters leng kilo mile mete";
const TIME: &str =
    "time duration durations minutes min mins hours seconds drivetime traveltime minu trav";
const TARIFF: &str = "cost costs rate tariff price freight value";

/// Each unit's name, and the words for it.
const UNITS: [(&str, &str); 7] = [
    ("km", "km kilometres kilometers kilo"),
    ("miles", "miles mi mile"),
    ("m", "m metres meters mete"),
    ("ft", "ft feet"),
    ("min", "minutes min mins minu"),
    ("h", "h hours"),
    ("s", "s sec seconds"),
];

/// Whether `title` is that of a distance, a time or a tariff.
pub(super) fn is_measure(title: &str) -> bool {
    let title = Title::new(title);
    [DISTANCE, TIME, TARIFF].iter().any(|list| title.has(list)) && !title.has(words::GENERATED)
}

/// Of the columns of `measures`, one of distances, or else of times, or else of tariffs. A total
/// comes before its parts, and then a title without other words, and then the `unit` that is wanted.
pub(super) fn choose(
    rows: &SourceRows,
    measures: &[usize],
    by_time: bool,
    unit: Option<&str>,
) -> Result<Option<usize>> {
    let lists = if by_time { [TIME, DISTANCE, TARIFF] } else { [DISTANCE, TIME, TARIFF] };
    let unit_of = |column: usize| unit_in(&rows.header[column]);
    let rank = |column: usize| {
        let title = Title::new(&rows.header[column]);
        let kind = lists.iter().position(|list| title.has(list)).unwrap_or(0);
        let is_plain = title.others(lists[kind]).iter().all(|word| unit_in(word).is_some());
        let is_wanted = unit.and_then(unit_in).is_some_and(|unit| unit_of(column) == Some(unit));
        (kind, !title.has("total"), !is_plain, !is_wanted)
    };
    let Some(best) = measures.iter().copied().min_by_key(|&it| rank(it)) else { return Ok(None) };
    // The same measure in another unit is no rival.
    let is_rival = |&column: &usize| {
        rank(column) == rank(best) && (unit_of(column) == unit_of(best) || unit_of(best).is_none())
    };
    let rivals: Vec<usize> = measures.iter().copied().filter(is_rival).collect();
    if rivals.len() > 1 {
        return Err(InputError::new(format!(
            "has several columns that could hold its values ({}); choose one with --matrix-column \
             (key `column`)",
            listed(rivals.iter().map(|&column| rows.header[column].as_str()))
        )));
    }
    Ok(Some(best))
}

/// Whether a title or a unit says that its values are money. A GIS calls any length a cost.
pub(super) fn is_money(text: &str) -> bool {
    text.contains(['$', '€', '£'])
        || Title::new(text).has("tariff price freight usd eur gbp dollars euros")
}

/// The unit that a title states.
pub(crate) fn unit_in(title: &str) -> Option<&'static str> {
    let title = Title::new(title);
    UNITS.into_iter().find(|(_, list)| title.has(list) && !title.has("per")).map(|unit| unit.0)
}

fn seconds_in(name: &str) -> Option<f64> {
    [("s", 1.0), ("min", 60.0), ("h", 3600.0)]
        .into_iter()
        .find_map(|(unit, seconds)| (unit_in(name) == Some(unit)).then_some(seconds))
}

/// The unit of a matrix that has `stated` one, and the factor that puts its values into it. The unit
/// that is `wanted` is taken unless it is a length for a time, or a time for a length.
pub(crate) fn settle_unit(
    stated: Option<&str>,
    wanted: Option<&str>,
    by_time: bool,
) -> (Option<String>, f64) {
    let ratio = |size: fn(&str) -> Option<f64>| Some(size(stated?)? / size(wanted?)?);
    let factor = ratio(metres_in).or(ratio(seconds_in));
    let is_length = wanted.and_then(metres_in).is_some();
    let is_time = wanted.and_then(seconds_in).is_some();
    let clashes = if stated.is_some() { is_length || is_time } else { is_length && by_time };
    let unit = if factor.is_none() && clashes { stated } else { wanted.or(stated) };
    (unit.map(str::to_owned), factor.unwrap_or(1.0))
}
