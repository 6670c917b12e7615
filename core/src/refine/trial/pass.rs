//! One pass of a trial over the places of its window.

use super::state::{Trial, TrialContext};
use super::terminal::WindowTerminal;
use crate::kernel::{Job, Pass, TerminalColumns, WINDOW};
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
    let runs: heapless::Vec<_, WINDOW> =
        window.iter().map(|&terminal| context.store.blocks_of(terminal)).collect();
    let columns = TerminalColumns::of(context.space, facilities);
    context.workers.pass(&mut Pass::new(&columns, &runs, job));
    PASS_WORK + runs.iter().map(|run| run.len() as u32).sum::<u32>()
}

impl Trial<'_> {
    /// Does a job on the window's places, with the terminals as they stand.
    pub fn pass(&mut self, job: &mut Job<'_>) {
        self.record.work += window_pass(self.context, self.window(), self.facilities(), job);
    }
}
