//! The columns in which a site has its own terms, and a depot its share.

use catchment_study::problem::{MAX_VALUE, NamedPlace, OwnTerms};

use super::numbers::Numbers;
use crate::read::cell::number::split_unit;
use crate::read::cell::title::Title;
use crate::read::cell::words;
use crate::read::error::{Fault, Result, listed, quoted};
use crate::read::notes::Notes;
use crate::read::options::Decimal;
use crate::read::rows::SourceRows;

/// A term's name, and the words that a title must all have.
struct Term {
    name: &'static str,
    words: &'static [&'static str],
}

const FIXED_COST: Term = Term {
    name: "fixed_cost",
    words: &["fixed opening fixedcost fixkosten", "cost costs fixedcost fixkosten"],
};
const CAPACITY: Term = Term { name: "capacity", words: &["capacity kapazitat capacite capacidad"] };
const MIN_THROUGHPUT: Term = Term {
    name: "min_throughput",
    words: &["min minimum least minthroughput", "throughput capacity volume minthroughput"],
};
const SHARE: Term = Term { name: "share", words: &["share"] };

/// The terms in each row of a table of candidates or existing terminals.
pub(crate) fn of_sites(
    rows: &SourceRows,
    decimal: Option<Decimal>,
    notes: &mut Notes,
) -> Result<Vec<OwnTerms>> {
    let least = find(rows, &MIN_THROUGHPUT, None)?;
    let columns = [
        (&FIXED_COST, find(rows, &FIXED_COST, least)?),
        (&CAPACITY, find(rows, &CAPACITY, least)?),
        (&MIN_THROUGHPUT, least),
    ];
    let [fixed, capacity, least] =
        columns.map(|(term, column)| read(rows, term, column, decimal, notes));
    let terms = fixed?.into_iter().zip(capacity?).zip(least?);
    let own = |((fixed_cost, capacity), min_throughput)| OwnTerms {
        fixed_cost,
        capacity,
        min_throughput,
    };
    Ok(terms.map(own).collect())
}

/// Gives each of `depots` the share in its row. Shares that add up to 100 are percentages.
pub(crate) fn share_out(
    depots: &mut [NamedPlace],
    rows: &SourceRows,
    decimal: Option<Decimal>,
    notes: &mut Notes,
) -> Result<()> {
    let shares = read(rows, &SHARE, find(rows, &SHARE, None)?, decimal, notes)?;
    let is_percent = (shares.iter().flatten().sum::<f64>() - 100.0).abs() <= 1.01;
    let scale = if is_percent { 100.0 } else { 1.0 };
    depots
        .iter_mut()
        .zip(shares)
        .for_each(|(depot, share)| depot.share = share.map(|it| it / scale));
    Ok(())
}

/// The column with the term's own name, or else the only one with its words, but for `taken`.
fn find(rows: &SourceRows, term: &Term, taken: Option<usize>) -> Result<Option<usize>> {
    let fits = |&column: &usize| {
        let title = Title::new(&rows.header[column]);
        Some(column) != taken && term.words.iter().all(|list| title.has(list))
    };
    let found: Vec<usize> = (0..rows.header.len()).filter(fits).collect();
    let exact = found.iter().find(|&&column| rows.header[column].eq_ignore_ascii_case(term.name));
    match (exact, &found[..]) {
        (Some(&column), _) | (None, &[column]) => Ok(Some(column)),
        (None, []) => Ok(None),
        _ => Err(Fault::Ambiguous.because(format!(
            "has several columns that could be `{0}` ({1}); title the right one `{0}`",
            term.name,
            listed(found.iter().map(|&column| &*rows.header[column]))
        ))),
    }
}

/// The value in each row. An empty cell has none.
fn read(
    rows: &SourceRows,
    term: &Term,
    column: Option<usize>,
    decimal: Option<Decimal>,
    notes: &mut Notes,
) -> Result<Vec<Option<f64>>> {
    let Some(column) = column else { return Ok(vec![None; rows.len()]) };
    notes.used(column);
    notes.say(format!("`{}` in {}", term.name, rows.title(column)));
    let is_marked = |&row: &usize| {
        let cell = rows.cell(row, column);
        !cell.is_empty() && words::is_missing(cell)
    };
    if let marked @ [first, ..] = &(0..rows.len()).filter(is_marked).collect::<Vec<_>>()[..] {
        notes.warn(format!(
            "{} in {} is read as an empty cell, which keeps the problem's value: {}",
            quoted(rows.cell(*first, column)),
            rows.title(column),
            rows.places(marked)
        ));
    }
    let mut numbers = Numbers::new(rows, column, &[], decimal);
    let value = |row: usize| {
        let cell = rows.cell(row, column);
        let text = split_unit(cell.trim_end_matches(['%', ' '])).0;
        match numbers.read(text, notes)? {
            Some(value) if (0.0..=MAX_VALUE).contains(&value) => Ok(Some(value + 0.0)),
            Some(_) => Err(rows.bad_cell(row, column, "is out of range; give zero or more")),
            None if words::is_missing(cell) => Ok(None),
            None => Err(rows.bad_cell(row, column, numbers.complaint(text))),
        }
    };
    (0..rows.len()).map(value).collect()
}
