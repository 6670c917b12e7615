//! The state of the app.

use std::path::PathBuf;
use std::sync::Arc;

use catchment_files::read::examples;
use catchment_study::engine::Stage;
use catchment_study::wording::printable;
use ratatui::layout::Position as Cell;

use super::layers::Layers;
use super::question::{Dialog, Leaving};
use super::shown::Shown;
use crate::screen::layout::{Beside, Panels};
use crate::screen::model::{Edit, Ending, Request, Scene, Speed, View};
use crate::screen::tty::Window;

#[derive(Clone, Copy, Debug)]
pub(super) enum Drag {
    Terminal,
    /// The map, last held at this cell. Until it has `moved`, this is a click.
    Map {
        cell: Cell,
        moved: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Page {
    Examples,
    Map,
    Table,
    Sweep,
    Cost,
    Notes,
    Help,
}

/// What the app wants of the loop that drives it.
pub(crate) enum LoopRequest {
    End(Ending),
    Suspend,
    Redraw,
}

/// A line that stays until the next key.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Notice {
    pub text: String,
    pub bad: bool,
}

pub(crate) struct App {
    pub window: Window,
    pub page: Page,
    /// The page under the help.
    pub(super) before_help: Page,
    pub scroll: u16,
    pub dialog: Option<Dialog>,
    pub notice: Option<Notice>,
    /// What the worker is at, while it takes long.
    pub busy: Option<String>,
    /// The name and the title of each.
    pub examples: Vec<(&'static str, &'static str)>,
    pub example: usize,
    /// The input that was last asked for.
    pub input: PathBuf,
    /// Its scene, until its first snapshot comes.
    pub(super) arriving: Option<Arc<Scene>>,
    pub problem: Option<Shown>,
    pub layers: Layers,
    pub map_only: bool,
    pub speed: Speed,
    pub request: Option<LoopRequest>,
    pub(super) drag: Option<Drag>,
    pub(super) edits_sent: u64,
    /// A terminal to select when the snapshot that has it comes.
    pub(super) added: Option<u32>,
    /// A file is being written, and then this may be wanted.
    pub(super) writing: Option<Option<Leaving>>,
    pub(super) requests: Vec<Request>,
    pub(super) looking_at: Option<View>,
}

impl App {
    pub fn new(input: Option<PathBuf>, window: Window) -> Self {
        let mut app = Self {
            window,
            page: if input.is_some() { Page::Map } else { Page::Examples },
            before_help: Page::Map,
            scroll: 0,
            dialog: None,
            notice: None,
            busy: None,
            examples: examples().iter().map(|example| (example.name, example.title)).collect(),
            example: 0,
            input: PathBuf::new(),
            arriving: None,
            problem: None,
            layers: Layers::default(),
            map_only: false,
            speed: Speed::default(),
            request: None,
            drag: None,
            edits_sent: 0,
            added: None,
            writing: None,
            requests: Vec::new(),
            looking_at: None,
        };
        app.open(input.unwrap_or_else(|| app.examples[0].0.into()));
        app
    }

    pub(super) fn open(&mut self, input: PathBuf) {
        (self.problem, self.arriving, self.edits_sent) = (None, None, 0);
        self.requests.push(Request::Open(input.clone()));
        self.input = input;
    }

    pub fn panels(&self) -> Panels {
        let beside = match self.page {
            Page::Examples => Beside::Examples,
            _ if self.map_only => Beside::Nothing,
            _ => Beside::Readout,
        };
        Panels::of(self.window.area, beside)
    }

    /// What the map shows, once there is a problem.
    pub fn view(&self) -> Option<View> {
        let (shown, canvas) = (self.problem.as_ref()?, self.panels().canvas());
        Some(shown.camera.view(
            shown.scene.bounds,
            [canvas.width, canvas.height],
            self.window.aspect,
        ))
    }

    /// The requests that the worker has not been sent yet.
    pub fn take_requests(&mut self) -> Vec<Request> {
        if let Some(view) = self.view().filter(|&view| Some(view) != self.looking_at) {
            self.looking_at = Some(view);
            self.requests.push(Request::Look(view));
        }
        std::mem::take(&mut self.requests)
    }

    pub(super) fn edit(&mut self, edit: Edit) {
        self.edits_sent += 1;
        self.requests.push(Request::Edit(edit));
    }

    /// Whether there are edits that no file holds, those still on their way to the worker included.
    pub fn has_unsaved(&self) -> bool {
        self.problem.as_ref().is_some_and(|shown| {
            shown.snapshot.unsaved.is_some() || shown.snapshot.edits_heard < self.edits_sent
        })
    }

    /// The limits that a finished design breaks, in full.
    pub fn unmet(&self) -> Option<String> {
        let snapshot = &self.problem.as_ref()?.snapshot;
        let lines: Vec<_> = snapshot.priced.broken.iter().map(|it| it.lines.join("\n")).collect();
        (snapshot.status.stage == Stage::Done && !lines.is_empty()).then(|| lines.join("\n"))
    }

    pub(super) fn note(&mut self, text: &str) {
        self.notice = Some(Notice { text: printable(text), bad: false });
    }

    pub fn refuse(&mut self, text: &str) {
        self.notice = Some(Notice { text: printable(text), bad: true });
    }
}
