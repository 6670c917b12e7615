//! The cost against time, with the overlap of the disks or with the bound.

use catchment_study::engine::Stage;
use catchment_study::problem::Model;
use catchment_study::wording::short;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::style::Style;
use ratatui::symbols::Marker;
use ratatui::text::Line;
use ratatui::widgets::{Axis, Chart, Dataset, GraphType, Widget};

use super::text::{panel, span, write};
use super::theme::{ACCENT, BAD, GOOD, QUIET};
use crate::screen::model::Sample;
use crate::screen::state::Shown;

/// The chart begins with room for this many points, and then squeezes them.
const LEAST_SPAN: usize = 30;

/// Points, and the box that they are drawn in.
pub(super) struct Curve {
    pub points: Vec<(f64, f64)>,
    pub x: [f64; 2],
    pub y: [f64; 2],
}

impl Curve {
    pub fn new(points: Vec<(f64, f64)>, x: [f64; 2]) -> Self {
        let heights = points.iter().map(|point| point.1);
        let y = [heights.clone().fold(f64::MAX, f64::min), heights.fold(f64::MIN, f64::max)];
        // A level curve lies along the top, from where a cost will fall.
        let y = if y[0] < y[1] { y } else { [y[1] - 0.01 * y[1].abs().max(1e-300), y[1]] };
        Self { points, x, y }
    }

    pub fn draw(&self, style: Style, area: Rect, out: &mut Buffer) {
        let line = Dataset::default().marker(Marker::Braille).graph_type(GraphType::Line);
        let chart = Chart::new(vec![line.style(style).data(&self.points)]);
        let chart = chart.x_axis(Axis::default().bounds(self.x));
        chart.y_axis(Axis::default().bounds(self.y)).render(area, out);
    }

    /// Writes the greatest and least values at the left, and returns what remains of `area`.
    pub fn label(&self, style: Style, area: Rect, out: &mut Buffer) -> Rect {
        let [labels, rest] =
            Layout::horizontal([Constraint::Length(7), Constraint::Fill(1)]).spacing(1).areas(area);
        let label = |value| Line::from(span(short(value), style)).right_aligned();
        if let (Some(bottom), false) = (labels.rows().next_back(), self.points.is_empty()) {
            write([label(self.y[0])], bottom, out);
            write([label(self.y[1])], labels, out);
        }
        rest
    }
}

pub(super) fn draw(shown: &Shown, area: Rect, framed: bool, out: &mut Buffer) {
    let snapshot = &shown.snapshot;
    let proves = snapshot.history.last().is_some_and(|it| it.bound.is_some());
    // The designs before the first bound may be far worse, and would flatten the gap.
    let shown_from = snapshot.history.iter().position(|it| proves && it.bound.is_some());
    let history = &snapshot.history[shown_from.unwrap_or(0)..];
    let least = if snapshot.status.stage == Stage::Done { 2 } else { LEAST_SPAN };
    let x = [0.0, history.len().max(least) as f64 - 1.0];
    let curve = |value: fn(&Sample) -> Option<f64>| {
        let points = (0..).zip(history).filter_map(|(at, it)| Some((f64::from(at), value(it)?)));
        Curve::new(points.collect(), x)
    };
    let mut value = curve(|it| Some(it.value));
    if proves || shown.scene.model == Model::Discrete {
        let mut bound = curve(|it| it.bound);
        value.y = Curve::new([&value.points[..], &bound.points].concat(), x).y;
        bound.y = value.y;
        let name = snapshot.priced.objective.title().to_lowercase();
        return together([(&name, &value, ACCENT), ("bound", &bound, GOOD)], area, framed, out);
    }
    let mut overlap = curve(|it| it.overlap);
    overlap.y = [0.0, overlap.y[1].max(1e-300)];
    if !framed {
        return together([("cost", &value, ACCENT), ("overlap", &overlap, BAD)], area, false, out);
    }
    // In a chart of its own, the overlap has the whole width once the disks are at rest.
    if let Some(last) = overlap.points.last().filter(|_| !snapshot.in_disks()) {
        overlap.x[1] = last.0.max(1.0);
    }
    let halves = Layout::horizontal([Constraint::Fill(1); 2]).areas::<2>(area);
    let charts = [("Cost", &value, ACCENT), ("Worst overlap", &overlap, BAD)];
    for ((title, curve, style), half) in charts.into_iter().zip(halves) {
        let inside = panel(title, "over time", half, true, out);
        curve.draw(style, curve.label(QUIET, inside, out), out);
    }
}

/// Two named curves in one panel, with the scale of the first.
fn together(curves: [(&str, &Curve, Style); 2], area: Rect, framed: bool, out: &mut Buffer) {
    let inside = panel("Over time", "", area, framed, out);
    let key: Line<'_> =
        curves.iter().map(|(name, _, style)| span(format!(" {name}"), *style)).collect();
    write([key.right_aligned()], area.inner(Margin::new(2 * u16::from(framed), 0)), out);
    let inside = curves[0].1.label(curves[0].2, inside, out);
    curves.iter().rev().for_each(|(_, curve, style)| curve.draw(*style, inside, out));
}
