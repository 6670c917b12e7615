//! Gives each event from the terminal to the dialog, the keys or the mouse.

use catchment_study::wording::printable;
use ratatui::crossterm::event::{Event, KeyEventKind};

use super::app::App;
use super::question::Dialog;
use super::{dialog, keys};

impl App {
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
}
