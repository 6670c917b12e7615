//! Sets names beside their marks on the map, where there is room.

use catchment_geo::Position;
use catchment_geo::polygon::Bounds;
use unicode_width::UnicodeWidthStr;

/// The height of the type, in the map's units.
pub(super) const TYPE_SIZE: f64 = 13.0;
/// A generous width for a character cell, as a share of the height.
const ADVANCE: f64 = 0.66;

/// Keeps track of what the map already shows.
pub(super) struct Labels {
    page: Bounds,
    taken: Vec<Bounds>,
    mark_radius: f64,
}

/// The point on a label's baseline that `anchor` names.
pub(super) struct Label {
    pub at: Position,
    pub anchor: &'static str,
}

impl Labels {
    pub fn new(page: Bounds, marks: impl Iterator<Item = Position>, mark_radius: f64) -> Self {
        let cover = |at: Position| Bounds {
            min: at.map(|part| part - mark_radius),
            max: at.map(|part| part + mark_radius),
        };
        Self { page, taken: marks.map(cover).collect(), mark_radius }
    }

    /// Finds and takes a place for `text` beside the mark at `[x, y]`.
    pub fn place(&mut self, text: &str, [x, y]: Position) -> Option<Label> {
        let (width, gap) = (text.width() as f64 * ADVANCE * TYPE_SIZE, self.mark_radius + 3.0);
        let (level, above, below) = (y - TYPE_SIZE / 2.0, y - gap - TYPE_SIZE, y + gap);
        let (right, left, middle) =
            (("start", x + gap, 0.0), ("end", x - gap, 1.0), ("middle", x, 0.5));
        let choices = [(right, level), (left, level), (middle, above), (middle, below)];
        let corners = [(right, above + gap), (left, above + gap), (right, y), (left, y)];
        choices.into_iter().chain(corners).find_map(|((anchor, x, before), top)| {
            let min = [x - before * width, top];
            let room = Bounds { min, max: [min[0] + width, top + TYPE_SIZE] };
            self.is_free(room).then(|| {
                self.taken.push(room);
                Label { at: [x, top + 0.85 * TYPE_SIZE], anchor }
            })
        })
    }

    fn is_free(&self, room: Bounds) -> bool {
        let apart = |other: &Bounds| {
            (0..2)
                .any(|axis| room.max[axis] <= other.min[axis] || other.max[axis] <= room.min[axis])
        };
        self.page.join(room) == self.page && self.taken.iter().all(apart)
    }
}
