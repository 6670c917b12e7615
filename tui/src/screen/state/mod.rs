//! What the screen shows, and how keys, the mouse and the worker's reports change it.

mod dialog;
mod intent;
mod keys;
mod layers;
mod mouse;
mod reports;
mod shown;

use std::path::PathBuf;
use std::sync::Arc;

use catchment_core::Stage;
use catchment_files::read::examples;
use catchment_study::wording::printable;
use ratatui::crossterm::event::{Event, KeyEventKind};

use super::layout::{Beside, Panels};
use super::model::{Edit, Order, Scene, Speed, View};
use super::tty::Window;
use crate::failure::Failure;
use mouse::Drag;

pub(super) use dialog::{Dialog, Leaving, Question};
pub(super) use layers::{Layer, Layers};
pub(super) use shown::Shown;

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
pub(crate) enum Request {
    Quit,
    /// Quit without an answer about the unsaved edits.
    Abandon,
    Fail(Failure),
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
    before_help: Page,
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
    arriving: Option<Arc<Scene>>,
    pub problem: Option<Shown>,
    pub layers: Layers,
    pub map_only: bool,
    pub speed: Speed,
    pub request: Option<Request>,
    drag: Option<Drag>,
    edits_sent: u64,
    /// A terminal to select when the snapshot that has it comes.
    added: Option<u32>,
    /// A file is being written, and then this may be wanted.
    writing: Option<Option<Leaving>>,
    orders: Vec<Order>,
    looking_at: Option<View>,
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
            orders: Vec::new(),
            looking_at: None,
        };
        app.open(input.unwrap_or_else(|| app.examples[0].0.into()));
        app
    }

    fn open(&mut self, input: PathBuf) {
        (self.problem, self.arriving, self.edits_sent) = (None, None, 0);
        self.orders.push(Order::Open(input.clone()));
        self.input = input;
    }

    pub fn input(&mut self, event: Event) {
        match event {
            // Windows sends releases too.
            Event::Key(key) if key.kind != KeyEventKind::Release => {
                self.notice = None;
                match self.dialog.take() {
                    Some(dialog) => self.answer(dialog, key),
                    None => keys::intent(key, self.page).into_iter().for_each(|it| self.intend(it)),
                }
            }
            Event::Mouse(mouse) if self.dialog.is_none() => self.point(mouse),
            Event::Paste(pasted) => {
                if let Some(Dialog::Ask { text, fresh, .. }) = &mut self.dialog {
                    dialog::type_in(text, fresh, printable(&pasted).trim());
                }
            }
            _ => {}
        }
    }

    pub fn resize(&mut self, window: Window) {
        self.window = window;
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

    /// The orders that the worker has not been sent yet.
    pub fn take_orders(&mut self) -> Vec<Order> {
        if let Some(view) = self.view().filter(|&view| Some(view) != self.looking_at) {
            self.looking_at = Some(view);
            self.orders.push(Order::Look(view));
        }
        std::mem::take(&mut self.orders)
    }

    fn edit(&mut self, edit: Edit) {
        self.edits_sent += 1;
        self.orders.push(Order::Edit(edit));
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
        (snapshot.progress.stage == Stage::Done && !lines.is_empty()).then(|| lines.join("\n"))
    }

    fn note(&mut self, text: &str) {
        self.notice = Some(Notice { text: printable(text), bad: false });
    }

    pub fn refuse(&mut self, text: &str) {
        self.notice = Some(Notice { text: printable(text), bad: true });
    }
}
