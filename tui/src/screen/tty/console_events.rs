//! Takes the place of `jobs.rs` on Windows, which has console events and no job control.

use std::io;
use std::sync::mpsc::Sender;
use std::task::Poll;

use signal_hook::consts::{SIGBREAK, SIGINT};
use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close};

use crate::screen::model::{Ending, Event};

/// Turns console events into the app's. Windows ends the process when the handler of a closed
/// window returns, so Tokio's is used, which waits while edits are saved.
pub(crate) fn hear_signals(events: &Sender<Event>) -> io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().build()?;
    let _entered = runtime.enter();
    let (mut interrupt, mut stop, mut close) = (ctrl_c()?, ctrl_break()?, ctrl_close()?);
    let heard = std::future::poll_fn(move |context| {
        let polled = [
            interrupt.poll_recv(context).map(|_| Event::End(Ending::Signalled(SIGINT))),
            stop.poll_recv(context).map(|_| Event::End(Ending::Signalled(SIGBREAK))),
            close.poll_recv(context).map(|_| Event::End(Ending::HungUp)),
        ];
        polled.into_iter().find(Poll::is_ready).unwrap_or(Poll::Pending)
    });
    let events = events.clone();
    std::thread::spawn(move || events.send(runtime.block_on(heard)));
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
