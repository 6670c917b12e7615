//! The storage of one trial: what it is to try, its working copy, and its outcome.

use super::record::TrialRecord;
use super::terminal::WindowTerminal;
use crate::kernel::{BLOCK_WORDS, LANES, WINDOW, WeiszfeldSums};
use crate::storage::{Arena, Table, words};

/// The most terminals that one trial opens.
pub(crate) const OPENINGS: u32 = 3;

pub(crate) struct TrialStorage<'s> {
    pub record: Table<'s, TrialRecord>,
    /// The design's terminals in the window.
    pub window: &'s mut [u32],
    pub facilities: Table<'s, WindowTerminal>,
    pub outcome: Table<'s, WindowTerminal>,
    pub weiszfeld: Table<'s, WeiszfeldSums>,
    /// For assignments under limits.
    pub assignment: &'s mut [u32],
}

impl<'s> TrialStorage<'s> {
    /// The terminals that a trial has room for, for a design of up to `terminals`.
    pub fn width(terminals: u32) -> u32 {
        (terminals + 1).clamp(1 + OPENINGS, WINDOW as u32)
    }

    pub fn words(width: u32) -> u64 {
        words::<TrialRecord>(1)
            + u64::from(width)
            + 2 * words::<WindowTerminal>(width)
            + words::<WeiszfeldSums>(width)
    }

    pub fn new(words: &'s mut [u32], width: u32) -> Self {
        let mut arena = Arena::new(words);
        Self {
            record: arena.table(1),
            window: arena.take(width.into()),
            facilities: arena.table(width),
            outcome: arena.table(width),
            weiszfeld: arena.table(width),
            assignment: arena.rest(),
        }
    }
}

/// The rows of one word a place, apart from the distances.
const ROWS: u64 = 9;

/// The words of an assignment table, for a window of `places` and `width` terminals.
pub(crate) fn assignment_words(places: u32, width: u32) -> u64 {
    let blocks = u64::from(places.div_ceil(LANES as u32) + width);
    blocks * (2 * BLOCK_WORDS as u64 + LANES as u64 * (ROWS + u64::from(width)))
}
