//! Proves a bound between requests, once a run has ended.

use std::time::Instant;

use catchment_study::answer::Served;
use catchment_study::run::{Recipe, Run, Session};

use super::channels::Channels;
use super::pace::FRAME;
use super::price;
use crate::screen::model::Report;

/// Works for a frame, or until a request comes. Returns whether there is more to do.
pub(super) fn advance(session: &mut Session, channels: &mut Channels) -> bool {
    let (began, before) = (Instant::now(), session.run.figures().bound);
    let was_going = session.run.bound_progress().is_some();
    let mut going = session.run.step_bound();
    while going && began.elapsed() < FRAME && !channels.is_urgent() {
        going = session.run.step_bound();
    }
    let changed = session.run.figures().bound != before;
    session.revision += u64::from(changed || (was_going && !going));
    if !going && (was_going || changed) {
        channels.tell(outcome(&mut session.run));
    }
    going
}

/// What is proved, or why nothing is.
pub(super) fn outcome(run: &mut Run) -> Report {
    let (figures, refusal, keys) = (run.figures(), run.no_bound(), *run.keys());
    let design = &run.evaluate();
    let served = Served::of(design, &figures, &keys);
    let mut said = price::proof(design, &served, &figures, refusal);
    said.extend(figures.bound_search.and_then(|it| it.cheaper).map(|_| "A takes it.".into()));
    if served.bound.is_some() {
        Report::Note(said.join(" "))
    } else {
        Report::Refused(said.join(" "))
    }
}

/// Leaves the run for the cheaper design that the proof came upon.
pub(super) fn take_cheaper(session: &mut Session) -> Result<(), Box<dyn std::error::Error>> {
    let run = session.run.cheaper()?.ok_or("No cheaper design has been found. B looks for one.")?;
    let script = run.script().clone();
    session.leave_for(Recipe { given: script.actions.len(), script, ..session.recipe() });
    Ok(())
}
