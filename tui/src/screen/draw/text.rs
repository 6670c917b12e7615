//! The pieces of which panels are made.

use catchment_files::write::text::wrap;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Borders, Widget};
use unicode_width::UnicodeWidthStr;

use super::theme::{FRAME, KEY, PLAIN, QUIET, STRONG};
use crate::screen::layout::inside;

pub(super) use catchment_files::write::text::cut;

/// Draws a frame or a rule, with a title at the left and a remark at the right, and returns what
/// is left for the content.
pub(super) fn panel(title: &str, remark: &str, area: Rect, framed: bool, out: &mut Buffer) -> Rect {
    let borders = if framed { Borders::ALL } else { Borders::TOP };
    let lead = if framed { "─ " } else { "" };
    let heading =
        vec![span(lead, FRAME), span(title, STRONG.fg(Default::default())), span(" ", FRAME)];
    let mut block =
        Block::new().borders(borders).border_type(BorderType::Rounded).border_style(FRAME);
    if !remark.is_empty() && title.width() + remark.width() + 8 <= area.width.into() {
        let end = if framed { " ─" } else { "" };
        let remark = vec![span(format!(" {remark}"), QUIET), span(end, FRAME)];
        block = block.title(Line::from(remark).right_aligned());
    }
    block.title(heading).render(area, out);
    inside(area, framed)
}

pub(super) fn span(text: impl Into<String>, style: Style) -> Span<'static> {
    Span::styled(text.into(), style)
}

pub(super) fn heading(text: &str) -> Line<'static> {
    span(text, KEY).into()
}

/// Draws lines from the top of `area`, as many as fit.
pub(super) fn write<'l>(lines: impl IntoIterator<Item = Line<'l>>, area: Rect, out: &mut Buffer) {
    lines.into_iter().zip(area.rows()).for_each(|(line, row)| line.render(row, out));
}

/// `text` in exactly `width` columns.
pub(super) fn padded(text: &str, width: usize) -> String {
    let text = cut(text, width);
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

/// `text` broken between words into lines of at most `width` columns.
pub(super) fn wrapped(text: &str, width: usize, style: Style) -> Vec<Line<'static>> {
    wrap(text, width).into_iter().map(|line| span(line, style).into()).collect()
}

/// Keys and what they do, as many as fit. The last is always there.
pub(super) fn hints(hints: &[(&str, &str)], width: usize) -> Line<'static> {
    let size = |(key, does): &(&str, &str)| key.width() + does.width() + 3;
    let mut room = (width + 2).saturating_sub(hints.last().map_or(0, size));
    let mut spans = Vec::new();
    for (index, hint) in hints.iter().enumerate() {
        if index + 1 == hints.len() || size(hint) <= room {
            room = room.saturating_sub(size(hint));
            spans.extend([span(hint.0, KEY), span(format!(" {}  ", hint.1), QUIET)]);
        }
    }
    spans.into()
}

/// A bar `share` of `width` long, on a track.
pub(super) fn bar(share: f64, width: usize, style: Style) -> [Span<'static>; 2] {
    let full = ((share * width as f64).round() as usize).min(width);
    [span("━".repeat(full), style), span("┈".repeat(width - full), FRAME)]
}

/// Two columns of lines, side by side where `width` allows and otherwise one after the other.
pub(super) fn columns(
    [mut left, right]: [Vec<Line<'static>>; 2],
    column: usize,
    width: usize,
) -> Vec<Line<'static>> {
    if width < column + right.iter().map(Line::width).max().unwrap_or(0) {
        left.push(Line::default());
        left.extend(right);
        return left;
    }
    left.resize(left.len().max(right.len()), Line::default());
    for (line, beside) in left.iter_mut().zip(right) {
        line.push_span(span(" ".repeat(column.saturating_sub(line.width())), PLAIN));
        line.spans.extend(beside.spans);
    }
    left
}
