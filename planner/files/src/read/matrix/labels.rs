//! The labels on one side of a matrix, and the column of another table that holds them.

use std::collections::{HashMap, HashSet};

use catchment_study::problem::Names;
use catchment_study::wording::printable;

use crate::read::cell::title::folded;
use crate::read::rows::SourceRows;

/// A column is tried on this many rows before all of it is looked up.
const SAMPLE_ROWS: usize = 2000;

/// Distinct labels, in the order in which they were first written.
#[derive(Default)]
pub(crate) struct Labels {
    pub names: Names,
    exact: HashMap<String, u32>,
    /// By their loose form. `None` marks a form that several labels share.
    loose: HashMap<String, Option<u32>>,
}

/// Customers or sites, as far as they can be told by a label.
#[derive(Clone, Copy)]
pub(crate) struct Named<'n> {
    pub count: usize,
    /// One row for each of them.
    pub rows: Option<&'n SourceRows>,
    pub names: &'n Names,
}

impl Named<'_> {
    /// How many there were before `--where` removed any.
    pub fn unfiltered(&self) -> usize {
        self.count + self.rows.map_or(0, |rows| rows.markup.removed.len())
    }

    /// The index of each in a list of `length` that is in their order. That list has the rows that
    /// `--where` removed, if it is long enough for them.
    pub fn indexes_in(&self, length: usize) -> Option<Vec<usize>> {
        let removed_before = |row: usize| match self.rows.filter(|_| length > self.count) {
            Some(rows) => rows.markup.removed.partition_point(|&it| it < rows.number(row)),
            None => 0,
        };
        let fits = [self.count, self.unfiltered()].contains(&length);
        fits.then(|| (0..self.count).map(|row| row + removed_before(row)).collect())
    }
}

/// The label of each customer or site.
pub(crate) struct Lookup {
    /// The column that was used, or `None` for the names.
    pub column: Option<usize>,
    /// The labels were taken for the numbers of the rows.
    pub by_number: bool,
    pub found: Vec<Option<u32>>,
}

impl Lookup {
    pub fn share_found(&self) -> f64 {
        self.found.iter().flatten().count() as f64 / self.found.len().max(1) as f64
    }
}

impl Labels {
    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn name(&self, index: u32) -> &str {
        self.names.get(index as usize).unwrap_or_default()
    }

    pub fn all(&self) -> impl Iterator<Item = (u32, &str)> + Clone {
        (0..self.len() as u32).map(|index| (index, self.name(index)))
    }

    /// The index of `label`, which is added if it is new.
    pub fn add(&mut self, label: &str) -> u32 {
        if let Some(&index) = self.exact.get(label) {
            return index;
        }
        let index = self.names.len() as u32;
        self.names.push(label);
        self.exact.insert(label.to_owned(), index);
        self.loose.entry(loose(label)).and_modify(|shared| *shared = None).or_insert(Some(index));
        index
    }

    /// The label that is written as `text`, or else the only one that differs from it in form alone.
    pub fn find(&self, text: &str) -> Option<u32> {
        let loosely = || self.loose.get(&loose(text)).copied().flatten();
        self.exact.get(text).copied().or_else(loosely).filter(|_| !text.is_empty())
    }

    /// Looks `places` up by the column that finds most of them. Among equals, that which finds most
    /// different labels wins, and then their names.
    pub fn look_up(&self, places: Named<'_>) -> Lookup {
        let text = |column: Option<usize>, row: usize| match column.zip(places.rows) {
            Some((column, rows)) => rows.cell(row, column),
            None => places.names.get(row).unwrap_or_default(),
        };
        let found = |column, count| (0..count).map(move |row| self.find(text(column, row)));
        let score = |&column: &Option<usize>| {
            let mut labels: Vec<u32> =
                found(column, places.count.min(SAMPLE_ROWS)).flatten().collect();
            let count = labels.len();
            labels.sort_unstable();
            labels.dedup();
            // A column of ones finds every row, and always the same label.
            (if labels.len() == 1 && self.len() > 1 { 1 } else { count }, labels.len())
        };
        let columns = (0..places.rows.map_or(0, |rows| rows.header.len())).rev().map(Some);
        let column = columns.chain([None]).max_by_key(score).flatten();
        Lookup { column, by_number: false, found: found(column, places.count).collect() }
    }

    /// Looks `places` up, or takes the labels for their row numbers if these count from 0 or 1 and no
    /// column gives each place its own. `around` is how many other rows come before and after theirs.
    pub fn look_up_or_number(&self, places: Named<'_>, around: [usize; 2]) -> Lookup {
        let lookup = self.look_up(places);
        let distinct: HashSet<u32> = lookup.found.iter().flatten().copied().collect();
        if distinct.len() == places.count {
            return lookup;
        }
        let numbered_from = |first: usize| -> Option<Vec<u32>> {
            (first..first + self.len()).map(|number| self.find(&number.to_string())).collect()
        };
        let indexes = places.indexes_in(self.len().saturating_sub(around[0] + around[1]));
        match indexes.and_then(|it| Some((it, numbered_from(1).or_else(|| numbered_from(0))?))) {
            Some((indexes, labels)) => {
                let found =
                    indexes.iter().map(|row| labels.get(around[0] + row).copied()).collect();
                Lookup { column: None, by_number: true, found }
            }
            None => lookup,
        }
    }
}

impl<'a> FromIterator<&'a str> for Labels {
    fn from_iter<I: IntoIterator<Item = &'a str>>(list: I) -> Self {
        let mut labels = Self::default();
        list.into_iter().for_each(|label| _ = labels.add(label));
        labels
    }
}

/// A label without what spreadsheets and people change: case, accents, spaces, a full stop, and the
/// zeros round a number.
pub(super) fn loose(label: &str) -> String {
    let is_decimal = label.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    if is_decimal && label.matches('.').count() <= 1 {
        let whole = if label.contains('.') { label.trim_end_matches('0') } else { label };
        return whole.trim_end_matches('.').trim_start_matches('0').to_owned();
    }
    let label = printable(label);
    let words = label.trim_end_matches('.').split_whitespace().collect::<Vec<_>>().join(" ");
    words.chars().flat_map(folded).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_is_found_in_another_form_unless_that_is_ambiguous() {
        let labels: Labels = ["060750479.10", "St  Ives", "7", "007", "100"].into_iter().collect();
        let found =
            ["60750479.1", "st ives", "007", "07", "100.0", "1", ""].map(|it| labels.find(it));
        assert_eq!(found, [Some(0), Some(1), Some(3), None, Some(4), None, None]);
    }
}
