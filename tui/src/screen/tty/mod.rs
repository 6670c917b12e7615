//! The terminal itself: its modes, and the bytes that go to it.
//!
//! Bytes are written by a thread of their own, so that a stalled or dead connection holds up
//! neither keys nor signals.

mod budget;
#[cfg_attr(windows, path = "console_events.rs")]
mod jobs;

use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use ratatui::backend::{Backend, CrosstermBackend};
use ratatui::buffer::Buffer;
use ratatui::crossterm::{cursor, event, queue, style, terminal};
use ratatui::layout::Rect;

use super::model::{Ending, Event};
use budget::Budget;

pub(super) use jobs::{can_suspend, die_of, hear_signals, is_foreground, stop};

/// How long the last bytes may take, before the process ends without them.
const PATIENCE: Duration = Duration::from_millis(250);

enum Parcel {
    Frame(Vec<u8>),
    /// Bytes whose sender waits until they are written.
    Awaited(Vec<u8>, Sender<()>),
    /// A line for standard error.
    Farewell(String, Sender<()>),
}

/// The size of the window.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Window {
    pub area: Rect,
    /// The height of a Braille dot over its width.
    pub aspect: f64,
}

impl Window {
    pub fn measure() -> Self {
        let (columns, rows) = match terminal::size() {
            // A serial line, or a container that was never told, has a size of 0×0.
            Ok((0, 0)) | Err(_) => (80, 24),
            Ok(size) => size,
        };
        let measured = terminal::window_size().map(|size| {
            let cell = |pixels: u16, cells: u16| f64::from(pixels) / f64::from(cells);
            cell(size.height, size.rows) / cell(size.width, size.columns) / 2.0
        });
        Self {
            area: Rect::new(0, 0, columns.min(1000), rows.min(500)),
            aspect: measured.ok().filter(|aspect| (0.7..1.5).contains(aspect)).unwrap_or(1.0),
        }
    }
}

pub(super) struct Tty {
    parcels: Sender<Parcel>,
    /// What the terminal shows; `None` if that is not known.
    shown: Option<Buffer>,
    /// A frame has not been written in full yet.
    sending: bool,
    budget: Budget,
    entered: bool,
}

impl Tty {
    pub fn new(events: Sender<Event>) -> Self {
        let (parcels, inbox) = mpsc::channel();
        std::thread::spawn(move || deliver(&inbox, &events));
        let budget = Budget::new(Instant::now());
        Self { parcels, shown: None, sending: false, budget, entered: false }
    }

    /// Takes the terminal over.
    pub fn enter(&mut self) -> io::Result<()> {
        // After a stop that could not be caught, the shell has changed the mode behind our back.
        terminal::disable_raw_mode()?;
        terminal::enable_raw_mode()?;
        let mut bytes = Vec::new();
        queue!(bytes, terminal::EnterAlternateScreen, cursor::Hide, event::EnableMouseCapture)?;
        // Only drags are wanted, and not every motion of an idle mouse. Pasted text is no keys.
        bytes.extend(b"\x1b[?1003l\x1b[?1002h\x1b[?2004h");
        (self.entered, self.shown) = (true, None);
        self.wait_for(|done| Parcel::Awaited(bytes, done));
        Ok(())
    }

    /// Gives the terminal back as it was, as far as it is still there.
    pub fn leave(&mut self) {
        if std::mem::take(&mut self.entered) {
            let mut bytes = b"\x1b[?2004l".to_vec();
            let reset = style::SetAttribute(style::Attribute::Reset);
            let _ = queue!(bytes, event::DisableMouseCapture, reset, cursor::Show);
            let _ = queue!(bytes, terminal::LeaveAlternateScreen);
            self.wait_for(|done| Parcel::Awaited(bytes, done));
            let _ = terminal::disable_raw_mode();
        }
    }

    pub fn is_entered(&self) -> bool {
        self.entered
    }

    /// Writes a line to standard error, if that takes no time.
    pub fn say(&self, line: String) {
        self.wait_for(|done| Parcel::Farewell(line, done));
    }

    fn wait_for(&self, parcel: impl FnOnce(Sender<()>) -> Parcel) {
        let (done, written) = mpsc::channel();
        let _ = self.parcels.send(parcel(done));
        let _ = written.recv_timeout(PATIENCE);
    }

    /// Makes the next frame start from a cleared screen.
    pub fn forget(&mut self) {
        self.shown = None;
    }

    pub fn flushed(&mut self) {
        self.sending = false;
    }

    /// When the next frame may be drawn; `None` until the last has been written.
    pub fn ready_at(&self, for_user: bool) -> Option<Instant> {
        (self.entered && !self.sending).then(|| self.budget.ready_at(for_user))
    }

    /// Sends what differs from the last frame, which may be nothing.
    pub fn show(&mut self, frame: Buffer) -> io::Result<()> {
        let mut bytes = Vec::new();
        let before = match self.shown.take().filter(|shown| shown.area == frame.area) {
            Some(shown) => shown,
            None => {
                queue!(bytes, terminal::Clear(terminal::ClearType::All))?;
                Buffer::empty(frame.area)
            }
        };
        let changes = before.diff(&frame);
        if !changes.is_empty() {
            CrosstermBackend::new(&mut bytes).draw(changes.into_iter())?;
        }
        self.budget.spend(bytes.len(), frame.area.area(), Instant::now());
        self.shown = Some(frame);
        if !bytes.is_empty() {
            self.sending = self.parcels.send(Parcel::Frame(bytes)).is_ok();
        }
        Ok(())
    }
}

impl Drop for Tty {
    fn drop(&mut self) {
        self.leave();
    }
}

fn deliver(parcels: &Receiver<Parcel>, events: &Sender<Event>) {
    let write = |bytes: &[u8]| io::stdout().write_all(bytes).and_then(|()| io::stdout().flush());
    for parcel in parcels {
        match parcel {
            Parcel::Frame(bytes) => {
                let _ = events
                    .send(write(&bytes).map_or(Event::End(Ending::HungUp), |()| Event::Flushed));
            }
            Parcel::Awaited(bytes, _done) => _ = write(&bytes),
            Parcel::Farewell(line, _done) => _ = writeln!(io::stderr(), "{line}"),
        }
    }
}

/// Passes keys on. It needs a thread of its own: on a dead terminal crossterm's `read` spins for
/// ever.
pub(super) fn hear_input(events: &Sender<Event>) {
    while let Ok(input) = event::read() {
        if events.send(Event::Input(input)).is_err() {
            return;
        }
    }
    let _ = events.send(Event::End(Ending::HungUp));
}
