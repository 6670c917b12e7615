//! The columns in which a site or a depot has its own terms.

use catchment_study::problem::OwnTerms;
use serde::Deserialize;

use super::columns;
use super::term_column::{Term, amounts, find};
use crate::read::cell::title;
use crate::read::error::Result;
use crate::read::notes::Notes;
use crate::read::options::{Decimal, name_or_number};
use crate::read::rows::SourceRows;

const FIXED_COST: Term = Term::new(
    "fixed_cost",
    &["fixed opening fixedcost fixkosten", "cost costs fixedcost fixkosten"],
);
const CAPACITY: Term = Term::new("capacity", &["capacity kapazitat capacite capacidad"]);
const MIN_THROUGHPUT: Term = Term::new(
    "min_throughput",
    &["min minimum least minthroughput", "throughput capacity volume minthroughput"],
);
const SHARE: Term = Term::new("share", &["share"]);
const UNIT_COST: Term = Term::new("unit_cost", &["unit variable unitcost", "cost costs unitcost"]);
const OPENING_COST: Term = Term::new("opening_cost", &["opening startup", "cost costs"]);
const CLOSING_COST: Term = Term::new("closing_cost", &["closing", "cost costs"]);

/// The columns that are named beside `file`. One that is `"none"` is not read.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct TermColumns {
    #[serde(deserialize_with = "name_or_number")]
    fixed_cost: Option<String>,
    #[serde(deserialize_with = "name_or_number")]
    capacity: Option<String>,
    #[serde(deserialize_with = "name_or_number")]
    min_throughput: Option<String>,
    #[serde(deserialize_with = "name_or_number")]
    share: Option<String>,
    #[serde(deserialize_with = "name_or_number")]
    unit_cost: Option<String>,
    #[serde(deserialize_with = "name_or_number")]
    opening_cost: Option<String>,
    #[serde(deserialize_with = "name_or_number")]
    closing_cost: Option<String>,
    #[serde(deserialize_with = "name_or_number")]
    product: Option<String>,
    #[serde(deserialize_with = "name_or_number")]
    size: Option<String>,
    #[serde(deserialize_with = "name_or_number")]
    tier: Option<String>,
    #[serde(deserialize_with = "name_or_number")]
    first_period: Option<String>,
    #[serde(deserialize_with = "name_or_number")]
    last_period: Option<String>,
    #[serde(deserialize_with = "name_or_number")]
    status: Option<String>,
}

/// What one row says of its place. A label that it lacks is empty.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct RowTerms<'r> {
    pub own: OwnTerms,
    pub share: Option<f64>,
    pub product: &'r str,
    pub size: &'r str,
    pub is_upper_tier: bool,
    pub forced: Option<bool>,
    /// The first and the last in which it may be open.
    pub periods: [&'r str; 2],
}

/// How the columns of a table are taken.
#[derive(Clone, Copy)]
pub(crate) struct TermReading<'t> {
    pub named: &'t TermColumns,
    pub decimal: Option<Decimal>,
    pub is_depots: bool,
    /// Sites open and close, so an opening cost differs from a fixed one even where it stands alone.
    pub has_changes: bool,
}

/// The terms in each row. Shares that add up to 100 are percentages.
pub(crate) fn read<'r>(
    rows: &'r SourceRows,
    reading: TermReading<'_>,
    notes: &mut Notes,
) -> Result<Vec<RowTerms<'r>>> {
    let (named, mut taken) = (reading.named, Vec::new());
    let mut column = |term: &Term, named: &Option<String>, applies: bool| -> Result<_> {
        let column = if applies { find(rows, term, named.as_deref(), &taken)? } else { None };
        taken.extend(column);
        Ok(column)
    };
    let is_site = !reading.is_depots;
    let least = column(&MIN_THROUGHPUT, &named.min_throughput, true)?;
    let unit = column(&UNIT_COST, &named.unit_cost, true)?;
    let closing = column(&CLOSING_COST, &named.closing_cost, is_site)?;
    let mut opening = column(&OPENING_COST, &named.opening_cost, is_site)?;
    let mut fixed = column(&FIXED_COST, &named.fixed_cost, true)?;
    if !reading.has_changes && fixed.is_none() && named.opening_cost.is_none() {
        fixed = opening.take();
    }
    let capacity = column(&CAPACITY, &named.capacity, true)?;
    let share = column(&SHARE, &named.share, reading.is_depots)?;
    let mut values = |term: &Term, column| amounts(rows, term.name, column, reading.decimal, notes);
    let (fixed, capacity, least) = (
        values(&FIXED_COST, fixed)?,
        values(&CAPACITY, capacity)?,
        values(&MIN_THROUGHPUT, least)?,
    );
    let (unit, opening, closing) = (
        values(&UNIT_COST, unit)?,
        values(&OPENING_COST, opening)?,
        values(&CLOSING_COST, closing)?,
    );
    let shares = values(&SHARE, share)?;
    let scale =
        if (shares.iter().flatten().sum::<f64>() - 100.0).abs() <= 1.01 { 100.0 } else { 1.0 };

    let mut label = |key, named: &Option<String>, titles: &[&str]| {
        labels(rows, key, named.as_deref(), titles, notes)
    };
    let product = label("product", &named.product, &["product", "product name"])?;
    let size = label("size", &named.size, if is_site { &["size"] } else { &[] })?;
    let tier = label("tier", &named.tier, if is_site { &["tier"] } else { &[] })?;
    let first = label("first_period", &named.first_period, &["first period"])?;
    let last = label("last_period", &named.last_period, &["last period"])?;
    let status = label("status", &named.status, &[])?;
    // Some tools call a site that must open included, and others any that is not left out.
    let is_considered =
        |row| status.is_some_and(|it| rows.cell(row, it).eq_ignore_ascii_case("consider"));
    let include_forces = (0..rows.len()).any(is_considered);
    let terms = |row: usize| {
        let cell = |column: Option<usize>| column.map_or("", |column| rows.cell(row, column));
        let refuse = |column: Option<usize>, why| rows.bad_cell(row, column.unwrap_or(0), why);
        Ok(RowTerms {
            own: OwnTerms {
                fixed_cost: fixed[row],
                capacity: capacity[row],
                min_throughput: least[row],
                unit_cost: unit[row],
                opening_cost: opening[row],
                closing_cost: closing[row],
            },
            share: shares[row].map(|share| share / scale),
            product: cell(product),
            size: cell(size),
            is_upper_tier: match cell(tier).trim_end_matches(".0") {
                "" | "1" => false,
                "2" => true,
                _ => {
                    return Err(refuse(
                        tier,
                        "is no tier; give 1 or 2, or write tier = \"none\" beside `file`",
                    ));
                }
            },
            forced: match &*cell(status).to_lowercase() {
                "open" => Some(true),
                "include" => include_forces.then_some(true),
                "closed" | "exclude" => Some(false),
                "" | "consider" | "candidate" | "potential" | "existing" => None,
                _ => return Err(refuse(status, "is no status; give open, closed or consider")),
            },
            periods: [cell(first), cell(last)],
        })
    };
    (0..rows.len()).map(terms).collect()
}

/// The column that is `named`, or else the first with one of `titles`.
pub(crate) fn labels(
    rows: &SourceRows,
    key: &str,
    named: Option<&str>,
    titles: &[&str],
    notes: &mut Notes,
) -> Result<Option<usize>> {
    let column = match named {
        Some(name) => columns::find_or_none(&rows.header, key, name)?,
        None => title::first_of(titles, &rows.header),
    };
    if let Some(column) = column {
        notes.used(column);
        notes.term(key, &rows.title(column));
    }
    Ok(column)
}
