//! Copies of an engine's state, to go back to.

use catchment_core as core;

use super::stages::{Engine, Parts};
use crate::figures::Stop;

pub(crate) struct Snapshot {
    solver: core::Snapshot,
    words: [Vec<u32>; 5],
    steps: u64,
    disk_count: u32,
    ended: Option<Stop>,
}

impl Snapshot {
    pub fn bytes(&self) -> usize {
        self.words.iter().map(|words| size_of_val(&words[..])).sum()
    }
}

impl Engine {
    /// There is none while sites are being chosen, even for a start, or if it would take over
    /// `most_bytes`.
    pub fn snapshot(&mut self, most_bytes: usize) -> Option<Snapshot> {
        let (Parts::WithCore(core, None), None) = (&mut self.parts, &self.start) else {
            return None;
        };
        let solver = core.get().snapshot();
        let words = core.with(|solver| {
            let words = solver.changing_words();
            let bytes: usize = words.iter().map(|words| size_of_val(*words)).sum();
            (bytes <= most_bytes).then(|| words.map(|words| words.to_vec()))
        })?;
        let Self { steps, disk_count, ended, .. } = *self;
        Some(Snapshot { solver, words, steps, disk_count, ended })
    }

    /// Goes back to a snapshot of this same engine.
    pub fn rewind(&mut self, to: &Snapshot) {
        let Parts::WithCore(core, selection) = &mut self.parts else { return };
        core.with(|solver| {
            solver.rewind(&to.solver);
            let pairs = solver.changing_words().into_iter().zip(&to.words);
            pairs.for_each(|(words, kept)| words.copy_from_slice(kept));
        });
        (*selection, self.steps, self.disk_count) = (None, to.steps, to.disk_count);
        (self.start, self.ended) = (None, to.ended);
    }
}
