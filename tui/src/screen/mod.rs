//! The terminal app.
//!
//! A key becomes an intent, and an intent changes the `state` or becomes a request to the `worker`,
//! which owns the run on another thread and answers with snapshots. `draw` is a pure function of
//! the state, and `tty` sends what has changed. `drive` is the loop that joins them.

mod draw;
mod drive;
mod layout;
mod model;
mod recovery;
mod state;
mod tty;
mod worker;

use std::io::{self, IsTerminal};
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::mpsc::{self, Sender};

use catchment_study::wording::printable;

use crate::failure::Failure;
use draw::Theme;
use drive::Driver;
use model::{Ending, Event};
use state::App;
use tty::{Tty, Window};
use worker::Opener;

/// The first panic's message, which would be lost if it were printed on the app's screen.
static PANIC: OnceLock<String> = OnceLock::new();

/// Runs the app on `input`, or on the list of examples.
pub(crate) fn run(input: Option<PathBuf>, ascii: bool, open: Box<Opener>) -> Result<(), Failure> {
    let term = std::env::var("TERM").unwrap_or_default();
    if !io::stdout().is_terminal() || term == "dumb" {
        return Err(no_terminal());
    }
    let theme = Theme {
        colour: std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
        ascii: ascii || term == "linux" || term.starts_with("vt"),
    };
    let ((events, inbox), (requests, taken)) = (mpsc::channel(), mpsc::channel());
    tty::hear_signals(&events).map_err(|error| Failure::Failed(error.to_string()))?;
    let mut tty = Tty::new(events.clone());
    tty.enter().map_err(|_| no_terminal())?;
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(|panic| _ = PANIC.set(panic.to_string())));
    spawn(&events, |events| tty::hear_input(&events));
    spawn(&events, move |events| worker::serve(&open, taken, events));
    let mut driver = Driver::new(App::new(input, Window::measure()), tty, theme, inbox, requests);
    let ending = panic::catch_unwind(AssertUnwindSafe(|| driver.run())).unwrap_or(Ending::Crashed);
    panic::set_hook(usual_hook);
    conclude(ending, driver)
}

/// Starts a thread without which the app cannot go on.
fn spawn(events: &Sender<Event>, work: impl FnOnce(Sender<Event>) + Send + 'static) {
    let events = events.clone();
    std::thread::spawn(move || {
        if panic::catch_unwind(AssertUnwindSafe(|| work(events.clone()))).is_err() {
            let _ = events.send(Event::End(Ending::Crashed));
        }
    });
}

fn no_terminal() -> Failure {
    Failure::Refused(
        "the app needs a terminal, and there is none; use `catchment solve INPUT`, \
         or `ssh -t` to get one"
            .into(),
    )
}

/// Gives the terminal back, and keeps what the user did not choose to lose.
fn conclude(ending: Ending, mut driver: Driver) -> Result<(), Failure> {
    driver.tty.leave();
    if !matches!(ending, Ending::Quit)
        && let Some((run, stem)) = driver.unsaved()
    {
        driver.tty.say(printable(&recovery::keep(&run, &stem)));
    }
    match ending {
        Ending::Quit => driver.app.unmet().map_or(Ok(()), |limits| Err(Failure::Unmet(limits))),
        Ending::Abandoned => Ok(()),
        Ending::Failed(failure) => Err(failure),
        Ending::HungUp => Err(Failure::Failed("the terminal was closed".into())),
        Ending::Signalled(signal) => {
            tty::die_of(signal);
            Err(Failure::Failed(format!("ended by signal {signal}")))
        }
        Ending::Crashed => Err(Failure::Failed(format!(
            "this is a bug in catchment, which {}",
            printable(PANIC.get().map_or("panicked", String::as_str))
        ))),
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Read;

    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    /// Set when the test has started itself again, on a pseudo-terminal.
    const ON_PTY: &str = "CATCHMENT_TEST_ON_PTY";

    #[test]
    fn a_panic_gives_the_terminal_back_and_is_reported() {
        if std::env::var_os(ON_PTY).is_some() {
            let ended =
                super::run(Some("any".into()), false, Box::new(|_, _| panic!("on purpose")));
            return println!("{}", ended.unwrap_err());
        }
        let pty = native_pty_system().openpty(PtySize::default()).unwrap();
        let cooked = pty.master.get_termios().unwrap().local_flags;
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["a_panic_gives_the_terminal_back", "--nocapture"]);
        command.env(ON_PTY, "1");
        command.env("TERM", "xterm");
        let mut child = pty.slave.spawn_command(command).unwrap();
        drop(pty.slave);
        let mut output = String::new();
        pty.master.try_clone_reader().unwrap().read_to_string(&mut output).unwrap();
        assert!(child.wait().unwrap().success(), "{output}");
        let (_, after) = output.split_once("\x1b[?25h\x1b[?1049l").expect(&output);
        assert!(after.contains("this is a bug") && after.contains("on purpose"), "{after}");
        assert_eq!(pty.master.get_termios().unwrap().local_flags, cooked);
    }
}
