//! A data frame's columns as rows.

use super::collection::Collection;
use super::data::Tabular;
use crate::read::cell::wkb;
use crate::read::crs::declared::Declared;
use crate::read::data_frame::{Column, DataFrame};
use crate::read::error::{InputError, Result};
use crate::read::limits;

pub(crate) fn read(frame: &DataFrame) -> Result<Tabular> {
    if frame.row_count() == 0 {
        return Err(InputError::new("is empty; give a row for each place"));
    }
    let numbered = || (1..=frame.columns.len()).map(|number| format!("column {number}")).collect();
    let titles: Vec<String> = frame.titles.clone().unwrap_or_else(numbered);
    let mut all = Collection::new("row", limits::FILE_BYTES.most as usize);
    for row in 0..frame.row_count() {
        for (title, column) in titles.iter().zip(&frame.columns) {
            match column {
                Column::Numbers(values) if values[row].is_nan() => all.records.set_text(title, ""),
                Column::Numbers(values) => all.records.set_number(title, values[row]),
                Column::Texts(values) => all.records.set_text(title, &values[row]),
            }?;
        }
        let Some(geometry) = &frame.geometry else {
            all.records.end_row()?;
            continue;
        };
        let shape = geometry[row].as_deref().map(wkb::parse).transpose();
        all.push(shape.map_err(|error| error.at(format!("row {}", row + 1)))?.unwrap_or_default())?;
    }
    if frame.titles.is_none() {
        let mut features = all.into_features(None);
        features.rows.has_header = false;
        return Ok(Tabular::Features(features));
    }
    let named = |name: &str| Declared::from_name(name).unwrap_or(Declared::Unknown(name.into()));
    all.into_tabular(frame.crs.as_deref().map(named))
}
