//! What passes between the screen's thread and the worker.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use crate::screen::model::{Event, Report, Request, Speed, View};

/// Requests that have come and are not yet handled, and the way back to the screen.
pub(super) struct Channels {
    pub requests: Receiver<Request>,
    pub waiting: VecDeque<Request>,
    pub events: Sender<Event>,
}

impl Channels {
    /// Waits for a request, but no longer than `patience`. Returns `false` if none will ever come.
    pub fn wait(&mut self, patience: Option<Duration>) -> bool {
        if self.waiting.is_empty() {
            match self.requests.recv_timeout(patience.unwrap_or(Duration::MAX)) {
                Ok(request) => self.waiting.push_back(request),
                Err(error) => return error == RecvTimeoutError::Timeout,
            }
        }
        true
    }

    /// The next request, but for those that a later one makes needless.
    pub fn next(&mut self) -> Option<Request> {
        self.waiting.extend(self.requests.try_iter());
        let is_open = |request: &Request| matches!(request, Request::Open(_));
        let mut request = self.waiting.pop_front()?;
        while is_open(&request) && self.waiting.iter().any(is_open) {
            request = self.waiting.pop_front()?;
        }
        Some(request)
    }

    /// Whether the user has asked for something that should not wait for long work to end.
    pub fn is_urgent(&mut self) -> bool {
        self.waiting.extend(self.requests.try_iter());
        self.waiting.iter().any(|request| !matches!(request, Request::Drawn | Request::Look(_)))
    }

    pub fn tell(&self, report: Report) {
        // Nobody listens once the app is ending.
        let _ = self.events.send(Event::Report(report));
    }
}

/// What the screen wants of every snapshot, whatever the problem.
#[derive(Default)]
pub(super) struct ViewOptions {
    pub view: Option<View>,
    pub speed: Speed,
    pub conditions: bool,
    /// The last snapshot has not been drawn yet.
    pub undrawn: bool,
}
