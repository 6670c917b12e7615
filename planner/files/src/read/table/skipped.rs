//! Rows that are not places: notes, repeated headers, totals, and customers without a position.

use super::weights::Weights;
use crate::read::cell::coordinates::coordinates_in;
use crate::read::cell::title::{Fit, Title};
use crate::read::cell::{number, words};
use crate::read::notes::{Notes, counted, figure};
use crate::read::options::Decimal;
use crate::read::rows::SourceRows;

/// Whether `row`, whose coordinates in `columns` cannot be read, was never meant to have any.
pub(crate) fn is_placeless(rows: &SourceRows, row: usize, columns: &[usize]) -> bool {
    let cells = || columns.iter().map(|&column| rows.cell(row, column));
    let filled = || rows.written(row).filter(|cell| !cell.is_empty());
    let wordy = |cell: &str| !cell.contains(char::is_numeric);
    let note = rows.header.len() > 1
        && filled().count() == 1
        && !filled().any(|cell| coordinates_in(cell) > 0 || cell.contains('('));
    cells().all(|cell| words::is_missing(cell) || Title::new(cell).has(words::TOTAL))
        || is_remark(rows, row)
        || note
        // Units below the header, or the rule of a Markdown table.
        || (row == 0 && filled().all(wordy))
}

/// A comment, or the header again where two files were joined.
pub(crate) fn is_remark(rows: &SourceRows, row: usize) -> bool {
    let first = rows.cell(row, 0);
    first.starts_with("# ")
        || first.starts_with("```")
        || rows.written(row).all(|cell| cell.chars().all(|c| "-=:#".contains(c)))
        || rows.written(row).zip(&rows.header).all(|(cell, title)| cell.is_empty() || cell == title)
}

pub(crate) fn says_total(rows: &SourceRows, row: usize) -> bool {
    rows.written(row).any(|cell| Title::new(cell).has(words::TOTAL))
}

/// Totals are often rounded.
fn agree(total: f64, sum: f64) -> bool {
    (total - sum).abs() <= 1e-6 * sum + if sum > 1000.0 { 0.5 } else { 0.0 }
}

/// Adds the last row that has coordinates to those `without`, if it is a total all the same:
/// a spreadsheet may have summed or averaged them too.
pub(crate) fn take_last_total(
    rows: &SourceRows,
    without: &mut Vec<usize>,
    notes: &mut Notes,
) -> bool {
    let placed = (0..rows.len()).filter(|row| without.binary_search(row).is_err());
    let Some(last) = placed.clone().next_back().filter(|&last| says_total(rows, last)) else {
        return false;
    };
    let sums = |column: usize, mark| {
        let value = |row| number::parse(number::split_unit(rows.cell(row, column)).0, mark);
        let above = placed.clone().take_while(|&row| row < last).filter_map(value);
        value(last).is_some_and(|total| {
            total > 0.0 && above.clone().nth(1).is_some() && agree(total, above.sum())
        })
    };
    let total =
        (0..rows.width).any(|column| sums(column, Decimal::Point) || sums(column, Decimal::Comma));
    if total {
        without.insert(without.partition_point(|&row| row < last), last);
    } else if rows
        .written(last)
        .any(|cell| Title::new(cell).fit(words::TOTAL, usize::MAX) == Some(Fit::Whole))
    {
        notes.warn(format!(
            "{} is named like a total but sums nothing, so it is kept as a place",
            rows.place(last)
        ));
    }
    total
}

/// Tells the user of the rows `without` a position. `weights` are those of all the other rows.
/// Those that are `told` of elsewhere only count towards totals.
pub(crate) fn report(
    rows: &SourceRows,
    without: &[usize],
    told: &[usize],
    weights: &Weights,
    notes: &mut Notes,
) {
    let (mut totals, mut remarks, mut lost) = (Vec::new(), Vec::new(), Vec::new());
    let (mut summed, mut sum, mut sum_at_total, mut demand_lost) = (0, 0.0, 0.0, 0.0);
    for (index, &row) in without.iter().enumerate().filter(|(_, row)| !rows.is_blank(**row)) {
        sum += weights.values[summed..row - index].iter().sum::<f64>();
        summed = row - index;
        let amount = weights.of_skipped[index];
        let adds_up = amount.is_some_and(|all| agree(all, sum) || agree(all, sum - sum_at_total));
        let unlabelled = rows.written(row).filter(|cell| !cell.is_empty()).count() == 1;
        if told.binary_search(&row).is_ok() {
            sum += amount.unwrap_or(0.0);
        } else if is_remark(rows, row) {
            remarks.push(row);
        } else if says_total(rows, row) || (adds_up && unlabelled) {
            if let (Some(amount), false) = (amount, adds_up) {
                let (place, amount, sum) = (rows.place(row), figure(amount), figure(sum));
                notes.warn(format!(
                    "{place} gives a total of {amount}, but those above add up to {sum}"
                ));
            }
            totals.push(row);
            sum_at_total = sum;
        } else {
            lost.push(row);
            demand_lost += amount.unwrap_or(0.0);
            sum += amount.unwrap_or(0.0);
        }
    }
    for (found, what) in [(totals, "totals"), (remarks, "remarks")] {
        if !found.is_empty() {
            notes.say(format!("skipped {} as {what}", rows.places(&found)));
        }
    }
    if !lost.is_empty() {
        let demand = if demand_lost > 0.0 {
            format!(" and with demand of {}", figure(demand_lost))
        } else {
            String::new()
        };
        let (count, places) = (counted(lost.len(), rows.noun), rows.places(&lost));
        let what = if rows.noun == "row" { "coordinates" } else { "a point or polygon" };
        notes.warn(format!("skipped {count} without {what}{demand}: {places}"));
    }
}
