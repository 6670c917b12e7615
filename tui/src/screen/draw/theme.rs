//! Colours, from the 256 that every terminal has. Text and lines are mid-tones, which read on
//! white and on black. A fill brings its own ink.

use ratatui::style::{Color, Modifier, Style};

use crate::screen::model::COLOURS;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Theme {
    pub colour: bool,
    pub ascii: bool,
}

const fn ink(index: u8) -> Style {
    Style::new().fg(Color::Indexed(index))
}

pub(super) const PLAIN: Style = Style::new();
pub(super) const STRONG: Style = PLAIN.add_modifier(Modifier::BOLD);
pub(super) const CHOSEN: Style = STRONG.add_modifier(Modifier::REVERSED);
pub(super) const QUIET: Style = ink(244);
pub(super) const FRAME: Style = ink(242);
pub(super) const ACCENT: Style = ink(32);
pub(super) const KEY: Style = ACCENT.add_modifier(Modifier::BOLD);
pub(super) const GOOD: Style = ink(35);
pub(super) const WARM: Style = ink(172);
pub(super) const BAD: Style = ink(167);
pub(super) const VIOLET: Style = ink(134);
/// White on red; without colour, reversed.
pub(super) const ALARM: Style = CHOSEN.fg(Color::Indexed(160)).bg(Color::Indexed(231));

/// Each area's fill, and the lighter one that it has when selected.
const FILLS: [[u8; 2]; COLOURS] =
    [[24, 32], [95, 138], [29, 36], [60, 104], [94, 136], [66, 73], [96, 133], [65, 71]];

pub(super) fn fill(colour: u8, selected: bool) -> Color {
    Color::Indexed(FILLS[usize::from(colour)][usize::from(selected)])
}

/// An ink for the map: on the terminal's own background, and on a fill.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Ink(pub Style, pub Style);

const WHITE: Style = ink(231);

impl Ink {
    pub const DEMAND: Self = Self(QUIET, ink(250));
    pub const OUTLINE: Self = Self(PLAIN, ink(252));
    pub const COAST: Self = Self(ink(67), ink(250));
    pub const BORDER: Self = Self(ink(240), ink(246));
    pub const ZONE: Self = Self(VIOLET, ink(219));
    pub const DISK: Self = Self(ACCENT, ink(195));
    pub const FAULT: Self = Self(BAD, ink(210));
    pub const FORCE: Self = Self(WARM, ink(222));
    pub const PICKED: Self = Self(GOOD, ink(228));
    pub const MARK: Self = Self(STRONG, WHITE.add_modifier(Modifier::BOLD));
    pub const LABEL: Self = Self(PLAIN, WHITE);
    pub const DEPOT: Self = Self(WARM.add_modifier(Modifier::BOLD), ink(220));

    /// A line or a mark in the colour of a fill.
    pub fn coloured(colour: u8, light: bool) -> Self {
        let style = PLAIN.fg(fill(colour, light));
        Self(style, style)
    }
}
