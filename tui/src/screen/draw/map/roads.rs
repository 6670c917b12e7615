//! The roads, each in its terminal's colour.

use super::canvas::Canvas;
use crate::screen::draw::theme::Ink;
use crate::screen::state::Shown;

/// Roads that carry no delivery are drawn only while they take less than this share of the dots.
const SIDE_ROAD_INK: f64 = 0.12;

pub(super) fn draw(shown: &Shown, canvas: &mut Canvas) {
    let lines = &shown.snapshot.priced.roads;
    let (mut side_dots, [width, height]) = (0.0, canvas.view.dots);
    for ends in lines.iter().filter(|line| !line.is_route).flat_map(|line| line.points.windows(2)) {
        canvas.trace([ends[0], ends[1]], |_, _| side_dots += 1.0);
    }
    let has_room = side_dots < SIDE_ROAD_INK * (width * height) as f64;
    for line in lines.iter().filter(|line| line.is_route || has_room) {
        let ink = match line.terminal.filter(|_| shown.snapshot.priced.movements.routes.is_empty())
        {
            None => Ink::BORDER,
            terminal if terminal == shown.selected => Ink::PICKED,
            Some(terminal) => Ink::coloured(shown.snapshot.colour(terminal), line.is_route),
        };
        canvas.line(&line.points, ink);
    }
}
