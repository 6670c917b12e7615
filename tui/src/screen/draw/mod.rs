//! Draws the app's state. Nothing here changes it, waits, or touches the terminal.

mod chart;
mod coverage;
mod dialog;
mod examples;
mod footer;
mod header;
mod help;
mod loads;
mod map;
mod method;
mod notes;
mod plain;
mod readout;
mod statement;
mod sweep;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod theme;

use catchment_study::problem::Model;
use ratatui::buffer::Buffer;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};

use super::layout::{Panels, inside};
use super::state::{App, Page, Shown};
use text::panel;

pub(super) use theme::Theme;

pub(super) fn frame(app: &App, theme: Theme) -> Buffer {
    let (mut buffer, panels) = (Buffer::empty(app.window.area), app.panels());
    let out = &mut buffer;
    header::draw(app, panels.header, out);
    match (app.page, &app.problem) {
        (Page::Examples, _) => {
            examples::draw(app, panels.examples, out);
            map::draw(app, &panels, theme, out);
        }
        (Page::Help, _) | (Page::Cost | Page::Notes, Some(_)) => scrolled(app, &panels, theme, out),
        (_, None) => map::draw(app, &Panels { map: panels.body, ..panels }, theme, out),
        (Page::Table, Some(shown)) => table::draw(shown, panels.body, true, out),
        (Page::Sweep, Some(shown)) => sweep::draw(shown, panels.body, out),
        (Page::Map, Some(shown)) => {
            map::draw(app, &panels, theme, out);
            beside_map(shown, &panels, theme, out);
        }
    }
    footer::draw(app, panels.footer, out);
    if let Some(dialog) = &app.dialog {
        dialog::draw(dialog, panels.body, out);
    }
    plain::simplify(out, theme);
    buffer
}

fn beside_map(shown: &Shown, panels: &Panels, theme: Theme, out: &mut Buffer) {
    method::draw(shown, panels.method, out);
    if shown.scene.model == Model::Continuous || shown.snapshot.in_disks() {
        readout::disks(shown, panels.disks, panels.roomy, out);
    } else {
        readout::proof(shown, panels.disks, panels.roomy, out);
    }
    readout::cost(shown, panels.cost, panels.roomy, theme, out);
    chart::draw(shown, panels.chart, panels.roomy, out);
    coverage::draw(shown, panels.coverage, out);
    table::draw(shown, panels.table, panels.roomy, out);
}

/// The title and the lines of a page of text.
fn page_text(app: &App, theme: Theme) -> (&'static str, Vec<Line<'static>>) {
    let width = inside(app.panels().body, true).width.into();
    match (app.page, &app.problem) {
        (Page::Help, _) => ("Help", help::lines(width)),
        (Page::Cost, Some(shown)) => ("The cost in full", statement::lines(shown, width, theme)),
        (Page::Notes, Some(shown)) => ("The input", notes::lines(&shown.scene, width)),
        _ => ("", Vec::new()),
    }
}

/// How far the page can scroll.
pub(super) fn scroll_room(app: &App) -> u16 {
    let lines = page_text(app, Theme::default()).1.len().min(u16::MAX.into()) as u16;
    lines.saturating_sub(inside(app.panels().body, true).height)
}

fn scrolled(app: &App, panels: &Panels, theme: Theme, out: &mut Buffer) {
    let ((title, lines), room) = (page_text(app, theme), scroll_room(app));
    let scroll = app.scroll.min(room);
    let more = if scroll < room { "↓ more" } else { "" };
    let area = panel(title, more, panels.body, true, out);
    Paragraph::new(lines).scroll((scroll, 0)).render(area, out);
}
