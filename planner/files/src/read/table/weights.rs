//! Reads the column of demand.

use catchment_study::problem::MAX_VALUE;

use super::demand;
use super::numbers::Numbers;
use crate::read::cell::number::split_unit;
use crate::read::error::{InputError, Result, quoted};
use crate::read::notes::{Notes, counted};
use crate::read::request::Request;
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
        let Some(column) = demand::choose(rows, used, request, notes)? else {
            let of_skipped = vec![None; without.len()];
            return Ok(Self { column: None, values: vec![1.0; count], of_skipped });
        };
        if let Some(error) = rows.markup.joined(column).and_then(|joined| joined.repeated.clone()) {
            return Err(error);
        }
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
        share_merged(rows, column, without, &mut values, notes);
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
            return Err(InputError::new(format!(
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

/// A demand that is merged over several rows counts once, in equal shares.
fn share_merged(
    rows: &SourceRows,
    column: usize,
    without: &[usize],
    values: &mut [f64],
    notes: &mut Notes,
) {
    let mut merges =
        rows.markup.merges.iter().filter(|merge| *merge.columns.start() == column).peekable();
    if merges.peek().is_none() {
        return;
    }
    let placed: Vec<usize> =
        (0..rows.len()).filter(|row| without.binary_search(row).is_err()).collect();
    let mut shared = Vec::new();
    for merge in merges {
        let start = placed.partition_point(|&row| rows.number(row) < *merge.rows.start());
        let end = placed.partition_point(|&row| rows.number(row) <= *merge.rows.end());
        if end > start + 1 {
            values[start..end].iter_mut().for_each(|value| *value /= (end - start) as f64);
            shared.extend(&placed[start..end]);
        }
    }
    if !shared.is_empty() {
        let (title, places) = (rows.title(column), rows.places(&shared));
        notes.warn(format!("{title} is merged over {places}, which share its demand equally"));
    }
}
