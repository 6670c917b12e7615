//! The table of terminals, with as many columns as fit.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::map::symbol;
use super::text::{padded, panel, span, write};
use super::theme::{BAD, CHOSEN, PLAIN, QUIET, fill};
use crate::screen::layout::first_row;
use crate::screen::model::Row;
use crate::screen::state::Shown;
use crate::wording::{fixed, short, significant};

struct Column {
    title: &'static str,
    width: usize,
    /// The width of table from which it is shown.
    from: usize,
    text: fn(&Row) -> String,
}

const fn column(
    title: &'static str,
    width: usize,
    from: usize,
    text: fn(&Row) -> String,
) -> Column {
    Column { title, width, from, text }
}

const COLUMNS: [Column; 10] = [
    column("demand", 7, 0, |row| short(row.service.demand)),
    column("area", 8, 70, |row| short(row.service.area)),
    column("A*", 8, 70, |row| short(row.ideal_area)),
    column("A/A*", 5, 0, area_ratio),
    column("mean d", 8, 52, |row| significant(row.service.mean_distance, 3)),
    column("max d", 7, 70, |row| significant(row.service.max_distance, 3)),
    column("fixed", 9, 130, |row| short(row.service.cost.terminal)),
    column("inbound", 9, 130, |row| short(row.service.cost.inbound)),
    column("outbound", 9, 130, |row| short(row.service.cost.outbound)),
    column("cost", 7, 0, |row| short(row.service.cost.total)),
];

fn area_ratio(row: &Row) -> String {
    let ratio = row.service.area / row.ideal_area;
    if ratio.is_finite() { fixed(ratio, if ratio < 9.99 { 2 } else { 0 }) } else { "-".into() }
}

pub(super) fn draw(shown: &Shown, area: Rect, framed: bool, out: &mut Buffer) {
    let (snapshot, count) = (&shown.snapshot, shown.snapshot.terminals.len());
    let remark = shown.selected.map_or(count.to_string(), |at| format!("{} of {count}", at + 1));
    let area = panel("Terminals", &remark, area, framed, out);
    let width = usize::from(area.width);
    let columns: Vec<&Column> = COLUMNS.iter().filter(|column| column.from <= width).collect();
    let digits = count.to_string().len();
    let figures: usize = columns.iter().map(|column| column.width).sum();
    let room = width.saturating_sub(figures + digits + 2).min(48);
    let cells = |text: &dyn Fn(&Column) -> String| -> String {
        columns.iter().map(|column| format!("{:>1$}", text(column), column.width)).collect()
    };
    let titles = cells(&|column| column.title.into());
    let head = format!(" {:>digits$} {}{titles}", "#", padded("place", room));
    let line = |index: usize| {
        let row = &snapshot.priced.rows[index];
        let place = padded(&place(row, shown.scene.geographic, room), room);
        let text = format!("{:>digits$} {place}{}", index + 1, cells(&|column| (column.text)(row)));
        let style = if row.at_fault { BAD } else { PLAIN };
        let chosen = shown.selected == Some(index as u32);
        let colour = snapshot.areas.as_ref().filter(|_| !snapshot.in_disks());
        let swatch = colour.map_or(QUIET, |areas| PLAIN.fg(fill(areas.colours[index], true)));
        let mark = if row.at_fault {
            span("!", BAD)
        } else {
            span(symbol(&snapshot.terminals[index]), swatch)
        };
        Line::from(vec![mark, span(text, if chosen { style.patch(CHOSEN) } else { style })])
    };
    let first =
        first_row(shown.selected.unwrap_or(0) as usize, count, area.height.saturating_sub(1));
    write([span(head, QUIET).into()].into_iter().chain((first..count).map(line)), area, out);
}

/// A terminal's name, its coordinates, or both.
fn place(row: &Row, geographic: bool, room: usize) -> String {
    let [x, y] = row.position;
    let written = |decimals: usize| match geographic {
        true => {
            let (north, east) = (if y < 0.0 { 'S' } else { 'N' }, if x < 0.0 { 'W' } else { 'E' });
            format!("{:.decimals$}{north} {:.decimals$}{east}", y.abs(), x.abs())
        }
        false => row.position.map(|it| significant(it, decimals as u32 + 2)).join(", "),
    };
    let finest = (1..=2).rev().map(written).find(|text| text.len() <= room);
    let coordinates = finest.unwrap_or_else(|| written(0));
    match &row.name {
        Some(name) if room >= 36 => format!("{} {coordinates}", padded(name, room - 18)),
        Some(name) => name.clone(),
        None => coordinates,
    }
}
