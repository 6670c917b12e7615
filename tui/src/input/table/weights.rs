//! Chooses the column of demand and reads it.

use super::number::{Numbers, parse_either, split_unit};
use super::title::Title;
use super::{SourceRows, columns, words};
use crate::input::error::{Fault, Result, listed, quoted};
use crate::input::layer::{Request, Role};
use crate::input::notes::{Notes, counted};
use crate::problem::MAX_VALUE;

pub(super) struct Weights {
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
                Some(_) if *shared_unit.get_or_insert(unit) != unit => {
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

fn detect(rows: &SourceRows, used: &[usize], notes: &mut Notes) -> Result<Option<usize>> {
    let titles: Vec<Title> = rows.header.iter().map(|title| Title::new(title)).collect();
    let places = [words::LONGITUDE, words::LATITUDE, words::X, words::Y];
    let open = |column: &usize| {
        let title = &titles[*column];
        let placing = places.iter().any(|list| title.has(list)) && !title.has(words::DEMAND);
        !used.contains(column) && !title.has(words::LABEL) && !placing
    };
    // A column that is plainly the demand is read even if it is empty or full of words.
    let plainly = |column: usize| {
        titles[column].has("demand weight") && titles[column].others("demand weight").is_empty()
    };
    let numeric: Vec<usize> = (0..titles.len())
        .filter(open)
        .filter(|&column| is_numeric(rows, column) || plainly(column))
        .collect();
    let those = |test: &dyn Fn(usize) -> bool| -> Vec<usize> {
        numeric.iter().copied().filter(|&column| test(column)).collect()
    };
    let amounts = |column: usize| !titles[column].has(words::DENSITY);
    let unknown = those(&|column| !rows.counts_up(0..rows.len().min(50), column));
    let tiers = [
        those(&|column| amounts(column) && titles[column].fit(words::DEMAND, 6).is_some()),
        those(&|column| amounts(column) && titles[column].has(words::AMOUNT)),
        those(&|column| !rows.has_header && unknown.contains(&column)),
    ];
    let named = |columns: &[usize]| listed(columns.iter().map(|&c| rows.header[c].as_str()));
    match tiers.iter().map(Vec::as_slice).find(|tier| !tier.is_empty()) {
        Some(&[column]) => {
            if !rows.has_header {
                notes.warn(format!(
                    "has no header, and {} was taken for the demand; if it is not, pass --weight none",
                    rows.title(column)
                ));
            }
            Ok(Some(column))
        }
        Some(several) => Err(Fault::Ambiguous.because(format!(
            "has several columns that could be the demand ({}); choose one with --weight (key \
             `weight`), or count each place once with --weight none",
            named(several)
        ))),
        None => {
            if !unknown.is_empty() {
                notes.warn(format!(
                    "no column is named like a demand, so none is used; --weight (key `weight`) \
                     can choose from {}",
                    named(&unknown)
                ));
            }
            Ok(None)
        }
    }
}

/// Whether at least half of the values in `column` are numbers.
pub(super) fn is_numeric(rows: &SourceRows, column: usize) -> bool {
    let cells = rows.sample(column).filter(|cell| !words::is_missing(cell));
    let numbers = cells.clone().filter(|cell| parse_either(split_unit(cell).0).is_some()).count();
    numbers > 0 && 2 * numbers >= cells.count()
}
