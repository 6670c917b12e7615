//! Demand that may count more than once: that of several years, scenarios or layers in one file.

use std::collections::BTreeSet;

use catchment_geo::Position;

use crate::read::cell::title::Title;
use crate::read::cell::words;
use crate::read::error::listed;
use crate::read::notes::Notes;
use crate::read::table::Content;

/// This many places are sought again among the other rows.
const SAMPLE: usize = 20;

pub(crate) fn check(content: &Content, notes: &mut Notes) {
    let (rows, names) = match content {
        Content::Points { points, rows } => (rows, &points.names),
        Content::Shapes { rows, names, .. } => (rows, names),
    };
    let Some(rows) = rows else { return };
    let position = |row: usize| -> Option<Position> {
        match content {
            Content::Points { points, .. } => points.positions.get(row).copied(),
            Content::Shapes { shapes, .. } => shapes[row].positions().next(),
        }
    };
    // Places that have neither a position nor a name are known by their labels.
    let label = (0..rows.header.len()).find(|&it| !Title::new(&rows.header[it]).has(words::PERIOD));
    let is_same_place = |a: usize, b: usize| match (position(a), names.get(a)) {
        (None, None) => label.is_some_and(|label| rows.cell(a, label) == rows.cell(b, label)),
        (at, name) => at.is_some() && position(b) == at || name.is_some() && names.get(b) == name,
    };
    for column in (0..rows.header.len()).filter(|&column| !notes.is_used(column)) {
        let title = Title::new(&rows.header[column]);
        let (is_layer, is_date) = (title.ends_with(words::LAYER), title.has("date"));
        if !is_layer && (!title.ends_with(words::PERIOD) || title.has("per")) {
            continue;
        }
        // The days of one year add up to that year's demand.
        let value = |row: usize| match rows.cell(row, column) {
            cell if is_date => year_in(cell),
            cell => cell,
        };
        let mut sample = (0..rows.len()).step_by(rows.len().div_ceil(SAMPLE).max(1));
        let recurs =
            |a: usize| (0..rows.len()).any(|b| is_same_place(a, b) && value(a) != value(b));
        let values: BTreeSet<&str> =
            (0..rows.len()).map(value).filter(|it| !it.is_empty()).collect();
        if values.len() > 1 && (is_layer || sample.any(recurs)) {
            let last = values.last().copied().unwrap_or_default();
            return notes.warn(format!(
                "adds up the demand of {} in {}; to read one, pass --where '{}={last}' (key `where`)",
                listed(values),
                rows.title(column),
                rows.key(column),
            ));
        }
    }
    if let Content::Shapes { shapes, .. } = content
        && shapes.iter().any(|shape| shape.polygons.is_empty())
        && shapes.iter().any(|shape| shape.points.is_empty())
    {
        notes.warn("adds up the demand of points and of polygons; if these are two layers, keep one with --where");
    }
}

fn year_in(date: &str) -> &str {
    date.split(|c: char| !c.is_ascii_digit()).find(|part| part.len() == 4).unwrap_or_default()
}
