//! Cost and overlap against time.

use catchment_study::wording::short;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Style;
use ratatui::symbols::Marker;
use ratatui::text::Line;
use ratatui::widgets::{Axis, Chart, Dataset, GraphType, Widget};

use super::text::{panel, span, write};
use super::theme::{ACCENT, BAD, QUIET};
use crate::screen::model::Sample;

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

pub(super) fn draw(history: &[Sample], area: Rect, framed: bool, out: &mut Buffer) {
    let x = [0.0, history.len().max(LEAST_SPAN) as f64 - 1.0];
    let curve = |value: fn(&Sample) -> Option<f64>| {
        let points = (0..).zip(history).filter_map(|(at, it)| Some((f64::from(at), value(it)?)));
        Curve::new(points.collect(), x)
    };
    let (cost, mut overlap) = (curve(|it| Some(it.cost)), curve(|it| it.overlap));
    overlap.y = [0.0, overlap.y[1].max(1e-300)];
    if framed {
        let halves = Layout::horizontal([Constraint::Fill(1); 2]).areas::<2>(area);
        let charts = [("Cost", &cost, ACCENT), ("Worst overlap", &overlap, BAD)];
        for ((title, curve, style), half) in charts.into_iter().zip(halves) {
            let inside = panel(title, "over time", half, true, out);
            curve.draw(style, curve.label(QUIET, inside, out), out);
        }
    } else {
        let inside = panel("Over time", "", area, false, out);
        let key = vec![span(" cost", ACCENT), span(" overlap", BAD)];
        write([Line::from(key).right_aligned()], area, out);
        let inside = cost.label(ACCENT, inside, out);
        overlap.draw(BAD, inside, out);
        cost.draw(ACCENT, inside, out);
    }
}
