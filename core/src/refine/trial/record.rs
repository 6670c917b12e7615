//! What a trial is to try, and what it found.

use crate::geometry::Point;
use crate::storage::{Record, record};

/// What a trial tries. The window's first terminal is its centre.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Move {
    /// Only reassign and move.
    #[default]
    Descend,
    /// Open terminals near the centre, then close those of least loss.
    Open,
    /// Close the centre, then open one where it saves most.
    Close,
    /// Close the centre, and open one at the target.
    Relocate,
}

impl Record for Move {
    const WORDS: usize = 1;

    fn load(words: &[u32], at: usize) -> Self {
        [Self::Descend, Self::Open, Self::Close, Self::Relocate][words[at] as usize % 4]
    }

    fn store(self, words: &mut [u32], at: usize) {
        words[at] = self as u32;
    }
}

record! {
    struct TrialRecord {
        kind: Move,
        seed: u64,
        /// The terminals in the window.
        size: u32,
        /// Where to open a terminal; afterwards, where the first one settled.
        target: Point,
        // The trial fills in the rest.
        /// The terminals in the outcome; 0 if nothing was cheaper.
        kept: u32,
        saving: f64,
        /// The saving, over the window's outbound cost per terminal.
        progress: f32,
        /// What the first opening saved or the first closing cost, in the search's unit.
        probe: f32,
        /// The change in the demand that lies beyond the distance limit.
        uncovered_share: f64,
        /// The blocks that it read.
        work: u32,
    }
}
