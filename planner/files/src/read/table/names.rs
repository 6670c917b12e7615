//! Chooses the column that names each place.

use super::columns;
use super::weights::is_numeric;
use crate::read::cell::title::{Fit, Title};
use crate::read::cell::words;
use crate::read::error::Result;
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
        None => detect(rows, used),
    };
    if let Some(column) = column {
        notes.found(format!("names in {}", rows.title(column)));
        notes.chosen.names = Some(rows.key(column));
    }
    Ok(column)
}

fn detect(rows: &SourceRows, used: &[usize]) -> Option<usize> {
    let rank = |column: usize| {
        let title = Title::new(&rows.header[column]);
        let (name, place) = (title.fit(words::NAME, 6), title.fit(words::PLACE, 6));
        let named = name.or(place).is_some() && !title.has(words::NOT_THE_PLACE);
        let fits = (named || !rows.has_header)
            && !used.contains(&column)
            && rows.sample(column).next().is_some()
            && !is_numeric(rows, column);
        fits.then_some(((name == Some(Fit::Whole), name.is_some() && place.is_some()), column))
    };
    (0..rows.header.len()).rev().filter_map(rank).max_by_key(|found| found.0).map(|found| found.1)
}
