//! The list of built-in examples.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::text::{padded, panel, span, wrapped, write};
use super::theme::{ACCENT, CHOSEN, PLAIN, QUIET, STRONG};
use crate::screen::layout::first_row;
use crate::screen::state::App;

const NAME: usize = 12;

pub(super) fn draw(app: &App, area: Rect, out: &mut Buffer) {
    let area = panel("Examples", "", area, true, out);
    let width = usize::from(area.width);
    let wide = width > 4 * NAME;
    let line = |index: usize| {
        let (name, title) = app.examples[index];
        let styles = if index == app.example { [ACCENT.patch(CHOSEN); 2] } else { [PLAIN, QUIET] };
        let title = padded(if wide { title } else { "" }, width.saturating_sub(NAME));
        Line::from(vec![span(padded(name, NAME), styles[0]), span(title, styles[1])])
    };
    let first = first_row(app.example, app.examples.len(), area.height);
    let mut lines: Vec<Line> = (first..app.examples.len()).map(line).collect();
    lines.push(Line::default());
    lines.extend(wrapped("For your own demand:", width, QUIET));
    let own = if wide { "catchment customers.csv --terminals 5" } else { "catchment FILE" };
    lines.extend(wrapped(own, width, STRONG));
    let method = super::help::method(width);
    if lines.len() + method.len() <= area.height.into() {
        lines.extend(method);
    }
    write(lines, area, out);
}
