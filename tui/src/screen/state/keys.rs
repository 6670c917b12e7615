//! From a key to what the user means by it.

use ratatui::crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::Page;
use super::intent::Intent;
use super::question::Question;
use crate::screen::model::{Edit, Goal, Request};

/// The steps that `N` takes.
const MANY: u32 = 25;
/// What `+` multiplies k by.
const K_FACTOR: f64 = 1.05;
/// The rows that Page Up and Page Down move.
const PAGE: i32 = 10;

pub(super) fn intent(key: KeyEvent, page: Page) -> Option<Intent> {
    if key.modifiers.contains(KeyModifiers::CONTROL) {
        return match key.code {
            KeyCode::Char('c') => Some(Intent::Quit),
            KeyCode::Char('z') => Some(Intent::Suspend),
            KeyCode::Char('l') => Some(Intent::Redraw),
            _ => None,
        };
    }
    match (page, key.code) {
        (_, KeyCode::Char('q')) => Some(Intent::Quit),
        (_, KeyCode::Char('?') | KeyCode::F(1)) => Some(Intent::Turn(Page::Help)),
        (_, KeyCode::Esc) => Some(Intent::Cancel),
        (_, KeyCode::Enter) | (Page::Examples, KeyCode::Char(' ')) => Some(Intent::Confirm),
        (Page::Examples | Page::Help, code) => in_list(code),
        (Page::Sweep, KeyCode::Char('#')) => Some(Intent::Ask(Question::Range)),
        (Page::Sweep, code) => in_list(code).or_else(|| turning(code)),
        (Page::Map, code) => on_map(key).or_else(|| turning(code)).or_else(|| running(code)),
        (_, code) => in_list(code).or_else(|| turning(code)).or_else(|| running(code)),
    }
}

fn in_list(code: KeyCode) -> Option<Intent> {
    Some(Intent::Scroll(match code {
        KeyCode::Up | KeyCode::Left | KeyCode::BackTab => -1,
        KeyCode::Down | KeyCode::Right | KeyCode::Tab => 1,
        KeyCode::PageUp => -PAGE,
        KeyCode::PageDown => PAGE,
        KeyCode::Home => i32::MIN,
        KeyCode::End => i32::MAX,
        _ => return None,
    }))
}

fn turning(code: KeyCode) -> Option<Intent> {
    Some(match code {
        KeyCode::Char('c') => Intent::Turn(Page::Cost),
        KeyCode::Char('t') => Intent::Turn(Page::Table),
        KeyCode::Char('w') => Intent::Turn(Page::Sweep),
        KeyCode::Char('i') => Intent::Turn(Page::Notes),
        KeyCode::Char('l') => Intent::Examples,
        _ => return None,
    })
}

fn on_map(key: KeyEvent) -> Option<Intent> {
    let arrow = |way| {
        if key.modifiers.contains(KeyModifiers::SHIFT) {
            Intent::Pan(way)
        } else {
            Intent::Lead(way)
        }
    };
    Some(match key.code {
        KeyCode::Left => arrow([-1.0, 0.0]),
        KeyCode::Right => arrow([1.0, 0.0]),
        KeyCode::Up => arrow([0.0, -1.0]),
        KeyCode::Down => arrow([0.0, 1.0]),
        KeyCode::Tab => Intent::Select(1),
        KeyCode::BackTab => Intent::Select(-1),
        KeyCode::Char('z') => Intent::Zoom(1.5),
        KeyCode::Char('Z') => Intent::Zoom(1.0 / 1.5),
        KeyCode::Char('0') => Intent::Fit,
        KeyCode::Char('m') => Intent::MapOnly,
        KeyCode::Char('a') => Intent::Place,
        KeyCode::Char(digit @ '1'..='9') => Intent::Layer(digit as usize - '1' as usize),
        _ => return None,
    })
}

fn running(code: KeyCode) -> Option<Intent> {
    let KeyCode::Char(letter) = code else {
        return (code == KeyCode::Delete).then_some(Intent::Remove);
    };
    Some(match letter {
        ' ' => Intent::Request(Request::RunOrPause),
        'n' => Intent::Request(Request::Go(Goal::Steps(1))),
        'N' => Intent::Request(Request::Go(Goal::Steps(MANY))),
        'e' => Intent::Request(Request::Go(Goal::EndOfStage)),
        'f' => Intent::Request(Request::Go(Goal::End)),
        'b' => Intent::Request(Request::Back),
        'B' => Intent::Request(Request::Bound),
        'A' => Intent::Request(Request::TakeCheaper),
        'R' => Intent::Request(Request::Restart),
        'u' => Intent::Request(Request::Undo),
        ']' => Intent::Request(Request::CountBy(1)),
        '[' => Intent::Request(Request::CountBy(-1)),
        '+' | '=' => Intent::Edit(Edit::ScaleK(K_FACTOR)),
        '-' | '_' => Intent::Edit(Edit::ScaleK(1.0 / K_FACTOR)),
        'k' => Intent::Edit(Edit::SwitchAutoK),
        'r' => Intent::Edit(Edit::Refine),
        '>' | '.' => Intent::Speed(1),
        '<' | ',' => Intent::Speed(-1),
        'p' => Intent::Pin,
        'x' => Intent::Remove,
        'X' => Intent::Ban,
        'v' => Intent::Request(Request::NextScenario),
        'V' => Intent::Request(Request::NextAlternative),
        'g' => Intent::NextProduct,
        'y' => Intent::NextPeriod,
        '#' => Intent::Ask(Question::Count),
        'S' => Intent::Ask(Question::Seed),
        's' => Intent::Ask(Question::Save(None)),
        'o' => Intent::Ask(Question::Results),
        _ => return None,
    })
}
