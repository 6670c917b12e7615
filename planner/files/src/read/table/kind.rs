//! Tables that hold something else than customers: matrices, and suppliers among the customers.

use std::collections::HashSet;

use crate::read::cell::number::parse_either;
use crate::read::cell::title::Title;
use crate::read::cell::words;
use crate::read::error::{InputError, Result, listed};
use crate::read::notes::Notes;
use crate::read::rows::SourceRows;

/// A matrix is recognised by this many of its first rows and columns.
const SAMPLE: usize = 50;
/// A column with more values than this names places, not kinds of them.
const MOST_KINDS: usize = 12;

/// Refuses `rows`, whose header is not yet found, if they are a table of distances or costs.
pub(crate) fn refuse_matrix(rows: &SourceRows) -> Result<()> {
    let widest = |&row: &usize| rows.width > 2 && !rows.cell(row, rows.width - 1).is_empty();
    let first = (0..rows.len().min(SAMPLE)).find(widest).unwrap_or(rows.len());
    let top: Vec<usize> =
        (first..rows.len()).filter(|&row| !rows.is_blank(row)).take(SAMPLE).collect();
    if top.len() > 2 && (is_labelled(rows, &top) || is_square(rows, &top) || is_long(rows, &top)) {
        return Err(InputError::new(
            "is a matrix of distances or costs, not a list of places; give it as --matrix FILE (key \
             `travel.matrix`), or if it does hold places, name their columns with --x and --y",
        ));
    }
    Ok(())
}

/// The first column repeats the header, or the header counts 1, 2, 3 from a corner without a number.
fn is_labelled(rows: &SourceRows, top: &[usize]) -> bool {
    let labels: Vec<&str> = rows.written(top[0]).skip(1).take(SAMPLE - 1).collect();
    let sides: HashSet<&str> = top[1..].iter().map(|&row| rows.cell(row, 0)).collect();
    let repeated =
        labels.iter().filter(|label| !label.is_empty() && sides.contains(*label)).count();
    let distinct = labels.iter().collect::<HashSet<_>>().len() == labels.len();
    let corner = rows.cell(top[0], 0);
    let counts = |first: u32| labels.iter().zip(first..).all(|(label, n)| label.parse() == Ok(n));
    let numeric = |&row: &usize| {
        rows.written(row)
            .skip(1)
            .take(SAMPLE)
            .all(|cell| words::is_missing(cell) || parse_either(cell).is_some())
    };
    let is_corner = parse_either(corner).is_none();
    let is_plain =
        corner.is_empty() || corner.contains(['/', '\\']) || Title::new(corner).has(words::ORIGIN);
    top[1..].iter().take(5).all(numeric)
        && is_corner
        && (distinct && repeated >= 2 && 2 * repeated > labels.len().min(sides.len())
            || labels.len() > 2
                && (counts(1) && (is_plain || labels.len() > 3) || counts(0) && labels.len() > 3))
}

/// Numbers alone, as many rows as columns, and zeros down the diagonal.
fn is_square(rows: &SourceRows, top: &[usize]) -> bool {
    let zero = |row, column| parse_either(rows.cell(row, column)) == Some(0.0);
    let count = || (top[0]..rows.len()).filter(|&row| !rows.is_blank(row)).count();
    [0, 1].into_iter().any(|labels| {
        top.iter().enumerate().all(|(index, &row)| zero(row, index + labels))
            && count() + labels == rows.width
    })
}

/// A row for each pair: titles of an origin and a destination, or zero wherever the two are the same.
fn is_long(rows: &SourceRows, top: &[usize]) -> bool {
    let titles: Vec<Title> = rows.written(top[0]).map(Title::new).collect();
    let has = |list| titles.iter().any(|title| title.has(list));
    let same = || top.iter().filter(|&&row| rows.cell(row, 0) == rows.cell(row, 1));
    let zeros = same().all(|&row| parse_either(rows.cell(row, 2)) == Some(0.0));
    let placed = has(words::LATITUDE) || has(words::X) || has(words::DEMAND) || has(words::ADDRESS);
    let untitled = parse_either(rows.cell(top[0], 2)).is_some();
    rows.width <= 4
        && !placed
        && has(words::ORIGIN)
        && has(words::DESTINATION)
        && has(words::TRAVEL)
        || rows.width == 3
            && untitled
            && zeros
            && same().count() > 1
            && rows.cell(top[0], 0) == rows.cell(top[1], 0)
}

/// Warns if some column calls some rows suppliers, whose amounts would be taken for demand.
pub(crate) fn warn_of_supply(
    rows: &SourceRows,
    used: &[usize],
    weights: &[f64],
    notes: &mut Notes,
) {
    for column in (0..rows.header.len()).filter(|column| !used.contains(column)) {
        let mut kinds: Vec<&str> = Vec::new();
        for row in (0..rows.len()).filter(|&row| weights[row] > 0.0) {
            let cell = rows.cell(row, column);
            if !kinds.contains(&cell) {
                kinds.push(cell);
            }
            if kinds.len() > MOST_KINDS {
                break;
            }
        }
        let (supply, rest): (Vec<&str>, Vec<&str>) =
            kinds.iter().partition(|kind| Title::new(kind).has(words::SUPPLIER));
        let customer = rest.iter().find(|kind| Title::new(kind).has(words::CUSTOMER));
        let sorts = customer.is_some() || Title::new(&rows.header[column]).has(words::KIND);
        if kinds.len() <= MOST_KINDS && sorts && !supply.is_empty() && !rest.is_empty() {
            let condition = match customer.filter(|_| rest.len() == 1) {
                Some(kind) => format!("{}={kind}", rows.key(column)),
                None => format!("{}!={}", rows.key(column), supply[0]),
            };
            return notes.warn(format!(
                "mixes supply and demand: the {}s with {} in {} are served as customers too; to \
                 leave them out, pass --where '{condition}' (key `where`)",
                rows.noun,
                listed(supply),
                rows.title(column)
            ));
        }
    }
}
