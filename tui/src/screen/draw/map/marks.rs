//! Terminals, depots, candidates, broken limits, and labels.

use catchment_geo::Position;
use catchment_study::engine::Marker;
use catchment_study::solution::Site;
use ratatui::style::Style;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::canvas::Canvas;
use crate::screen::draw::text::cut;
use crate::screen::draw::theme::{CHOSEN, Ink, PLAIN, Theme, fill};
use crate::screen::model::{Scene, Snapshot};
use crate::screen::state::Shown;

/// The cells of map that each terminal in view needs for a small mark, a large one, and a number.
/// With fewer they would hide more than they tell.
const CELLS_FOR_MARK: usize = 12;
const CELLS_FOR_LARGE_MARK: usize = 36;
const CELLS_FOR_NUMBER: usize = 36;
/// The cells of map for each name.
const CELLS_FOR_NAME: usize = 60;

pub(in crate::screen::draw) fn symbol(terminal: &Marker) -> &'static str {
    match terminal.site {
        Site::Existing(_) => "■",
        _ if terminal.pinned => "◆",
        _ if terminal.direct => "▲",
        _ => "●",
    }
}

fn put(canvas: &mut Canvas, place: Position, text: &str, ink: Ink, kept: bool) {
    if let Some(cell) = canvas.cell_at(place) {
        canvas.mark(cell, text, ink, kept);
    }
}

/// The cells of map for each of `places` that is in view.
fn cells_each(places: impl Iterator<Item = Position>, canvas: &Canvas) -> usize {
    let [columns, rows] = canvas.size();
    columns * rows / places.filter(|&at| canvas.cell_at(at).is_some()).count().max(1)
}

pub(super) fn candidates(scene: &Scene, canvas: &mut Canvas) {
    let crowded = cells_each(scene.candidates.iter().copied(), canvas) < CELLS_FOR_MARK;
    for &at in &scene.candidates {
        match canvas.view.dot_at(at) {
            Some(dot) if crowded => _ = canvas.stipple(dot, Ink::ZONE),
            _ => put(canvas, at, "○", Ink::ZONE, false),
        }
    }
}

pub(super) fn depots(scene: &Scene, canvas: &mut Canvas) {
    scene.depots.iter().for_each(|&at| put(canvas, at, "▲", Ink::DEPOT, true));
}

/// Each customer in its terminal's colour, where there are no areas to show who serves whom.
pub(super) fn customers(shown: &Shown, canvas: &mut Canvas) {
    for &(at, terminal) in &shown.snapshot.priced.customers {
        let style = PLAIN.fg(fill(shown.snapshot.colour(terminal), true));
        let ink = if shown.selected == Some(terminal) { Ink::PICKED } else { Ink(PLAIN, style) };
        canvas.view.dot_at(at).into_iter().for_each(|dot| canvas.dot(dot, ink));
    }
}

/// Demand beyond the distance limit, and customers that a limit has sent to another area.
pub(super) fn limits(snapshot: &Snapshot, theme: Theme, canvas: &mut Canvas) {
    for &(at, terminal) in &snapshot.priced.overruled {
        put(canvas, at, "+", Ink::coloured(snapshot.colour(terminal), true), false);
    }
    let beyond = &snapshot.priced.beyond;
    let crowded = theme.colour && cells_each(beyond.iter().copied(), canvas) < CELLS_FOR_MARK;
    for &at in beyond {
        match canvas.view.dot_at(at) {
            Some(dot) if crowded => canvas.dot(dot, Ink::FAULT),
            _ => put(canvas, at, "×", Ink::FAULT, false),
        }
    }
}

/// The ink of a terminal's mark and label, where it is not the usual one.
fn emphasis(shown: &Shown, index: usize) -> Option<Ink> {
    let both = |style: Style| Ink(style, style);
    let at_fault = shown.snapshot.priced.rows[index].at_fault && !shown.snapshot.in_disks();
    if shown.selected == Some(index as u32) {
        Some(Ink(CHOSEN, Ink::MARK.1.patch(CHOSEN)))
    } else {
        at_fault.then(|| both(Ink::FAULT.1)).or(shown.is_new(index).then_some(Ink::PICKED))
    }
}

/// Where a terminal stood in the design or the period before, and no longer does.
pub(super) fn closed(shown: &Shown, canvas: &mut Canvas) {
    let terminals = shown.snapshot.terminals.iter().enumerate();
    for at in shown
        .before()
        .filter(|&at| terminals.clone().all(|(index, it)| it.at != at || !shown.is_open(index)))
    {
        put(canvas, at, "X", Ink::FAULT, true);
    }
}

pub(super) fn terminals(shown: &Shown, canvas: &mut Canvas) {
    let terminals = &shown.snapshot.terminals;
    let room = cells_each(terminals.iter().map(|terminal| terminal.at), canvas);
    let chosen = shown.terminal().map(|(index, terminal)| (index as usize, terminal));
    for (index, terminal) in
        terminals.iter().enumerate().chain(chosen).filter(|it| shown.is_open(it.0))
    {
        let (text, special) = (symbol(terminal), emphasis(shown, index));
        let usual = if terminal.direct { Ink::DEPOT } else { Ink::MARK };
        let ordinary = text == "●" && special.is_none();
        match canvas.view.dot_at(terminal.at) {
            Some(dot) if ordinary && room < CELLS_FOR_MARK => canvas.speck(dot, Ink::MARK),
            _ if ordinary && room < CELLS_FOR_LARGE_MARK => {
                put(canvas, terminal.at, "•", usual, true)
            }
            _ => put(canvas, terminal.at, text, special.unwrap_or(usual), true),
        }
    }
}

/// Where a terminal is about to be added, or is being led but may not stand.
pub(super) fn crosshair(shown: &Shown, canvas: &mut Canvas) {
    let standing = shown.terminal().and_then(|(_, terminal)| canvas.cell_at(terminal.at));
    let astray = shown.led_to.filter(|&to| canvas.cell_at(to) != standing);
    if let Some(at) = shown.placing.or(astray) {
        put(canvas, at, "+", Ink(CHOSEN, Ink::PICKED.1.patch(CHOSEN)), true);
    }
}

/// Labels the selected terminal, and then the others from the largest, where each has room.
pub(super) fn labels(shown: &Shown, with_marks: bool, canvas: &mut Canvas) {
    let (snapshot, rows) = (&shown.snapshot, &shown.snapshot.priced.rows);
    let room = cells_each(snapshot.terminals.iter().map(|terminal| terminal.at), canvas);
    let mut order: Vec<(usize, [usize; 2])> = (snapshot.terminals.iter().enumerate())
        .filter(|(index, _)| shown.is_open(*index))
        .filter_map(|(index, terminal)| Some((index, canvas.cell_at(terminal.at)?)))
        .collect();
    let chosen = |index: usize| shown.selected == Some(index as u32);
    let weight = |index: usize| if chosen(index) { f64::MAX } else { rows[index].service.demand };
    // While disks move their demand changes at every frame, and labels would dance.
    if !snapshot.in_disks() || shown.selected.is_some() {
        order.sort_by(|a, b| weight(b.0).total_cmp(&weight(a.0)));
    }
    let mut names_left = canvas.size().iter().product::<usize>() / (2 * CELLS_FOR_NAME);
    for (index, cell) in order {
        // A terminal that is only a dot may lie under another's label already.
        let dot = room < CELLS_FOR_MARK && symbol(&snapshot.terminals[index]) == "●";
        if dot && emphasis(shown, index).is_none() && !canvas.is_free(cell) {
            continue;
        }
        let may_name = !snapshot.in_disks() && (room >= CELLS_FOR_NAME || names_left > 0);
        let name = rows[index].name.as_deref().filter(|_| may_name || chosen(index));
        let ink = emphasis(shown, index).unwrap_or(Ink::LABEL);
        let alert = if rows[index].at_fault && !snapshot.in_disks() { "!" } else { "" };
        if rows[index].name.is_some() && name.is_none() && !snapshot.in_disks() {
            break;
        } else if name.is_some_and(|name| label(&(cut(name, 16) + alert), cell, ink, canvas)) {
            names_left = names_left.saturating_sub(1);
            // In a crowd, a label needs a mark that it can be seen to belong to.
            if room < CELLS_FOR_LARGE_MARK && with_marks {
                canvas.mark(cell, symbol(&snapshot.terminals[index]), ink, true);
            }
        } else if room >= CELLS_FOR_NUMBER || chosen(index) {
            label(&format!("{}{alert}", index + 1), cell, ink, canvas);
        }
    }
}

/// Writes `text` beside a cell, if there is room on any side with a space to spare.
fn label(text: &str, [column, row]: [usize; 2], ink: Ink, canvas: &mut Canvas) -> bool {
    let width = text.width();
    let centred = column.saturating_sub(width / 2);
    let places = [
        (column + 1, row),
        (column.wrapping_sub(width), row),
        (centred, row.wrapping_sub(1)),
        (centred, row + 1),
    ];
    let fits = |&(first, line): &(usize, usize)| {
        let clear = |at: usize| {
            [at, line] == [column, row] || at >= canvas.size()[0] || canvas.is_free([at, line])
        };
        (0..width).all(|step| canvas.is_free([first.saturating_add(step), line]))
            && clear(first.wrapping_sub(1))
            && clear(first + width)
    };
    let Some((mut at, row)) = places.into_iter().find(fits) else { return false };
    for letter in Span::raw(text).styled_graphemes(PLAIN) {
        for part in 0..letter.symbol.width() {
            if canvas.is_free([at, row]) {
                canvas.mark([at, row], if part == 0 { letter.symbol } else { " " }, ink, true);
            }
            at += 1;
        }
    }
    true
}
