//! The share of demand within each distance of its terminal.

use catchment_study::wording::share;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::text::{bar, panel, span, write};
use super::theme::{GOOD, PLAIN, QUIET};
use crate::screen::state::Shown;

pub(super) fn draw(shown: &Shown, area: Rect, out: &mut Buffer) {
    let mean = shown.scene.distance(shown.snapshot.priced.coverage.mean_distance);
    let area = panel("Demand within", &format!("mean {mean}"), area, true, out);
    write(lines(shown, area.width.into(), area.height.into()), area, out);
}

/// At most `most` bands, the last of which is the greatest distance.
pub(super) fn lines(shown: &Shown, width: usize, most: usize) -> Vec<Line<'static>> {
    let bands = &shown.snapshot.priced.coverage.within;
    let first = bands.iter().take(most.min(bands.len()).saturating_sub(1));
    let labels = bands.iter().map(|band| shown.scene.distance(band.distance).len());
    let label = labels.max().unwrap_or(0);
    let line = |(distance, within): (f64, f64)| {
        let [full, rest] = bar(within, width.saturating_sub(label + 8), GOOD);
        let distance = span(format!("{:>label$} ", shown.scene.distance(distance)), QUIET);
        Line::from(vec![distance, full, rest, span(format!("{:>7}", share(within)), PLAIN)])
    };
    first.chain(bands.last()).map(|band| line((band.distance, band.share))).collect()
}
