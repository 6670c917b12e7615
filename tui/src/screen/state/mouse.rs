//! Clicks, drags and the wheel.

use ratatui::crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position as Cell, Rect};

use super::app::Drag;
use super::intent::Intent;
use super::{App, Page};
use crate::screen::layout::{first_row, inside};
use crate::screen::model::Edit;

/// A click within this many dots of a terminal takes hold of it.
const GRIP: f64 = 4.0;

impl App {
    pub(super) fn point(&mut self, mouse: MouseEvent) {
        let (cell, panels) = (Cell::new(mouse.column, mouse.row), self.panels());
        if mouse.kind == MouseEventKind::Moved {
            return;
        }
        if let MouseEventKind::Down(_) = mouse.kind {
            (self.notice, self.drag) = (None, None);
        }
        if self.page == Page::Map && (panels.canvas().contains(cell) || self.drag.is_some()) {
            self.point_at_map(mouse.kind, cell, panels.canvas());
            return;
        }
        match (mouse.kind, self.page) {
            (MouseEventKind::ScrollUp, _) => self.scroll_by(-1),
            (MouseEventKind::ScrollDown, _) => self.scroll_by(1),
            (MouseEventKind::Down(MouseButton::Left), Page::Map) => {
                self.click_table(cell, inside(panels.table, panels.roomy));
            }
            (MouseEventKind::Down(MouseButton::Left), Page::Table) => {
                self.click_table(cell, inside(panels.body, true));
            }
            (MouseEventKind::Down(MouseButton::Left), Page::Examples) => {
                match clicked(
                    cell,
                    inside(panels.examples, true),
                    self.example,
                    self.examples.len(),
                ) {
                    Some(row) if row == self.example => self.intend(Intent::Confirm),
                    Some(row) => self.preview(row),
                    None => {}
                }
            }
            _ => {}
        }
    }

    fn click_table(&mut self, cell: Cell, table: Rect) {
        let Some(shown) = &self.problem else { return };
        let (selected, rows) =
            (shown.selected.unwrap_or(0) as usize, shown.snapshot.terminals.len());
        if let Some(row) = clicked(cell, inside(table, false), selected, rows) {
            self.select(row as u32);
        }
    }

    fn point_at_map(&mut self, kind: MouseEventKind, cell: Cell, canvas: Rect) -> Option<()> {
        let (view, shown) = (self.view()?, self.problem.as_mut()?);
        let dots = |cell: Cell| {
            let [x, y] = [(cell.x, canvas.x), (cell.y, canvas.y)]
                .map(|(at, edge)| f64::from(at) - f64::from(edge));
            [2.0 * x + 1.0, 4.0 * y + 2.0]
        };
        let place = view.to_plane(dots(cell));
        match (kind, self.drag) {
            (MouseEventKind::ScrollUp, _) => shown.camera.zoom_by(1.25, place),
            (MouseEventKind::ScrollDown, _) => shown.camera.zoom_by(0.8, place),
            (MouseEventKind::Down(button), _)
                if button == MouseButton::Right || shown.placing.is_some() =>
            {
                shown.placing = None;
                self.edit(Edit::Add(place));
            }
            (MouseEventKind::Down(MouseButton::Left), _) => {
                let nearest = shown.snapshot.nearest(place)?;
                let [x, y] = view.to_dots(shown.snapshot.terminals[nearest as usize].at);
                let held = libm::hypot(x - dots(cell)[0], y - dots(cell)[1]) <= GRIP;
                if held {
                    shown.select(Some(nearest));
                }
                self.drag =
                    Some(if held { Drag::Terminal } else { Drag::Map { cell, moved: false } });
            }
            (MouseEventKind::Drag(_), Some(Drag::Terminal)) => {
                let terminal = shown.selected?;
                self.lead(terminal, place);
            }
            (MouseEventKind::Drag(_), Some(Drag::Map { cell: held, .. })) => {
                let (from, centre) = (view.to_plane(dots(held)), shown.camera.centre);
                shown.camera.centre = [0, 1].map(|axis| centre[axis] + from[axis] - place[axis]);
                self.drag = Some(Drag::Map { cell, moved: true });
            }
            (MouseEventKind::Up(_), drag) => {
                (self.drag, shown.led_to) = (None, None);
                if let Some(Drag::Map { moved: false, .. }) = drag {
                    let inside =
                        view.enclosed(&shown.scene.region)[view.index(view.dot_at(place)?)];
                    let owner = shown.snapshot.areas.as_ref().and_then(|areas| areas.owner(place));
                    shown.select(owner.filter(|_| inside));
                }
            }
            _ => {}
        }
        Some(())
    }
}

/// The row of a list that is drawn on `cell`.
fn clicked(cell: Cell, list: Rect, selected: usize, rows: usize) -> Option<usize> {
    let row = first_row(selected, rows, list.height) + usize::from(cell.y.checked_sub(list.y)?);
    (list.contains(cell) && row < rows).then_some(row)
}
