//! The table of terminals, with as many columns as fit.

use catchment_study::wording::{aligned, decimals_for, fixed, short};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::map::symbol;
use super::text::{cut, padded, panel, span, write};
use super::theme::{BAD, CHOSEN, PLAIN, QUIET, fill};
use crate::screen::layout::first_row;
use crate::screen::model::{Row, Scene};
use crate::screen::state::Shown;

/// How a column's numbers are written.
#[derive(Clone, Copy)]
enum Form {
    /// To this many digits.
    Amount(u32),
    Ratio,
}

/// A title, a width, the width of table from which it is shown, a form and a value.
type Column = (&'static str, usize, usize, Form, fn(&Row) -> Option<f64>);

const COLUMNS: [Column; 10] = [
    ("demand", 7, 0, Form::Amount(4), |row| Some(row.service.demand)),
    ("area", 8, 70, Form::Amount(4), |row| row.service.area),
    ("A*", 8, 70, Form::Amount(4), |row| row.ideal_area),
    ("A/A*", 5, 0, Form::Ratio, |row| Some(row.service.area? / row.ideal_area?)),
    ("mean d", 8, 52, Form::Amount(3), |row| Some(row.service.mean_distance)),
    ("max d", 7, 70, Form::Amount(3), |row| Some(row.service.max_distance)),
    ("fixed", 9, 130, Form::Amount(4), |row| Some(row.service.cost.terminal)),
    ("inbound", 9, 130, Form::Amount(4), |row| Some(row.service.cost.inbound)),
    ("outbound", 9, 130, Form::Amount(4), |row| Some(row.service.cost.outbound)),
    ("cost", 7, 0, Form::Amount(4), |row| Some(row.service.cost.total)),
];

/// A column's title, and then its cell for each of `rows`.
fn cells(&(title, width, _, form, value): &Column, rows: &[Row]) -> Vec<String> {
    let values = rows.iter().filter_map(value);
    let (large, digits) = (
        values.clone().any(|it| it >= 1e4),
        if let Form::Amount(digits) = form { digits } else { 3 },
    );
    let level = aligned(values.clone(), digits);
    let text = |value: f64| match form {
        Form::Ratio if value < 9.99 => fixed(value, 2),
        Form::Ratio if value < 999.0 => fixed(value, 0),
        // A* is 0 at a depot.
        Form::Ratio => "-".into(),
        Form::Amount(_) if large => short(value),
        Form::Amount(_) if level(value).len() < width => level(value),
        Form::Amount(_) => format!("{value:.0e}"),
    };
    let texts = [title.to_owned()].into_iter().chain(values.map(text));
    texts.map(|text| format!("{:>width$}", cut(&text, width - 1))).collect()
}

pub(super) fn draw(shown: &Shown, area: Rect, framed: bool, out: &mut Buffer) {
    let (snapshot, count) = (&shown.snapshot, shown.snapshot.terminals.len());
    let remark = shown.selected.map_or(count.to_string(), |at| format!("{} of {count}", at + 1));
    let area = panel("Terminals", &remark, area, framed, out);
    let (width, height) = (usize::from(area.width), area.height.saturating_sub(1));
    let first = first_row(shown.selected.unwrap_or(0) as usize, count, height);
    let rows = &snapshot.priced.rows[first..count.min(first + usize::from(height))];
    let fitting =
        COLUMNS.iter().filter(|it| it.2 <= width && rows.iter().all(|row| it.4(row).is_some()));
    let columns: Vec<Vec<String>> = fitting.map(|column| cells(column, rows)).collect();
    let figures = |line: usize| -> String { columns.iter().map(|cells| &*cells[line]).collect() };
    let digits = (count.to_string().len() + usize::from(framed)).max(2);
    let room = width.saturating_sub(figures(0).len() + digits + 2).min(48);
    let head = format!(" {:>digits$} {}{}", "#", padded("place", room), figures(0));
    let line = |(offset, row): (usize, &Row)| {
        let (index, place) = (first + offset, padded(&place(row, &shown.scene, room), room));
        let text = format!("{:>digits$} {place}{}", index + 1, figures(offset + 1));
        let style = if row.at_fault { BAD } else { PLAIN };
        let chosen = shown.selected == Some(index as u32);
        Line::from(vec![
            mark(shown, index),
            span(text, if chosen { style.patch(CHOSEN) } else { style }),
        ])
    };
    write(
        [span(head, QUIET).into()].into_iter().chain(rows.iter().enumerate().map(line)),
        area,
        out,
    );
}

/// A terminal's mark on the map, in the colour of its area.
fn mark(shown: &Shown, index: usize) -> Span<'static> {
    let snapshot = &shown.snapshot;
    if snapshot.priced.rows[index].at_fault {
        return span("!", BAD);
    }
    let colour = fill(snapshot.colour(index as u32), true);
    let style = if snapshot.in_disks() { QUIET } else { PLAIN.fg(colour) };
    span(symbol(&snapshot.terminals[index]), style)
}

/// A terminal's name, its coordinates, or both.
fn place(row: &Row, scene: &Scene, room: usize) -> String {
    let Some([x, y]) = row.position else { return row.name.clone().unwrap_or_default() };
    let written = |digits: u32| {
        if scene.geographic {
            let (north, east) = (if y < 0.0 { 'S' } else { 'N' }, if x < 0.0 { 'W' } else { 'E' });
            format!("{:.2$}{north} {:.2$}{east}", y.abs(), x.abs(), digits as usize - 2)
        } else {
            let decimals = decimals_for(scene.bounds.extent(), digits);
            format!("{x:.decimals$}, {y:.decimals$}")
        }
    };
    let coordinates = written(match room {
        ..10 => 2,
        10..15 => 3,
        _ => 4,
    });
    match &row.name {
        Some(name) if room >= 36 => format!("{} {coordinates}", padded(name, room - 18)),
        Some(name) => name.clone(),
        None => coordinates,
    }
}
