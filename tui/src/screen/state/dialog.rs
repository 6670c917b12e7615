//! Questions to the user, and their answers.

use std::path::{Path, PathBuf};

use catchment_study::analyses::parse_range;
use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::question::{Dialog, Leaving, Question};
use super::{App, LoopRequest, Page};
use crate::screen::model::{Ending, Request, Writing};
use crate::screen::recovery;

pub(super) fn type_in(text: &mut String, fresh: &mut bool, typed: &str) {
    if std::mem::take(fresh) {
        text.clear();
    }
    text.push_str(typed);
}

impl App {
    pub(super) fn ask(&mut self, question: Question) {
        let Some(shown) = &self.problem else { return };
        let free = |all: bool, ending: &str| {
            shown.written[usize::from(all)].clone().unwrap_or_else(|| {
                let mut names = recovery::names(Path::new(""), &shown.scene.stem, ending);
                names.find(|path| !path.exists()).unwrap_or_default().display().to_string()
            })
        };
        let text = match (question, &shown.sweep_range) {
            (Question::Seed, _) => shown.snapshot.seed.wrapping_add(1).to_string(),
            (Question::Range, Some(range)) => format!("{}..{}", range.start(), range.end()),
            (Question::Count | Question::Range, _) => shown.snapshot.terminals.len().to_string(),
            (Question::Save(_), _) => free(false, ".run.json"),
            (Question::Results, _) => free(true, "-results"),
        };
        self.dialog = Some(Dialog::Ask { question, text, fresh: true });
    }

    pub(super) fn ask_to_leave(&mut self, leaving: Leaving) {
        match self.writing {
            Some(None) => self.writing = Some(Some(leaving)),
            _ if self.has_unsaved() => self.dialog = Some(Dialog::Unsaved(leaving)),
            _ => self.leave(leaving),
        }
    }

    pub(super) fn leave(&mut self, leaving: Leaving) {
        match leaving {
            Leaving::ForGood => self.request = Some(LoopRequest::End(Ending::Quit)),
            Leaving::ForExamples => {
                self.turn(Page::Examples);
                self.open(self.examples[self.example].0.into());
            }
        }
    }

    /// Gives a key to the dialog, which stays open unless the key settles it.
    pub(super) fn answer(&mut self, mut dialog: Dialog, key: KeyEvent) {
        let control = key.modifiers.contains(KeyModifiers::CONTROL);
        match (&mut dialog, key.code) {
            (Dialog::Unsaved(Leaving::ForGood), KeyCode::Char('c')) if control => {
                return self.request = Some(LoopRequest::End(Ending::Abandoned));
            }
            (_, KeyCode::Char('z')) if control => self.request = Some(LoopRequest::Suspend),
            (_, KeyCode::Char('c')) if control => return,
            (_, KeyCode::Esc) => return,
            (Dialog::Ask { text, .. }, KeyCode::Char('u')) if control => text.clear(),
            _ if control => {}
            (Dialog::Ask { text, fresh, .. }, KeyCode::Char(letter)) => {
                type_in(text, fresh, letter.encode_utf8(&mut [0; 4]));
            }
            (Dialog::Ask { text, fresh, .. }, KeyCode::Backspace) => {
                (_, *fresh) = (text.pop(), false)
            }
            (Dialog::Ask { fresh, .. }, KeyCode::Right | KeyCode::End) => *fresh = false,
            (Dialog::Ask { question, text, .. }, KeyCode::Enter) => {
                match self.settle(*question, text.trim()) {
                    Ok(()) => return,
                    Err(why) => self.refuse(&why),
                }
            }
            (_, KeyCode::Char('n')) => return,
            (Dialog::Unsaved(leaving), KeyCode::Char('y')) => return self.leave(*leaving),
            (Dialog::Unsaved(leaving), KeyCode::Char('s')) => {
                return self.ask(Question::Save(Some(*leaving)));
            }
            (Dialog::Replace(writing, then), KeyCode::Char('y')) => {
                return self.write(Writing { replace: true, ..writing.clone() }, *then);
            }
            _ => {}
        }
        self.dialog = Some(dialog);
    }

    fn settle(&mut self, question: Question, text: &str) -> Result<(), String> {
        let Some(shown) = &mut self.problem else { return Ok(()) };
        let counts = &shown.scene.counts;
        let remedy = || format!("Give a number from {} to {}.", counts.start(), counts.end());
        match question {
            Question::Seed => {
                let seed = text.parse().map_err(|_| "Give a whole number, 0 or more.")?;
                self.requests.push(Request::Seed(seed));
            }
            Question::Count if text.is_empty() => self.requests.push(Request::Count(None)),
            Question::Count => {
                let count = text.parse().ok().filter(|count| counts.contains(count));
                self.requests.push(Request::Count(Some(count.ok_or_else(remedy)?)));
            }
            Question::Range => {
                (shown.sweep_range, shown.sweep_row) =
                    (Some(parse_range(text).map_err(|error| error.to_string())?), None);
                self.sweep();
            }
            Question::Save(_) | Question::Results if text.is_empty() => {
                return Err("Give a name.".into());
            }
            Question::Save(_) | Question::Results => {
                let all = question == Question::Results;
                let replace =
                    shown.written[usize::from(all)].as_deref().map(path_of) == Some(path_of(text));
                let then = if let Question::Save(then) = question { then } else { None };
                self.write(Writing { path: path_of(text), all, replace }, then);
            }
        }
        Ok(())
    }

    fn write(&mut self, writing: Writing, then: Option<Leaving>) {
        self.busy = Some("Writing…".into());
        self.writing = Some(then);
        self.requests.push(Request::Write(writing));
    }
}

/// No shell has seen this path, so `~` is expanded here.
fn path_of(text: &str) -> PathBuf {
    match (text.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => text.into(),
    }
}
