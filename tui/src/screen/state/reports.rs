//! What the worker's reports change.

use super::{App, Dialog, LoopRequest, Page, Shown};
use crate::screen::model::{Ending, Report, Snapshot};

impl App {
    pub fn hear(&mut self, report: Report) {
        match report {
            // The user has moved on to another example.
            Report::Opened(input, _) if input != self.input => {
                (self.arriving, self.problem) = (None, None)
            }
            Report::Opened(_, Ok(scene)) => self.arriving = Some(scene),
            Report::Opened(_, Err(failure)) if self.page == Page::Examples => {
                self.refuse(&failure.to_string());
            }
            Report::Opened(_, Err(failure)) => {
                self.request = Some(LoopRequest::End(Ending::Failed(failure)))
            }
            Report::Snapshot(snapshot) => self.show(*snapshot),
            Report::Swept(swept) => {
                self.problem.iter_mut().for_each(|shown| shown.swept = swept.clone());
            }
            Report::Busy(text) => self.busy = Some(text),
            Report::Added(terminal) => self.added = Some(terminal),
            Report::Note(text) => self.note(&text),
            Report::Refused(why) => self.refuse(&why),
            Report::Written(writing, Ok(text)) => {
                self.note(&text);
                if let Some(shown) = &mut self.problem {
                    shown.written[usize::from(writing.all)] =
                        Some(writing.path.display().to_string());
                    shown.snapshot.unsaved = None;
                }
                self.writing.take().flatten().into_iter().for_each(|leaving| self.leave(leaving));
            }
            Report::Written(_, Err(why)) => {
                self.writing = None;
                self.refuse(&why);
            }
            Report::Occupied(writing) => {
                self.dialog = Some(Dialog::Replace(writing, self.writing.take().flatten()));
            }
            Report::Closed => {}
        }
    }

    fn show(&mut self, snapshot: Snapshot) {
        if self.writing.is_none() {
            self.busy = None;
        }
        if let Some(scene) = self.arriving.take() {
            match &scene.warnings[..] {
                [] => {}
                [only] => self.refuse(only),
                [first, ..] => self.refuse(&format!("{first} (i shows every warning)")),
            }
            self.problem = Some(Shown::new(scene, snapshot));
            if self.page == Page::Sweep {
                self.sweep();
            }
        } else if let Some(shown) = &mut self.problem {
            shown.update(snapshot);
            self.added.take().into_iter().for_each(|terminal| shown.select(Some(terminal)));
        }
    }
}
