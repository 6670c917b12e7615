//! Where each panel goes. Drawing and the mouse both ask here.

use ratatui::layout::{Constraint, Layout, Margin, Rect};

use Constraint::{Fill, Length};

/// A panel that there is no room for is empty.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Panels {
    pub header: Rect,
    /// Everything between the header and the footer.
    pub body: Rect,
    pub footer: Rect,
    pub map: Rect,
    pub examples: Rect,
    pub method: Rect,
    pub disks: Rect,
    pub cost: Rect,
    pub chart: Rect,
    pub coverage: Rect,
    pub table: Rect,
    /// Panels have a frame, and not only a rule above.
    pub roomy: bool,
}

/// What shares the body with the map.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Beside {
    Nothing,
    Readout,
    Examples,
}

impl Panels {
    pub fn of(window: Rect, beside: Beside) -> Self {
        let edges = if window.height >= 8 { [1, 2] } else { [0, window.height.min(1)] };
        let [header, body, footer] =
            Layout::vertical([Length(edges[0]), Fill(1), Length(edges[1])]).areas(window);
        let roomy = window.width >= 130 && window.height >= 38;
        let mut panels = Self { header, body, footer, map: body, roomy, ..Self::default() };
        match beside {
            Beside::Examples if body.width < 60 => {
                (panels.examples, panels.map) = (body, Rect::ZERO)
            }
            Beside::Examples => {
                let list = if body.width >= 150 { 88 } else { 24 };
                [panels.examples, panels.map] =
                    Layout::horizontal([Length(list), Fill(1)]).areas(body);
            }
            Beside::Readout if roomy => panels.spread(),
            Beside::Readout if body.width >= 66 && body.height >= 9 => panels.pack(),
            Beside::Readout | Beside::Nothing => {}
        }
        panels
    }

    fn spread(&mut self) {
        let width = (self.body.width * 3 / 10).clamp(48, 64);
        let [left, side] = Layout::horizontal([Fill(1), Length(width)]).areas(self.body);
        let [map, strip] = Layout::vertical([Fill(1), Length(10)]).areas(left);
        self.map = map;
        [self.chart, self.coverage] = Layout::horizontal([Fill(2), Fill(1)]).areas(strip);
        [self.method, self.disks, self.cost, self.table] =
            Layout::vertical([Length(6), Length(4), Length(11), Fill(1)]).areas(side);
    }

    fn pack(&mut self) {
        let width = (self.body.width * 2 / 5).clamp(34, 48);
        let [map, side, _] =
            Layout::horizontal([Fill(1), Length(width), Length(0)]).spacing(1).areas(self.body);
        let spare = side.height - 9;
        let chart = if spare >= 9 { (spare * 5 / 12).min(10) } else { 0 };
        self.map = map;
        [self.disks, self.cost, self.chart, self.table] =
            Layout::vertical([Length(3), Length(6), Length(chart), Fill(1)]).areas(side);
    }

    /// The part of the map's panel that has dots.
    pub fn canvas(&self) -> Rect {
        self.map.inner(Margin::new(1, 1))
    }
}

/// What a panel's frame, or its rule, leaves of it.
pub(super) fn inside(panel: Rect, framed: bool) -> Rect {
    if framed {
        panel.inner(Margin::new(2, 1))
    } else {
        Rect { y: panel.y + panel.height.min(1), height: panel.height.saturating_sub(1), ..panel }
    }
}

/// The first of a list's rows to show in `height` lines. It turns whole pages, so that a row stays
/// under the mouse that clicks it.
pub(super) fn first_row(selected: usize, rows: usize, height: u16) -> usize {
    let height = usize::from(height.max(1));
    (selected / height * height).min(rows.saturating_sub(height))
}
