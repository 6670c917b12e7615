//! Chooses the column of demand and reads it.

use catchment_study::problem::MAX_VALUE;

use super::columns;
use super::numbers::Numbers;
use crate::read::cell::number::{parse_either, split_unit};
use crate::read::cell::title::{Fit, Title};
use crate::read::cell::words;
use crate::read::error::{Fault, Result, listed, quoted};
use crate::read::notes::{Notes, counted};
use crate::read::request::{Request, Role};
use crate::read::rows::SourceRows;

pub(crate) struct Weights {
    pub column: Option<usize>,
    /// One for each row that has a position.
    pub values: Vec<f64>,
    /// What stands in the column for each row that has none.
    pub of_skipped: Vec<Option<f64>>,
}

impl Weights {
    /// `used` are the columns of coordinates, and `without` the rows that have none.
    pub fn read(
        rows: &SourceRows,
        used: &[usize],
        without: &[usize],
        request: &Request,
        notes: &mut Notes,
    ) -> Result<Self> {
        let count = rows.len() - without.len();
        let Some(column) = choose(rows, used, request, notes)? else {
            let of_skipped = vec![None; without.len()];
            return Ok(Self { column: None, values: vec![1.0; count], of_skipped });
        };
        notes.found(format!("demand in {}", rows.title(column)));
        notes.chosen.weight = Some(rows.key(column));
        let mut numbers = Numbers::new(rows, column, used, request.reading.decimal);
        let (mut values, mut of_skipped) = (Vec::with_capacity(count), Vec::new());
        let (mut empty, mut shared_unit) = (Vec::new(), None);
        for row in 0..rows.len() {
            let cell = rows.cell(row, column);
            let (text, unit) = split_unit(cell);
            let value = numbers.read(text, notes)?;
            if without.get(of_skipped.len()) == Some(&row) {
                of_skipped.push(value);
                continue;
            }
            let complaint = match value {
                None if cell.is_empty() || cell == "-" => {
                    empty.push(row);
                    values.push(0.0);
                    continue;
                }
                None => numbers.complaint(text),
                Some(value) if value < 0.0 => "is negative; give a demand of zero or more",
                Some(value) if value > MAX_VALUE => "is too large; use a larger unit of demand",
                Some(_) if !same(shared_unit.get_or_insert(unit), unit) => {
                    "is not in the unit of the rows above; write plain numbers in one unit"
                }
                Some(value) => {
                    values.push(value + 0.0);
                    continue;
                }
            };
            return Err(rows.bad_cell(row, column, complaint));
        }
        if let Some(unit) = shared_unit.filter(|unit| !unit.is_empty()) {
            notes.say(format!("demand is counted in {}", quoted(unit)));
        }
        if !empty.is_empty() {
            let (count, places) = (counted(empty.len(), rows.noun), rows.places(&empty));
            notes.warn(format!(
                "{} is empty in {count}, taken as zero: {places}",
                rows.title(column)
            ));
        }
        if !values.iter().any(|&value| value > 0.0) {
            return Err(Fault::Invalid.because(format!(
                "has no demand: {} is zero or empty throughout; choose another with --weight (key \
                 `weight`), or count each place once with --weight none",
                rows.title(column)
            )));
        }
        Ok(Self { column: Some(column), values, of_skipped })
    }
}

/// Tests for empty units first, which saves a call to `memcmp` on every row.
fn same(unit: &str, other: &str) -> bool {
    (unit.is_empty() && other.is_empty()) || unit == other
}

fn choose(
    rows: &SourceRows,
    used: &[usize],
    request: &Request,
    notes: &mut Notes,
) -> Result<Option<usize>> {
    let is_density = |column: usize| Title::new(&rows.header[column]).has(words::DENSITY);
    match request.reading.weight.as_deref() {
        _ if request.role != Role::Demand => Ok(None),
        Some("none") if !rows.header.iter().any(|title| title == "none") => Ok(None),
        Some(name) => {
            let column = columns::find(&rows.header, "weight", name)?;
            if is_density(column) {
                notes.warn(format!("{} is read as an amount, not per area", rows.title(column)));
            }
            Ok(Some(column))
        }
        None => detect(rows, used, notes),
    }
}

/// How likely a column is to be the demand.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likelihood {
    /// Worth naming to the user, but never taken.
    Doubtful,
    Untitled,
    Amount,
    Demand,
}

fn likelihood(rows: &SourceRows, column: usize) -> Option<Likelihood> {
    let title = Title::new(&rows.header[column]);
    let demand = title.fit(words::DEMAND, 6);
    if !is_numeric(rows, column) {
        // A column that is plainly the demand is read even if it is empty or full of words.
        let plainly = title.fit("demand weight population", 6) == Some(Fit::Whole);
        return plainly.then_some(Likelihood::Demand);
    }
    let places = [words::LONGITUDE, words::LATITUDE, words::X, words::Y];
    let labels = title.has(words::LABEL) || places.iter().any(|list| title.has(list));
    let numbers_rows = rows.counts_up(0..rows.len().min(50), column);
    Some(match demand {
        _ if title.has(words::DENSITY) => Likelihood::Doubtful,
        Some(_) if title.ends_with(words::LABEL) => Likelihood::Doubtful,
        Some(_) => Likelihood::Demand,
        None if labels => return None,
        None if title.has(words::AMOUNT) => Likelihood::Amount,
        None if numbers_rows => return None,
        None if rows.has_header => Likelihood::Doubtful,
        None => Likelihood::Untitled,
    })
}

fn detect(rows: &SourceRows, used: &[usize], notes: &mut Notes) -> Result<Option<usize>> {
    let open = (0..rows.header.len()).filter(|column| !used.contains(column));
    let mut found: Vec<(usize, Likelihood)> =
        open.filter_map(|column| Some((column, likelihood(rows, column)?))).collect();
    let Some(best) = found.iter().map(|found| found.1).max() else { return Ok(None) };
    found.retain(|found| found.1 == best);
    let named = listed(found.iter().map(|found| rows.header[found.0].as_str()));
    match (&found[..], best) {
        (_, Likelihood::Doubtful) => {
            notes.warn(format!(
                "no column is named like a demand, so none is used; --weight (key `weight`) can \
                 choose from {named}"
            ));
            Ok(None)
        }
        (&[(column, _)], _) => {
            if best == Likelihood::Untitled {
                notes.warn(format!(
                    "has no header, and {} was taken for the demand; if it is not, pass --weight none",
                    rows.title(column)
                ));
            }
            Ok(Some(column))
        }
        _ => Err(Fault::Ambiguous.because(format!(
            "has several columns that could be the demand ({named}); choose one with --weight (key \
             `weight`), or count each place once with --weight none"
        ))),
    }
}

/// Whether at least half of the values in `column` are numbers.
pub(crate) fn is_numeric(rows: &SourceRows, column: usize) -> bool {
    let cells = rows.sample(column).filter(|cell| !words::is_missing(cell));
    let numbers = cells.clone().filter(|cell| parse_either(split_unit(cell).0).is_some()).count();
    numbers > 0 && 2 * numbers >= cells.count()
}
