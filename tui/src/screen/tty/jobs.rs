//! Signals, hang-up and job control.

use std::io;
use std::sync::mpsc::Sender;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::process::{Signal, getpgrp, getsid, kill_current_process_group};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGSTOP, SIGTERM, SIGTSTP};
use signal_hook::iterator::Signals;
use signal_hook::low_level;

use crate::screen::model::{Ending, Event};

/// Turns signals, and the loss of the terminal, into events.
pub(crate) fn hear_signals(events: &Sender<Event>) -> io::Result<()> {
    let mut signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGCONT])?;
    let (signalled, hung_up) = (events.clone(), events.clone());
    std::thread::spawn(move || {
        for signal in &mut signals {
            let _ = signalled.send(match signal {
                SIGTSTP => Event::Suspend,
                SIGCONT => Event::Resume,
                _ => Event::End(Ending::Signalled(signal)),
            });
        }
    });
    // SIGHUP goes only to the leader of the session, which need not pass it on.
    std::thread::spawn(move || {
        let output = io::stdout();
        let mut watched = [PollFd::new(&output, PollFlags::empty())];
        while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
        if watched[0].revents().contains(PollFlags::HUP) {
            let _ = hung_up.send(Event::End(Ending::HungUp));
        }
    });
    Ok(())
}

/// Whether a shell has made this a job, and so could continue it. Under `ssh -t` none has.
pub(crate) fn can_suspend() -> bool {
    getsid(None).is_ok_and(|leader| leader != getpgrp())
}

pub(crate) fn is_foreground() -> bool {
    rustix::termios::tcgetpgrp(io::stdout()).ok().is_none_or(|group| group == getpgrp())
}

/// Stops until continued. Ctrl-Z stops the whole job, as it does outside raw mode.
pub(crate) fn stop(whole_job: bool) {
    if whole_job {
        let _ = kill_current_process_group(Signal::STOP);
    } else {
        let _ = low_level::raise(SIGSTOP);
    }
}

/// Ends the process as `signal` would have, so that its parent sees the cause.
pub(crate) fn die_of(signal: i32) {
    let _ = low_level::emulate_default_handler(signal);
}
