//! The terminals of a window, laid out for vector loops.

use super::block::{Space, Spot};

/// The most terminals in a window: one bit each in a word.
pub(crate) const WINDOW: usize = 32;

pub(crate) struct TerminalColumns {
    pub(super) space: Space,
    pub(super) count: usize,
    pub(super) spots: [Spot; WINDOW],
    pub(super) surcharges: [f32; WINDOW],
    /// The terminals have one surcharge, so that each place chooses the nearest.
    pub(super) are_level: bool,
}

impl TerminalColumns {
    /// From each terminal's spot and surcharge.
    pub fn new(space: Space, terminals: impl Iterator<Item = (Spot, f32)>) -> Self {
        let (spots, surcharges) = ([[0.0; 3]; WINDOW], [0.0; WINDOW]);
        let mut columns = Self { space, count: 0, spots, surcharges, are_level: true };
        for (index, (spot, surcharge)) in (0..WINDOW).zip(terminals) {
            (columns.spots[index], columns.surcharges[index]) = (spot, surcharge);
            columns.are_level &= surcharge == columns.surcharges[0];
            columns.count += 1;
        }
        columns
    }
}
