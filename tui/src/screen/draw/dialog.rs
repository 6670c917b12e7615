//! A question, over the middle of the page.

use catchment_study::wording::printable;
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Rect};
use ratatui::text::Line;
use ratatui::widgets::{Clear, Widget};
use unicode_width::UnicodeWidthStr;

use super::text::{hints, panel, span, wrapped, write};
use super::theme::{CHOSEN, PLAIN, STRONG};
use crate::screen::state::{Dialog, Leaving, Question};

const WIDTH: u16 = 58;

pub(super) fn draw(dialog: &Dialog, body: Rect, out: &mut Buffer) {
    let width = usize::from(WIDTH.min(body.width).saturating_sub(4));
    let (title, mut lines, keys) = match dialog {
        Dialog::Ask { question, text, fresh } => {
            let (title, asks) = wording(*question);
            let mut lines = wrapped(asks, width, PLAIN);
            lines.push(entry(&printable(text), *fresh, width));
            (title, lines, vec![("enter", "accept"), ("esc", "cancel")])
        }
        Dialog::Unsaved(leaving) => {
            let leave = if *leaving == Leaving::ForGood { "quit anyway" } else { "leave anyway" };
            let lines = wrapped("Your edits have not been saved.", width, PLAIN);
            ("Unsaved edits", lines, vec![("s", "save"), ("y", leave), ("n", "stay")])
        }
        Dialog::Replace(writing, _) => {
            let text = printable(&format!("{} is there already.", writing.path.display()));
            ("Replace?", wrapped(&text, width, PLAIN), vec![("y", "replace it"), ("n", "leave it")])
        }
    };
    lines.extend([Line::default(), hints(&keys, width)]);
    let area = body.centered(Constraint::Length(WIDTH), Constraint::Length(lines.len() as u16 + 2));
    Clear.render(area, out);
    write(lines, panel(title, "", area, true, out), out);
}

fn wording(question: Question) -> (&'static str, &'static str) {
    match question {
        Question::Seed => ("Seed", "Start again with this seed:"),
        Question::Count => ("Terminals", "Start again with this N, or blank for the problem's:"),
        Question::Range => ("Sweep", "Design a network for each N in this range:"),
        Question::Save(_) => ("Save", "Save the run, with every edit, as:"),
        Question::Results => ("Results", "Write the report, the map and the tables in:"),
    }
}

/// The end of what has been typed, and the cursor.
fn entry(text: &str, fresh: bool, width: usize) -> Line<'static> {
    let starts = text.char_indices().map(|(at, _)| at);
    let mut from = text.len();
    starts.rev().take_while(|&at| text[at..].width() < width).for_each(|at| from = at);
    match fresh {
        true => span(&text[from..], CHOSEN).into(),
        false => vec![span(&text[from..], STRONG), span(" ", CHOSEN)].into(),
    }
}
