//! One pass of a trial over the places of its window.

use super::state::{Trial, TrialContext};
use super::terminal::WindowTerminal;
use crate::kernel::{Job, Pass, TerminalColumns};
use crate::storage::View;

/// What a pass costs beyond its blocks.
const PASS_WORK: u32 = 4;

/// Does a job on the places of some terminals, and counts the blocks.
pub(super) fn window_pass(
    context: &TrialContext<'_>,
    window: &[u32],
    facilities: View<'_, WindowTerminal>,
    job: &mut Job<'_>,
) -> u32 {
    let (columns, mut work) = (&TerminalColumns::of(context.space, facilities), PASS_WORK);
    for &terminal in window {
        let blocks = context.store.blocks_of(terminal);
        work += blocks.len() as u32;
        context.workers.pass(&mut Pass::new(columns, blocks.as_flattened(), job));
    }
    work
}

impl Trial<'_> {
    /// Does a job on the window's places, with the terminals as they stand.
    pub fn pass(&mut self, job: &mut Job<'_>) {
        self.record.work += window_pass(self.context, self.window(), self.facilities(), job);
    }
}
