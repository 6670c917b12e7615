//! The event loop. It sleeps until something happens, and draws only when something has changed.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

use catchment_study::run::SavedRun;
use ratatui::crossterm::event::Event as Input;

use super::draw::{self, Theme};
use super::model::{Ending, Event, Report, Request};
use super::state::{App, LoopRequest};
use super::tty::{self, Tty, Window};

/// How long an ending app waits for the worker's last word.
const LAST_WORD: Duration = Duration::from_millis(300);
/// How often a job in the background looks whether it is in the foreground again.
const BACKGROUND_CHECK: Duration = Duration::from_millis(200);

pub(super) struct Driver {
    pub app: App,
    pub tty: Tty,
    theme: Theme,
    events: Receiver<Event>,
    requests: Sender<Request>,
    /// The screen is out of date.
    stale: bool,
    /// The user is waiting for the next frame.
    awaited: bool,
    /// A snapshot has come since the last frame.
    undrawn: bool,
}

impl Driver {
    pub fn new(
        app: App,
        tty: Tty,
        theme: Theme,
        events: Receiver<Event>,
        requests: Sender<Request>,
    ) -> Self {
        Self { app, tty, theme, events, requests, stale: true, awaited: true, undrawn: false }
    }

    pub fn run(&mut self) -> Ending {
        loop {
            if let Err(ending) = self.turn() {
                return ending;
            }
        }
    }

    fn turn(&mut self) -> Result<(), Ending> {
        self.send_orders();
        let frame_at = self.tty.ready_at(self.awaited).filter(|_| self.stale);
        let patience = match frame_at {
            Some(at) if at <= Instant::now() => return self.draw(),
            Some(at) => at.saturating_duration_since(Instant::now()),
            None if self.tty.is_entered() => Duration::MAX,
            None => BACKGROUND_CHECK,
        };
        match self.events.recv_timeout(patience) {
            Ok(event) => self.handle(event)?,
            Err(_) if !self.tty.is_entered() => self.resume()?,
            Err(_) => {}
        }
        while let Ok(event) = self.events.try_recv() {
            self.handle(event)?;
        }
        Ok(())
    }

    fn send_orders(&mut self) {
        for request in self.app.take_requests() {
            // A worker that is gone has said so by an event.
            let _ = self.requests.send(request);
        }
    }

    fn draw(&mut self) -> Result<(), Ending> {
        self.tty.show(draw::frame(&self.app, self.theme)).map_err(|_| Ending::HungUp)?;
        (self.stale, self.awaited) = (false, false);
        if std::mem::take(&mut self.undrawn) {
            let _ = self.requests.send(Request::Drawn);
        }
        Ok(())
    }

    fn handle(&mut self, event: Event) -> Result<(), Ending> {
        match event {
            Event::Flushed => self.tty.flushed(),
            Event::Input(Input::Resize(..)) => self.redraw(),
            Event::Input(input) => {
                self.app.input(input);
                self.app.scroll = self.app.scroll.min(draw::scroll_room(&self.app));
                (self.stale, self.awaited) = (true, true);
            }
            Event::Report(report) => {
                if let Report::Snapshot(snapshot) = &report {
                    self.awaited |= !snapshot.running;
                    self.undrawn = true;
                }
                self.app.hear(report);
                self.stale = true;
            }
            Event::Suspend => self.suspend(false),
            Event::Resume => self.resume()?,
            Event::End(ending) => return Err(ending),
        }
        match self.app.request.take() {
            Some(LoopRequest::End(ending)) => return Err(ending),
            Some(LoopRequest::Suspend) if tty::can_suspend() => self.suspend(true),
            Some(LoopRequest::Suspend) => {
                self.app.refuse("There is no shell to go back to; q quits.")
            }
            Some(LoopRequest::Redraw) => self.redraw(),
            None => {}
        }
        Ok(())
    }

    fn redraw(&mut self) {
        self.app.window = Window::measure();
        self.tty.forget();
        (self.stale, self.awaited) = (true, true);
    }

    fn suspend(&mut self, whole_job: bool) {
        self.tty.leave();
        tty::stop(whole_job);
    }

    fn resume(&mut self) -> Result<(), Ending> {
        if tty::is_foreground() {
            self.tty.enter().map_err(|_| Ending::HungUp)?;
            self.redraw();
        }
        Ok(())
    }

    /// The run whose edits no file holds, and the stem of its name. If the worker is in a long
    /// step, or has crashed, it is the run of the last snapshot.
    pub fn unsaved(&mut self) -> Option<(Arc<SavedRun>, String)> {
        self.app.problem.as_ref()?;
        self.send_orders();
        let deadline = Instant::now() + LAST_WORD;
        let mut listening = self.requests.send(Request::Close).is_ok();
        while listening {
            match self.events.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(Event::Report(Report::Closed)) | Err(_) => listening = false,
                Ok(Event::Report(report)) => self.app.hear(report),
                Ok(_) => {}
            }
        }
        let problem = self.app.problem.as_ref()?;
        Some((problem.snapshot.unsaved.clone()?, problem.scene.stem.clone()))
    }
}
