//! Chooses the column that names each place.

use std::collections::BTreeSet;

use super::columns;
use super::demand::is_numeric;
use crate::read::cell::title::{Fit, Title};
use crate::read::cell::words;
use crate::read::error::{Result, listed};
use crate::read::notes::Notes;
use crate::read::options::Reading;
use crate::read::rows::SourceRows;

pub(crate) fn choose(
    rows: &SourceRows,
    used: &[usize],
    reading: &Reading,
    notes: &mut Notes,
) -> Result<Option<usize>> {
    let column = match &reading.names {
        Some(name) => Some(columns::find(&rows.header, "names", name)?),
        None => detect(rows, used, notes),
    };
    if let Some(column) = column {
        notes.found(format!("names in {}", rows.title(column)));
        notes.chosen.names = Some(rows.key(column));
    }
    Ok(column)
}

/// Of the columns titled like names, the one that tells most rows apart and names no town.
fn detect(rows: &SourceRows, used: &[usize], notes: &mut Notes) -> Option<usize> {
    let rank = |column: usize| {
        let title = Title::new(&rows.header[column]);
        let (name, place) = (title.fit(words::NAME, 6), title.fit(words::PLACE, 6));
        let named = name.or(place).is_some() && !title.has(words::NOT_THE_PLACE);
        let fits = (named || !rows.has_header)
            && !used.contains(&column)
            && rows.sample(column).next().is_some()
            && !is_numeric(rows, column);
        fits.then(|| {
            let distinct = rows.sample(column).collect::<BTreeSet<_>>().len();
            let tells_apart = 2 * distinct > rows.sample(column).count();
            let own = place.is_some() && !title.has(words::AREA);
            (
                (name == Some(Fit::Whole), tells_apart, own, name.is_some() && place.is_some()),
                column,
            )
        })
    };
    let found: Vec<_> = (0..rows.header.len()).filter_map(rank).collect();
    let &(rank, best) = found.iter().rev().max_by_key(|found| found.0)?;
    if found.len() > 1 && rows.has_header && !rank.0 {
        let rivals = found.iter().filter(|found| found.1 != best);
        notes.say(format!(
            "names could also be in {} (--names)",
            listed(rivals.map(|found| rows.header[found.1].as_str()))
        ));
    }
    Some(best)
}
