//! Cost against the number of terminals, as a chart and a table.

use catchment_study::analyses::SweepRow;
use catchment_study::answer::percent_above;
use catchment_study::wording::{short, signed_percent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Style;
use ratatui::text::Line;

use super::chart::Curve;
use super::text::{panel, span, write};
use super::theme::{ACCENT, BAD, CHOSEN, FRAME, GOOD, PLAIN, QUIET, STRONG};
use crate::screen::layout::first_row;
use crate::screen::model::Swept;
use crate::screen::state::Shown;

pub(super) fn draw(shown: &Shown, area: Rect, out: &mut Buffer) {
    let widths = [Constraint::Fill(1), Constraint::Length(36)];
    let [chart_area, table_area] = Layout::horizontal(widths).areas(area);
    let working = shown.swept.working.map(|count| format!("designing N = {count}"));
    let chosen = shown.swept.rows.get(shown.sweep_choice());
    let proved =
        chosen.and_then(|row| Some(format!("N = {}: {}", row.terminals, row.bound?.brief())));
    let working = working.or(proved).unwrap_or_default();
    chart(
        shown,
        panel(&format!("{} against N", measure(shown)), &working, chart_area, true, out),
        out,
    );
    table(shown, panel("Sweep", "", table_area, true, out), out);
}

/// With N given, the fewest terminals are no objective, and the cost is.
fn measure(shown: &Shown) -> &'static str {
    shown.swept.rows.first().map_or("Cost", |row| row.objective.title())
}

/// What a sweep has found, in a line.
pub(super) fn verdict(swept: &Swept) -> String {
    let so_far = if swept.working.is_some() { " so far" } else { "" };
    let (Some(best), Some(near)) = (swept.best, &swept.near_best) else {
        return match swept.rows.is_empty() {
            true => "A network is designed for each number of terminals in turn.".into(),
            false => format!("No design{so_far} meets the limits."),
        };
    };
    let at_end =
        swept.working.is_none() && swept.rows.last().is_some_and(|it| it.terminals == best);
    let end = if at_end { ", where the range ends" } else { "" };
    let (from, to) = (near.start(), near.end());
    let close = if from < to {
        let measure = catchment_files::write::measure(swept.rows[0].objective.name);
        format!(" From {from} to {to} the {measure} is within 1%.")
    } else {
        String::new()
    };
    format!("N = {best} is best{so_far}{end}.{close}")
}

/// A row's mark on the chart, its remark in the table, and their style.
fn standing(row: &SweepRow, swept: &Swept) -> (&'static str, &'static str, Style) {
    if !row.meets_limits {
        ("×", "not met", BAD)
    } else if swept.best == Some(row.terminals) {
        ("◆", "best", GOOD.patch(STRONG))
    } else if swept.near_best.as_ref().is_some_and(|near| near.contains(&row.terminals)) {
        ("●", "within 1%", GOOD)
    } else {
        ("•", "", PLAIN)
    }
}

fn table(shown: &Shown, area: Rect, out: &mut Buffer) {
    let (swept, choice) = (&shown.swept, shown.sweep_choice());
    let best = swept.rows.iter().find(|row| Some(row.terminals) == swept.best);
    let line = |(index, row): (usize, &SweepRow)| {
        let above = best.and_then(|best| percent_above(row.objective.value, best.objective.value));
        let above = above.map(signed_percent).unwrap_or_default();
        let (_, remark, style) = standing(row, swept);
        let text =
            format!("{:>4}{:>8}{above:>10} {remark:9}", row.terminals, short(row.objective.value));
        Line::from(span(text, if index == choice { style.patch(CHOSEN) } else { style }))
    };
    let head =
        span(format!("{:>4}{:>8}{:>10}", "N", measure(shown).to_lowercase(), "to best"), QUIET);
    let first = first_row(choice, swept.rows.len(), area.height.saturating_sub(1));
    let rows = swept.rows.iter().enumerate().skip(first).map(line);
    write([head.into()].into_iter().chain(rows), area, out);
}

fn chart(shown: &Shown, area: Rect, out: &mut Buffer) {
    let (swept, Some(range)) = (&shown.swept, &shown.sweep_range) else { return };
    let first = swept.rows.first().map_or(*range.start(), |row| row.terminals);
    let x = [first, (*range.end()).max(first + 1)].map(f64::from);
    let points = swept.rows.iter().map(|row| (f64::from(row.terminals), row.objective.value));
    let mut curve = Curve::new(points.collect(), x);
    let bounds =
        swept.rows.iter().filter_map(|row| Some((f64::from(row.terminals), row.bound?.value)));
    let mut bounds = Curve::new(bounds.collect(), x);
    curve.y[0] = bounds.points.iter().fold(curve.y[0], |least, point| least.min(point.1));
    // The first few designs may cost many times the best, and would flatten the part that matters.
    let middle = curve.points.get(curve.points.len() / 3).map_or(0.0, |point| point.1);
    let last = curve.points.last().map_or(0.0, |point| point.1);
    let ceiling = curve.y[0] + 6.0 * (middle.max(last) - curve.y[0]);
    if ceiling > curve.y[0] {
        curve.y[1] = curve.y[1].min(ceiling);
    }
    let above = Rect { height: area.height.saturating_sub(1), ..area };
    let plot = curve.label(QUIET, above, out);
    if plot.is_empty() {
        return;
    }
    bounds.y = curve.y;
    bounds.draw(GOOD, plot, out);
    curve.draw(ACCENT, plot, out);
    let axis = Rect { y: plot.bottom(), height: 1, ..plot };
    write([span("─".repeat(plot.width.into()), FRAME).into()], axis, out);
    let along = |value: f64, [from, to]: [f64; 2], dots: u16| {
        (value - from) / (to - from) * f64::from(dots - 1)
    };
    let column = |count: f64| plot.x + along(count, x, 2 * plot.width).round() as u16 / 2;
    let tick = |count: f64, style: Style, out: &mut Buffer| {
        let text = count.to_string();
        let left = column(count).min(axis.right().saturating_sub(text.len() as u16)).max(axis.x);
        write(
            [span(text, style).into()],
            Rect { x: left, width: axis.right() - left, ..axis },
            out,
        );
    };
    x.into_iter().for_each(|end| tick(end, QUIET, out));
    for (index, row) in
        swept.rows.iter().enumerate().filter(|(_, row)| row.objective.value <= curve.y[1])
    {
        let down = along(row.objective.value, [curve.y[1], curve.y[0]], 4 * plot.height).round()
            as u16
            / 4;
        let ((mark, _, style), chosen) = (standing(row, swept), index == shown.sweep_choice());
        if let Some(cell) = out.cell_mut((column(row.terminals.into()), plot.y + down)) {
            cell.set_symbol(mark).set_style(if chosen { style.patch(CHOSEN) } else { style });
        }
        if chosen {
            tick(row.terminals.into(), STRONG.fg(Default::default()), out);
        }
    }
}
