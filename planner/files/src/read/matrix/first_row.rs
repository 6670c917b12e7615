//! Whether a first row that is all numbers is a header.

use std::collections::HashSet;

use super::labels::{Labels, Named};
use crate::read::cell::number::parse_either;
use crate::read::notes::Notes;
use crate::read::rows::SourceRows;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FirstRow {
    Values,
    /// It labels every column.
    Header,
    /// It labels every column but the first, which labels the rows.
    HeaderWithCorner,
}

/// `rows` have that row as their header, and are `width` wide.
pub(super) fn judge(
    rows: &SourceRows,
    width: usize,
    customers: Option<Named<'_>>,
    notes: &mut Notes,
) -> FirstRow {
    let header = &rows.header[..width];
    let names_customers = |titles: &[String]| {
        let labels: Labels = titles.iter().map(String::as_str).collect();
        customers.filter(|it| it.count > 1 && it.unfiltered() == titles.len()).is_some_and(|it| {
            let found: Option<HashSet<u32>> = labels.look_up(it).found.into_iter().collect();
            found.is_some_and(|found| found.len() == it.count)
        })
    };
    let is_zero = |cell: &str| parse_either(cell) == Some(0.0);
    let has_zero_diagonal = rows.len() + 1 == width
        && is_zero(&header[0])
        && (0..rows.len()).all(|row| is_zero(rows.cell(row, row + 1)));
    let counts_from =
        |first: usize| header.iter().zip(first..).all(|(title, count)| title.parse() == Ok(count));
    if names_customers(&header[1..]) {
        return FirstRow::HeaderWithCorner;
    }
    if has_zero_diagonal {
        return FirstRow::Values;
    }
    if names_customers(header) {
        return FirstRow::Header;
    }
    if rows.is_empty() || !(counts_from(0) || width > 2 && counts_from(1)) {
        return FirstRow::Values;
    }
    notes.warn(format!(
        "its first row counts up from {}, and is taken for a header; if it holds values, give the \
         matrix a header and a column of labels",
        header[0]
    ));
    let rows_count_up = counts_from(0) && rows.counts_up(0..rows.len(), 0);
    if rows_count_up { FirstRow::HeaderWithCorner } else { FirstRow::Header }
}
