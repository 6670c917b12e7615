//! Copies of an engine's state, to go back to.

use catchment_core as core;

use super::stages::{Engine, Parts};

pub(crate) struct Snapshot {
    solver: core::Snapshot,
    words: [Vec<u32>; 5],
    steps: u64,
    disk_count: u32,
}

impl Snapshot {
    pub fn bytes(&self) -> usize {
        self.words.iter().map(|words| size_of_val(&words[..])).sum()
    }
}

impl Engine {
    /// There is none once a choice among sites has begun, or if it would take over `most_bytes`.
    pub fn snapshot(&mut self, most_bytes: usize) -> Option<Snapshot> {
        let Parts::WithCore(core, None) = &mut self.parts else { return None };
        let solver = core.get().snapshot();
        let words = core.with(|solver| {
            let words = solver.changing_words();
            let bytes: usize = words.iter().map(|words| size_of_val(*words)).sum();
            (bytes <= most_bytes).then(|| words.map(|words| words.to_vec()))
        })?;
        Some(Snapshot { solver, words, steps: self.steps, disk_count: self.disk_count })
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
    }
}
