//! Sets names beside their marks on the map, so that none overlaps another.

use catchment_geo::Position;
use catchment_geo::polygon::Bounds;
use unicode_width::UnicodeWidthChar;

/// The height of the type, in the map's units, and of a line of it.
pub(super) const TYPE_SIZE: f64 = 13.0;
const LINE: f64 = 16.0;
/// How much farther from its mark a label may stand, at the end of a line.
const LEADS: [f64; 3] = [0.0, 16.0, 36.0];
/// Among more marks than this, a label would rather cover another mark than leave its own.
const CROWD: usize = 100;
/// The sides on which a label is tried, in order.
const SIDES: [Position; 8] = [
    [1.0, 0.0],
    [-1.0, 0.0],
    [0.0, -1.0],
    [0.0, 1.0],
    [0.7, -0.7],
    [-0.7, -0.7],
    [0.7, 0.7],
    [-0.7, 0.7],
];

/// Keeps track of what the map already shows.
pub(super) struct Labels {
    page: Bounds,
    marks: Vec<Bounds>,
    taken: Vec<Bounds>,
}

pub(super) struct Label {
    /// The point on the baseline that `anchor` names.
    pub at: Position,
    pub anchor: &'static str,
    /// Where the line from the mark ends, if it needs one.
    pub leader: Option<Position>,
}

impl Labels {
    /// Each mark has a centre and a radius.
    pub fn new(page: Bounds, marks: impl Iterator<Item = (Position, f64)>) -> Self {
        let cover = |(at, radius): (Position, f64)| Bounds {
            min: at.map(|part| part - radius),
            max: at.map(|part| part + radius),
        };
        Self { page, marks: marks.map(cover).collect(), taken: Vec::new() }
    }

    /// Finds and takes a place for `text` beside a mark. One that `insists` may stand at the end
    /// of a line, and failing that, on other marks.
    pub fn place(
        &mut self,
        text: &str,
        (at, radius): (Position, f64),
        insists: bool,
    ) -> Option<Label> {
        let (size, leads) = ([width(text), LINE], &LEADS[..if insists { 3 } else { 1 }]);
        let passes = [true, false].into_iter().take(1 + usize::from(insists));
        let is_crowded = self.marks.len() > CROWD;
        let mut choices = passes.flat_map(|clear| {
            let leads = if clear && is_crowded { &leads[..1] } else { leads };
            leads.iter().flat_map(move |&lead| SIDES.map(|side| (clear, lead, side)))
        });
        choices.find_map(|(clear_of_marks, lead, side)| {
            let gap = if side.contains(&0.0) { radius + 2.0 } else { 1.5 * radius + 1.0 };
            let corner = [0, 1].map(|axis| at[axis] + side[axis] * (gap + lead));
            let before = side.map(|part| (1.0 - part.round()) / 2.0);
            let min = [0, 1].map(|axis| corner[axis] - before[axis] * size[axis]);
            let room = Bounds { min, max: [min[0] + size[0], min[1] + size[1]] };
            let apart = |other: &Bounds| {
                (0..2).any(|axis| {
                    room.max[axis] <= other.min[axis] || other.max[axis] <= room.min[axis]
                })
            };
            let is_free = self.page.join(room) == self.page
                && self.taken.iter().all(apart)
                && (!clear_of_marks || self.marks.iter().all(apart));
            is_free.then(|| {
                self.taken.push(room);
                let anchor = ["start", "middle", "end"][(2.0 * before[0]) as usize];
                Label {
                    at: [corner[0], min[1] + 0.78 * LINE],
                    anchor,
                    leader: (lead > 0.0).then_some(corner),
                }
            })
        })
    }
}

/// The width of `text` in the widest of the usual bold faces, DejaVu Sans.
fn width(text: &str) -> f64 {
    let advance = |letter: char| match letter {
        'i' | 'j' | 'l' | 'I' | ' ' | '.' | ',' | '\'' => 0.38,
        'f' | 'r' | 't' | '-' | '(' | ')' => 0.5,
        'm' | 'w' | 'M' | 'W' | '…' => 1.1,
        _ if letter.width() == Some(2) => 1.05,
        _ if letter.is_uppercase() => 0.85,
        _ => 0.72,
    };
    TYPE_SIZE * text.chars().map(advance).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_label_finds_room_in_a_crowd_and_none_overlap() {
        let grid =
            (0..900).map(|index| ([index % 30, index / 30].map(|it| 10.0 * f64::from(it)), 4.0));
        let mut labels = Labels::new(Bounds { min: [0.0; 2], max: [300.0; 2] }, grid.clone());
        assert!(labels.place("Chicago", ([150.0, 150.0], 4.0), true).is_some());
        let placed = grid.filter_map(|mark| labels.place("Joliet", mark, true)).count();
        assert!(placed > 20);
        for (index, a) in labels.taken.iter().enumerate() {
            let overlaps = |b: &Bounds| (0..2).all(|i| a.min[i] < b.max[i] && b.min[i] < a.max[i]);
            assert!(!labels.taken[..index].iter().any(overlaps));
        }
    }
}
