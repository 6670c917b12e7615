//! Stands in for `jobs.rs` where there are no signals.

use std::io;
use std::sync::mpsc::Sender;

use crate::screen::model::Event;

pub(crate) fn hear_signals(_: &Sender<Event>) -> io::Result<()> {
    Ok(())
}

pub(crate) fn can_suspend() -> bool {
    false
}

pub(crate) fn is_foreground() -> bool {
    true
}

pub(crate) fn stop(_whole_job: bool) {}

pub(crate) fn die_of(_signal: i32) {}
