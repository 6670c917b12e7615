//! What the screen shows, and how keys, the mouse and the worker's reports change it.

mod app;
mod dialog;
mod input;
mod intent;
mod keys;
mod layers;
mod mouse;
mod question;
mod reports;
mod shown;

pub(super) use app::{App, LoopRequest, Page};
pub(super) use layers::Layer;
pub(super) use question::{Dialog, Leaving, Question};
pub(super) use shown::Shown;
