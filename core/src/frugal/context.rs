//! What the frugal search works on.

use super::sums::LocationSums;
use crate::design::{Design, Rule};
use crate::model::Model;
use crate::storage::{Arena, Table, words};

pub(crate) struct FrugalContext<'s, 'a> {
    pub(super) model: &'s Model<'a>,
    /// The best design so far.
    pub(super) design: &'s mut Design<'a>,
    pub(super) trial: Design<'s>,
    pub(super) sums: Table<'s, LocationSums>,
}

impl<'s, 'a> FrugalContext<'s, 'a> {
    /// The words that last from step to step.
    pub fn words(room: u32) -> u64 {
        Design::words(room, true) + words::<LocationSums>(room)
    }

    /// Takes up the trial of `count` terminals that lies in `words`.
    #[inline(always)]
    pub fn new(
        model: &'s Model<'a>,
        design: &'s mut Design<'a>,
        words: &'s mut [u32],
        count: u32,
    ) -> Self {
        let (mut arena, room) = (Arena::new(words), design.room());
        let mut trial = Design::new(&mut arena, room, true, design.surcharge_scale);
        (trial.count, trial.rule) = (count, Rule::Surcharge);
        trial.tree.resume(count);
        Self { model, design, trial, sums: arena.table(room) }
    }
}
