//! Reads the cells of a matrix into a row for each label on the customers' side.

use catchment_study::problem::{MAX_VALUE, MatrixRow};

use super::labels::Labels;
use super::layout::{Layout, is_absent};
use super::sides::Sides;
use crate::read::cell::number::{minutes, parse};
use crate::read::cell::title::Title;
use crate::read::error::{InputError, Result, quoted};
use crate::read::notes::Notes;
use crate::read::options::Decimal;
use crate::read::rows::SourceRows;
use crate::read::table::numbers::{evidence, looks_grouped};

/// The values between the labels of two sides.
pub(super) struct Pairs<'s> {
    pub sites: &'s Labels,
    pub customers: &'s Labels,
    /// One for each label of `customers`.
    pub rows: Vec<MatrixRow>,
}

impl Pairs<'_> {
    /// The value of a pair, or infinity.
    pub fn get(&self, site: u32, customer: u32) -> f64 {
        self.rows[customer as usize].get(site)
    }

    pub fn values(&self) -> impl Iterator<Item = f64> + Clone {
        self.rows.iter().flat_map(|row| &row.values).copied()
    }

    /// The label on the customers' side that `site` has too.
    pub fn as_customer(&self, site: u32) -> Option<u32> {
        self.customers.find(self.sites.name(site))
    }

    /// The row of those `pairs` that are finite. They are in the order of their sites.
    pub fn row(&self, pairs: impl Iterator<Item = (u32, f64)>) -> MatrixRow {
        let (sites, values): (Vec<u32>, _) = pairs.filter(|pair| pair.1.is_finite()).unzip();
        MatrixRow {
            sites: if sites.len() == self.sites.len() { Vec::new() } else { sites },
            values,
        }
    }
}

/// The pairs, and whether they were written as h:mm:ss, and so are minutes.
pub(super) fn read<'s>(
    rows: &SourceRows,
    layout: &Layout,
    sides: &Sides<'s>,
    mark: Decimal,
    notes: &mut Notes,
) -> Result<(Pairs<'s>, bool)> {
    let columns = layout.values();
    let clock =
        columns.iter().flat_map(|&column| rows.sample(column)).find(|it| minutes(it).is_some());
    let has_two_parts = |cell: &str| cell.matches(':').count() == 1;
    let has_seconds = columns.first().is_some_and(|&it| Title::new(&rows.header[it]).has("ss"));
    if let Some(cell) = clock.filter(|cell| has_two_parts(cell) && !has_seconds) {
        notes.warn(format!(
            "{} is read as hours and minutes; write h:mm:ss to be sure",
            quoted(cell)
        ));
    }
    let number = |cell: &str| match clock {
        Some(_) if has_seconds && has_two_parts(cell) => minutes(cell).map(|it| it / 60.0),
        Some(_) if cell != "0" => minutes(cell),
        _ => parse(cell, mark),
    };
    let turned = match layout {
        Layout::Long { .. } => None,
        Layout::Wide { across, .. } => Some(std::ptr::eq(across, sides.sites)),
    };
    let mut found = vec![MatrixRow::default(); sides.customers.labels.len()];
    for row in 0..rows.len() {
        for (index, &column) in columns.iter().enumerate() {
            let [site, customer] = match turned {
                None => [row, row],
                Some(false) => [row, index],
                Some(true) => [index, row],
            };
            let cell = rows.cell(row, column);
            let complaint = match number(cell) {
                Some(value) if (0.0..=MAX_VALUE).contains(&value) => {
                    let pairs = &mut found[sides.customers.indexes[customer] as usize];
                    pairs.sites.push(sides.sites.indexes[site]);
                    pairs.values.push(value + 0.0);
                    continue;
                }
                None if is_absent(cell) => continue,
                None if clock.is_some() => "is not a time like the others; write h:mm:ss",
                None => {
                    "is not a number; correct it, or name the decimal mark with the key `decimal`"
                }
                Some(_) => {
                    "is out of range; give 0 or more, or leave it empty if it cannot be served"
                }
            };
            return Err(rows.bad_cell(row, column, complaint));
        }
    }
    for (customer, pairs) in (0..).zip(&mut found) {
        sort(pairs, sides.sites.labels.len()).map_err(|site| {
            let [site, customer] = [sides.sites.labels.name(site), sides.customers.labels.name(customer)];
            InputError::new(format!(
                "has two different values from {} to {}; keep one, or give each place its own label",
                quoted(site),
                quoted(customer)
            ))
        })?;
    }
    let (sites, customers) = (&sides.sites.labels, &sides.customers.labels);
    Ok((Pairs { sites, customers, rows: found }, clock.is_some()))
}

/// The mark under which some cell alone is a number, or else the one that was `told`. Where every
/// marked cell is like `1.200`, it is guessed, with a warning unless the file is plain CSV.
pub(super) fn decimal_mark(
    rows: &SourceRows,
    columns: &[usize],
    told: Option<Decimal>,
    notes: &mut Notes,
) -> Decimal {
    let cells = (0..rows.len()).flat_map(|row| columns.iter().map(move |&it| rows.cell(row, it)));
    let mut marked = cells.clone().filter(|cell| cell.contains(['.', ',']));
    let is_stored = columns.iter().any(|&column| rows.stores_fractions(column));
    let known = marked.clone().find_map(evidence).or(is_stored.then_some(Decimal::Point)).or(told);
    let (None, Some(cell)) = (known, marked.next()) else {
        return known.unwrap_or(Decimal::Point);
    };
    let (as_decimal, as_group) = match cell.contains('.') {
        true => (Decimal::Point, Decimal::Comma),
        false => (Decimal::Comma, Decimal::Point),
    };
    let mark = match rows.separator {
        Some(b',') => return Decimal::Point,
        Some(b';') if looks_grouped(cells.clone()) => as_group,
        Some(b';') => as_decimal,
        _ if as_decimal == Decimal::Point && !looks_grouped(cells) => return Decimal::Point,
        _ => Decimal::Point,
    };
    notes.warn(format!(
        "{} is read as {}; name the decimal mark with --decimal (key `decimal`)",
        quoted(cell),
        parse(cell, mark).unwrap_or_default()
    ));
    mark
}

/// Sorts `pairs` by site. It fails with a site that has two different values.
fn sort(pairs: &mut MatrixRow, sites: usize) -> std::result::Result<(), u32> {
    if !pairs.sites.is_sorted_by(|a, b| a < b) {
        let mut sorted: Vec<(u32, f64)> = pairs.pairs().collect();
        sorted.sort_by_key(|&(site, _)| site);
        sorted.dedup();
        if let Some(twice) = sorted.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(twice[0].0);
        }
        (pairs.sites, pairs.values) = sorted.into_iter().unzip();
    }
    if pairs.sites.len() == sites {
        pairs.sites = Vec::new();
    }
    pairs.values.shrink_to_fit();
    Ok(())
}
