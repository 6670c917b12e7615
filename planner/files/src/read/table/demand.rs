//! Chooses the column of demand. An exact title beats a loose one, and no guess is silent.

use super::columns;
use crate::read::cell::number::{parse_either, split_unit};
use crate::read::cell::title::{Fit, Title};
use crate::read::cell::words;
use crate::read::error::{InputError, Result, listed};
use crate::read::markup::UNCALCULATED;
use crate::read::notes::Notes;
use crate::read::request::{Request, Role};
use crate::read::rows::SourceRows;

/// `used` are the columns of coordinates.
pub(crate) fn choose(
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

/// How likely a column is to be the demand.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likelihood {
    /// Worth naming to the user, but never taken.
    Doubtful,
    Untitled,
    /// `value`, `count`.
    Amount,
    /// `min_demand`, `POP2020`.
    Loose,
    /// `Demand`, `Annual sales (EUR)`.
    Exact,
}

fn likelihood(rows: &SourceRows, column: usize) -> Option<Likelihood> {
    let title = Title::new(&rows.header[column]);
    let demand = title.fit(words::DEMAND, 6);
    if !is_numeric(rows, column) {
        // A column that is plainly the demand is read even if it is empty or full of words.
        let plainly = title.fit("demand weight population", 6) == Some(Fit::Whole);
        let likely = demand == Some(Fit::Whole) && !title.has(words::CUSTOMER);
        return plainly.then_some(Likelihood::Exact).or(likely.then_some(Likelihood::Doubtful));
    }
    let places = [words::LONGITUDE, words::LATITUDE, words::X, words::Y];
    let labels = title.has(words::LABEL) || places.iter().any(|list| title.has(list));
    let numbers_rows = rows.counts_up(0..rows.len().min(50), column);
    let rest = title.others(words::DEMAND);
    let only_qualified = rest.iter().all(|word| Title::new(word).has(words::QUALIFIER));
    Some(match demand {
        _ if title.has(words::DENSITY) => Likelihood::Doubtful,
        Some(_) if title.ends_with(words::LABEL) || title.has(words::RATIO) => Likelihood::Doubtful,
        Some(_) if only_qualified => Likelihood::Exact,
        Some(_) => Likelihood::Loose,
        None if labels => return None,
        None if title.has(words::AMOUNT) && !title.has(words::RATIO) => Likelihood::Amount,
        None if numbers_rows => return None,
        None if rows.has_header => Likelihood::Doubtful,
        None => Likelihood::Untitled,
    })
}

fn detect(rows: &SourceRows, used: &[usize], notes: &mut Notes) -> Result<Option<usize>> {
    let open = (0..rows.header.len()).filter(|column| !used.contains(column));
    let found: Vec<(usize, Likelihood)> =
        open.filter_map(|column| Some((column, likelihood(rows, column)?))).collect();
    let best = found.iter().map(|found| found.1).max().unwrap_or(Likelihood::Doubtful);
    let (first, rivals): (Vec<_>, Vec<_>) = found.into_iter().partition(|found| found.1 == best);
    let named = |found: &[(usize, Likelihood)]| {
        listed(found.iter().map(|found| rows.header[found.0].as_str()))
    };
    if best < Likelihood::Loose && !notes.other_tables.is_empty() && rows.markup.joined.is_none() {
        notes.warn(format!(
            "no column is named like a demand, which may stand in another of the file's tables \
             ({}); add its columns with --join (key `join`), or pass --weight none",
            listed(notes.other_tables.iter().map(String::as_str))
        ));
    }
    let column = match first[..] {
        [] => return Ok(None),
        _ if best == Likelihood::Doubtful => {
            notes.warn(format!(
                "no column is plainly the demand, so none is used; --weight (key `weight`) can \
                 choose from {}",
                named(&first)
            ));
            return Ok(None);
        }
        [(column, _)] => column,
        _ => {
            return Err(InputError::new(format!(
                "has several columns that could be the demand ({}); choose one with --weight (key \
                 `weight`), or count each place once with --weight none",
                named(&first)
            )));
        }
    };
    let title = rows.title(column);
    let instead = format!(
        "{title} was taken for the demand, and not {}; choose with --weight (key `weight`)",
        named(&rivals)
    );
    let says_demand = |column: usize| Title::new(&rows.header[column]).has("demand");
    let close = |rival: &(usize, Likelihood)| rival.1 == Likelihood::Loose;
    match best {
        Likelihood::Untitled => notes.warn(format!(
            "has no header, and {title} was taken for the demand; if it is not, pass --weight none"
        )),
        Likelihood::Exact if !rivals.iter().any(close) => {}
        Likelihood::Exact if says_demand(column) => notes.say(instead),
        _ if rivals.is_empty() => {}
        _ => notes.warn(instead),
    }
    Ok(Some(column))
}

/// Whether at least half of the values in `column` are numbers.
pub(crate) fn is_numeric(rows: &SourceRows, column: usize) -> bool {
    let cells = rows.sample(column).filter(|cell| !words::is_missing(cell));
    let is_number =
        |cell: &&str| *cell == UNCALCULATED || parse_either(split_unit(cell).0).is_some();
    let numbers = cells.clone().filter(is_number).count();
    numbers > 0 && 2 * numbers >= cells.count()
}
