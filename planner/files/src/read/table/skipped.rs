//! Rows that are not places: notes, repeated headers, totals, and customers without a position.

use super::totals::{MOST_GROUPS, agree, label};
use super::weights::Weights;
use crate::read::cell::coordinates::coordinates_in;
use crate::read::cell::title::{Fit, Title};
use crate::read::cell::words;
use crate::read::notes::{Notes, counted, figure};
use crate::read::rows::SourceRows;

/// Whether `row`, whose coordinates in `columns` cannot be read, was never meant to have any.
pub(crate) fn is_placeless(rows: &SourceRows, row: usize, columns: &[usize]) -> bool {
    let cells = || columns.iter().map(|&column| rows.cell(row, column));
    let wordy = |cell: &str| !cell.contains(char::is_numeric);
    let note = rows.header.len() > 1
        && rows.filled(row).count() == 1
        && !rows.filled(row).any(|cell| coordinates_in(cell) > 0 || cell.contains('('));
    cells().all(|cell| words::is_missing(cell) || Title::new(cell).has(words::TOTAL))
        || is_remark(rows, row)
        || note
        // Units below the header, or the rule of a Markdown table.
        || (row == 0 && rows.filled(row).all(wordy))
}

/// A comment, or the header again where two files were joined.
pub(crate) fn is_remark(rows: &SourceRows, row: usize) -> bool {
    let first = rows.cell(row, 0);
    first.starts_with("# ")
        || first.starts_with("```")
        || rows.written(row).all(|cell| cell.chars().all(|c| "-=:#".contains(c)))
        || rows.written(row).zip(&rows.header).all(|(cell, title)| cell.is_empty() || cell == title)
}

/// Whether `row`, in a table of labels and numbers, is about no place: a remark, the units below the
/// header, or a total that has no other label.
pub(crate) fn is_aside(rows: &SourceRows, row: usize) -> bool {
    let mut labels = rows.written(row).filter(|cell| cell.contains(char::is_alphabetic));
    let is_total = |cell: &str| Title::new(cell).fit(words::TOTAL, usize::MAX) == Some(Fit::Whole);
    is_remark(rows, row)
        || row == 0
            && rows.cell(row, 0).is_empty()
            && !rows.written(row).any(|cell| cell.contains(char::is_numeric))
        || labels.next().is_some_and(|first| labels.next().is_none() && is_total(first))
}

/// Whether some cell of `row` is a word for a total, and nothing else.
pub(crate) fn says_total(rows: &SourceRows, row: usize) -> bool {
    label(rows, row) == Some(Fit::Whole)
}

/// Tells the user of the rows `without` a position. `weights` are those of all the other rows,
/// with zero for the `totals` among them. Those that are `told` of elsewhere only count
/// towards totals.
pub(crate) fn report(
    rows: &SourceRows,
    without: &[usize],
    told: &[usize],
    weights: &Weights,
    mut totals: Vec<usize>,
    notes: &mut Notes,
) {
    let above = placed_above(without, &weights.values);
    let (summed, sum) = above[without.len()];
    let (mut remarks, mut lost, mut demand_lost, mut demand_told) =
        (Vec::new(), Vec::new(), 0.0, 0.0);
    for (index, &row) in without.iter().enumerate().filter(|(_, row)| !rows.is_blank(**row)) {
        let (amount, (placed, before)) = (weights.of_skipped[index], above[index]);
        // A group runs from this row to the start, the end, or another row without a position.
        let nearby =
            &above[index.saturating_sub(MOST_GROUPS)..above.len().min(index + MOST_GROUPS)];
        let ends = nearby.iter().copied().chain([(0, 0.0), (summed, sum)]);
        let groups = ends.map(|(count, demand)| (count.abs_diff(placed), (demand - before).abs()));
        let adds_up = |group: &(usize, f64)| {
            amount.is_some_and(|all| {
                agree(all, group.1) || agree(all, group.1 + demand_lost + demand_told)
            })
        };
        let size =
            groups.chain([(summed, sum)]).filter(adds_up).map(|group| group.0).max().unwrap_or(0);
        let unlabelled = rows.filled(row).count() == 1;
        let label = label(rows, row);
        if told.binary_search(&row).is_ok() {
            demand_told += amount.unwrap_or(0.0);
        } else if is_remark(rows, row) {
            remarks.push(row);
        } else if size > 2 || size > 0 && (label.is_some() || unlabelled) {
            totals.push(row);
        } else if label == Some(Fit::Whole)
            || label.is_some() && amount.is_none() && weights.column.is_some()
        {
            if let Some(amount) = amount.filter(|_| rows.markup.removed.is_empty()) {
                let (place, amount) = (rows.place(row), figure(amount));
                let (which, sum) = if placed == 0 {
                    ("below", sum)
                } else {
                    ("above", before + demand_lost + demand_told)
                };
                notes.warn(format!(
                    "{place} gives a total of {amount}, but those {which} add up to {}",
                    figure(sum)
                ));
            }
            totals.push(row);
        } else {
            lost.push(row);
            demand_lost += amount.unwrap_or(0.0);
        }
    }
    totals.sort_unstable();
    for (found, what) in [(totals, "totals"), (remarks, "remarks")] {
        if !found.is_empty() {
            notes.say(format!("skipped {} as {what}", rows.places(&found)));
        }
    }
    if !lost.is_empty() {
        notes.warn(lost_warning(rows, &lost, demand_lost));
    }
}

/// The number and the demand of the placed rows above each row `without` a position, and then of
/// them all.
fn placed_above(without: &[usize], weights: &[f64]) -> Vec<(usize, f64)> {
    let (mut sum, mut summed) = (0.0, 0);
    let ends = without.iter().enumerate().map(|(index, row)| row - index).chain([weights.len()]);
    let running = ends.map(|placed| {
        sum += weights[summed..placed].iter().sum::<f64>();
        summed = placed;
        (placed, sum)
    });
    running.collect()
}

fn lost_warning(rows: &SourceRows, lost: &[usize], demand: f64) -> String {
    let demand = if demand > 0.0 {
        format!(" and with demand of {}", figure(demand))
    } else {
        String::new()
    };
    let (count, places) = (counted(lost.len(), rows.noun), rows.places(lost));
    let what = if rows.noun == "row" { "coordinates" } else { "a point or polygon" };
    format!("skipped {count} without {what}{demand}: {places}")
}
