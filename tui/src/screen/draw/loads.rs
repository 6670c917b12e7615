//! Each terminal's throughput as a bar. It takes the map's place where there are no coordinates.

use catchment_study::wording::{share, short};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::text::{bar, cut, padded, panel, span, write};
use super::theme::{ACCENT, BAD, CHOSEN, PLAIN, QUIET};
use crate::screen::layout::first_row;
use crate::screen::model::Row;
use crate::screen::state::Shown;

/// The columns of the throughput, and of the share of capacity that it takes.
const FIGURES: usize = 8;
const USED: usize = 12;

pub(super) fn draw(shown: &Shown, area: Rect, out: &mut Buffer) {
    let rows = &shown.snapshot.priced.rows;
    let title = cut(&shown.scene.name, usize::from(area.width / 2));
    let area = panel(&title, "throughput", area, true, out);
    let largest = rows.iter().map(|row| row.service.throughput()).fold(f64::MIN_POSITIVE, f64::max);
    let (width, limited) = (usize::from(area.width), rows.iter().any(|it| it.capacity.is_some()));
    let names = (width / 3).min(24);
    let bars = width.saturating_sub(names + 1 + FIGURES + if limited { USED } else { 0 });
    let line = |(index, row): (usize, &Row)| {
        let name = row.name.clone().unwrap_or_else(|| format!("T{}", index + 1));
        let style = if shown.selected == Some(index as u32) { CHOSEN } else { PLAIN };
        let demand = row.service.throughput();
        let [full, rest] = bar(demand / largest, bars, if row.at_fault { BAD } else { ACCENT });
        let used =
            row.capacity.filter(|&most| most > 0.0).map(|most| share(demand / most) + " full");
        Line::from(vec![
            span(padded(&name, names), style),
            span(" ", PLAIN),
            full,
            rest,
            span(format!("{:>FIGURES$}", short(demand)), PLAIN),
            span(format!("{:>USED$}", used.unwrap_or_default()), QUIET),
        ])
    };
    let first = first_row(shown.selected.unwrap_or(0) as usize, rows.len(), area.height);
    write(rows.iter().enumerate().skip(first).take(area.height.into()).map(line), area, out);
}
