//! The next best sets of sites, which the user steps through.

use std::cell::RefCell;
use std::sync::Arc;

use catchment_study::analyses::alternatives;
use catchment_study::prepared::Prepared;
use catchment_study::run::Session;
use catchment_study::solution::Solution;

use super::channels::Channels;
use crate::screen::model::Report;

const COUNT: usize = 5;

#[derive(Default)]
pub(super) struct Alternatives {
    /// The problem that they are for, and its designs from the best.
    found: Option<(Arc<Prepared>, Vec<Solution>)>,
    shown: usize,
}

impl Alternatives {
    /// Has `session` take up the next, and says which that is.
    pub fn next(
        &mut self,
        session: &mut Session,
        channels: &mut Channels,
    ) -> Result<String, String> {
        let prepared = Arc::clone(session.run.prepared());
        let designs = match self.found.take().filter(|found| Arc::ptr_eq(&found.0, &prepared)) {
            Some((_, designs)) => designs,
            None if !session.has_ended() => return Err("Finish the run first, with f.".into()),
            None => {
                channels.tell(Report::Busy("Finding the next best networks…".into()));
                let (run, channels) = (&mut session.run, RefCell::new(channels));
                let mut answer = run.answer(Vec::new());
                let others =
                    alternatives(run, &mut answer, COUNT, &|_| !channels.borrow_mut().is_urgent());
                self.shown = 0;
                [
                    vec![run.solution()],
                    others.map_err(|why| format!("There are no alternatives: {why}."))?,
                ]
                .concat()
            }
        };
        self.shown = (self.shown + 1) % designs.len();
        session.hold(designs[self.shown].clone());
        let note = format!(
            "Network {} of the {} best. A green terminal is new, and X has closed.",
            self.shown + 1,
            designs.len()
        );
        self.found = Some((prepared, designs));
        Ok(note)
    }
}
