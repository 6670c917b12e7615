//! Names the columns of numbers, statuses and units that no reader has put to use.

use super::demand::is_numeric;
use crate::read::cell::title::Title;
use crate::read::cell::words;
use crate::read::error::listed;
use crate::read::notes::Notes;
use crate::read::rows::SourceRows;

/// The columns of `terminals.csv`, which are results and no input.
const RESULTS: [&str; 2] = ["mean_distance", "outbound_cost"];

/// Warns of each such column of `rows`, which are those of the present file, with `advice`.
pub(crate) fn warn_of_columns(rows: &SourceRows, advice: &str, notes: &mut Notes) {
    if RESULTS.iter().all(|result| rows.header.iter().any(|title| title == result)) {
        return;
    }
    let is_unused = |&column: &usize| {
        !notes.is_used(column)
            && (is_numeric(rows, column) && !is_identifier(rows, column) || qualifies(rows, column))
    };
    let unused: Vec<usize> = (0..rows.header.len()).filter(is_unused).collect();
    if !unused.is_empty() {
        let titles = listed(unused.iter().map(|&column| rows.header[column].as_str()));
        let verb = if unused.len() == 1 { "is" } else { "are" };
        notes.warn(format!("{titles} {verb} not used; {advice}"));
    }
}

/// Whether the text of `column` says that its rows are not all to be read alike.
fn qualifies(rows: &SourceRows, column: usize) -> bool {
    let mut cells = rows.column(column).filter(|it| !it.is_empty());
    Title::new(&rows.header[column]).has("status currency uom")
        && cells.next().is_some_and(|first| cells.any(|it| !it.eq_ignore_ascii_case(first)))
}

/// Whether the numbers of `column` only tell rows apart, or were added by a GIS.
fn is_identifier(rows: &SourceRows, column: usize) -> bool {
    let title = Title::new(&rows.header[column]);
    let numbers_rows = || rows.is_untitled(column) && rows.counts_up(0..rows.len().min(50), column);
    title.ends_with(words::IDENTIFIER) || title.has(words::GENERATED) || numbers_rows()
}
