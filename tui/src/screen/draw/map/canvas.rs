//! Cells of Braille dots, over a fill and under marks.
//!
//! A cell has one ink and one background, so the layers take turns: a mark hides lines, lines hide
//! the ragged edge of a fill, and that hides texture.

use catchment_geo::Position;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};

use crate::screen::draw::theme::{Ink, Theme};
use crate::screen::model::View;

/// The bit of each dot in a Braille character, row by row.
const BRAILLE: [u8; 8] = [0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80];

/// Blocks, each with the dots that it covers: bit 0 is the top left, row by row.
const BLOCKS: [(char, u8); 9] = [
    ('▄', 0xf0),
    ('▌', 0x55),
    ('▂', 0xc0),
    ('▆', 0xfc),
    ('▘', 0x05),
    ('▝', 0x0a),
    ('▖', 0x50),
    ('▗', 0xa0),
    ('▚', 0xa5),
];

#[derive(Clone, Default)]
struct Cell {
    fills: [Option<Color>; 8],
    texture: Option<(u8, Ink)>,
    lines: Option<(u8, Ink)>,
    mark: Option<(String, Ink)>,
    /// No label may cover it.
    kept: bool,
}

pub(super) struct Canvas {
    pub view: View,
    cells: Vec<Cell>,
}

impl Canvas {
    pub fn new(view: View) -> Self {
        Self { view, cells: vec![Cell::default(); view.dots[0] * view.dots[1] / 8] }
    }

    /// Its columns and rows.
    pub fn size(&self) -> [usize; 2] {
        [self.view.dots[0] / 2, self.view.dots[1] / 4]
    }

    /// The cell that has a dot, and the dot's place in it.
    fn holding(&mut self, [x, y]: [usize; 2]) -> (&mut Cell, usize) {
        (&mut self.cells[y / 4 * (self.view.dots[0] / 2) + x / 2], y % 4 * 2 + x % 2)
    }

    pub fn fill(&mut self, dot: [usize; 2], colour: Color) {
        let (cell, within) = self.holding(dot);
        cell.fills[within] = Some(colour);
    }

    /// Sets a dot that any line in its cell hides. Returns whether it was clear.
    pub fn stipple(&mut self, dot: [usize; 2], ink: Ink) -> bool {
        let (cell, within) = self.holding(dot);
        let before = cell.texture.map_or(0, |(dots, _)| dots);
        cell.texture = Some((before | BRAILLE[within], ink));
        before & BRAILLE[within] == 0
    }

    /// Sets a dot of a line. The cell takes the ink of the last.
    pub fn dot(&mut self, dot: [usize; 2], ink: Ink) {
        let (cell, within) = self.holding(dot);
        cell.lines = Some((cell.lines.map_or(0, |(dots, _)| dots) | BRAILLE[within], ink));
    }

    /// Sets a dot of the base map, unless the edge of a fill is in its cell.
    pub fn coast(&mut self, dot: [usize; 2], ink: Ink) {
        let fills = self.holding(dot).0.fills;
        if fills.iter().all(|fill| *fill == fills[0]) {
            self.speck(dot, ink);
        }
    }

    /// Sets a dot, in the ink of any line that is in its cell already.
    pub fn speck(&mut self, dot: [usize; 2], ink: Ink) {
        let ink = self.holding(dot).0.lines.map_or(ink, |(_, ink)| ink);
        self.dot(dot, ink);
    }

    /// Whether any dot of the cell around this one is filled.
    pub fn is_filled(&mut self, dot: [usize; 2]) -> bool {
        self.holding(dot).0.fills.iter().any(Option::is_some)
    }

    /// Visits the dots in view on the line between two places.
    pub fn trace(&mut self, ends: [Position; 2], mut visit: impl FnMut(&mut Self, [usize; 2])) {
        let [from, to] = ends.map(|place| self.view.to_dots(place));
        let along = usize::from((to[1] - from[1]).abs() > (to[0] - from[0]).abs());
        let (across, size) = (1 - along, self.view.dots);
        // One dot for each column or row whose middle the line crosses, so that it is thin.
        let crossing = |at: f64| ((at - 0.5).ceil() as usize).min(size[along]);
        for step in crossing(from[along].min(to[along]))..crossing(from[along].max(to[along])) {
            let share = (step as f64 + 0.5 - from[along]) / (to[along] - from[along]);
            let other = from[across] + share * (to[across] - from[across]);
            if other >= 0.0 && other < size[across] as f64 {
                let mut dot = [step; 2];
                dot[across] = other as usize;
                visit(self, dot);
            }
        }
    }

    /// Visits the dots in view on a closed line.
    pub fn trace_ring(&mut self, ring: &[Position], mut visit: impl FnMut(&mut Self, [usize; 2])) {
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            self.trace([from, to], &mut visit);
        }
    }

    /// Draws an open line through `places`.
    pub fn line(&mut self, places: &[Position], ink: Ink) {
        for ends in places.windows(2) {
            self.trace([ends[0], ends[1]], |canvas, dot| canvas.dot(dot, ink));
        }
    }

    /// The column and row on a place, if it is in view.
    pub fn cell_at(&self, place: Position) -> Option<[usize; 2]> {
        self.view.dot_at(place).map(|[x, y]| [x / 2, y / 4])
    }

    /// Puts a character in a cell. If it is `kept`, no label will cover it.
    pub fn mark(&mut self, [column, row]: [usize; 2], text: &str, ink: Ink, kept: bool) {
        let cell = self.holding([2 * column, 4 * row]).0;
        (cell.mark, cell.kept) = (Some((text.to_owned(), ink)), kept);
    }

    /// Whether a label may cover a cell. It may not leave the map.
    pub fn is_free(&self, [column, row]: [usize; 2]) -> bool {
        let [columns, rows] = self.size();
        column < columns && row < rows && !self.cells[row * columns + column].kept
    }

    pub fn render(&self, area: Rect, theme: Theme, out: &mut Buffer) {
        for (cell, at) in self.cells.iter().zip(area.positions()) {
            let (main, edge) = cell.background();
            let inked = |ink: Ink| main.map_or(ink.0, |colour| ink.1.bg(colour));
            let braille = |dots: u8| char::from_u32(0x2800 + u32::from(dots)).unwrap_or(' ');
            let target = &mut out[at];
            match (&cell.mark, cell.lines, edge.filter(|_| !theme.ascii), cell.texture) {
                (Some((text, ink)), ..) => target.set_symbol(text).set_style(inked(*ink)),
                (_, Some((dots, ink)), ..) | (_, _, None, Some((dots, ink))) => {
                    target.set_char(braille(dots)).set_style(inked(ink))
                }
                (_, _, Some((block, style)), _) => target.set_char(block).set_style(style),
                _ => target.set_bg(main.unwrap_or_default()),
            };
        }
    }
}

impl Cell {
    /// The fill of most of the cell, and the block that shows two fills better, if any does.
    fn background(&self) -> (Option<Color>, Option<(char, Style)>) {
        if self.fills.iter().all(|fill| *fill == self.fills[0]) {
            return (self.fills[0], None);
        }
        let mask = |fill: Option<Color>| {
            (0..8).filter(|&dot| self.fills[dot] == fill).fold(0u8, |mask, dot| mask | 1 << dot)
        };
        let commonest = |but: Option<Option<Color>>| {
            let fills = self.fills.into_iter().filter(|&fill| Some(fill) != but);
            fills.max_by_key(|&fill| (mask(fill).count_ones(), fill.is_some())).flatten()
        };
        let main = commonest(None);
        let other = commonest(Some(main));
        let mut best = (mask(main).count_ones(), None);
        for (ink, paper) in [(main, other), (other, main)] {
            let (inked, papered) = (mask(ink), mask(paper));
            for (block, covers) in BLOCKS {
                let right = (covers & inked).count_ones() + (!covers & papered).count_ones();
                if right > best.0 {
                    best = (right, Some((block, two_tone(ink, paper))));
                }
            }
        }
        (main, best.1)
    }
}

/// The terminal's own background can be an ink only in reverse.
fn two_tone(ink: Option<Color>, paper: Option<Color>) -> Style {
    match ink {
        Some(ink) => Style::new().fg(ink).bg(paper.unwrap_or_default()),
        None => Style::new().fg(paper.unwrap_or_default()).reversed(),
    }
}
