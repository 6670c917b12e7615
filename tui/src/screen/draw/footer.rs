//! The last two lines: what is happening, and the keys that matter now.

use catchment_study::engine::Stage;
use catchment_study::solution::Site;
use catchment_study::wording::short;
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::widgets::{Clear, Widget};

use super::method::narration;
use super::text::{cut, hints, wrapped, write};
use super::theme::{BAD, GOOD, PLAIN, WARM};
use crate::screen::state::{App, Page, Shown};

/// A long message rises over the panels, up to this many lines.
const MOST_LINES: usize = 4;

pub(super) fn draw(app: &App, area: Rect, out: &mut Buffer) {
    let Some(last) = area.rows().next_back() else { return };
    let width = usize::from(area.width.saturating_sub(2));
    write([hints(&keys(app), width)], last.inner(Margin::new(1, 0)), out);
    if area.height > 1 {
        let (text, style) = message(app, width);
        let lines = wrapped(&text, width, style);
        let height = (lines.len().min(MOST_LINES) as u16).min(last.y);
        let above = Rect { y: last.y - height, height, ..last };
        Clear.render(above, out);
        write(lines, above.inner(Margin::new(1, 0)), out);
    }
}

fn message(app: &App, width: usize) -> (String, Style) {
    if let Some(notice) = &app.notice {
        return (notice.text.clone(), if notice.bad { WARM } else { GOOD });
    }
    let (text, style) = match (&app.busy, app.page, &app.problem) {
        (Some(busy), ..) => (busy.clone(), WARM),
        (_, Page::Examples, _) => (app.examples[app.example].1.to_owned(), PLAIN),
        (_, Page::Help, _) => ("Below the keys is the method, stage by stage.".into(), PLAIN),
        (_, _, None) => (String::new(), PLAIN),
        (_, Page::Sweep, Some(shown)) => (super::sweep::verdict(&shown.swept), PLAIN),
        (_, _, Some(shown)) => about(shown),
    };
    (cut(&text, width), style)
}

fn about(shown: &Shown) -> (String, Style) {
    let snapshot = &shown.snapshot;
    if shown.placing.is_some() {
        return ("Move the cross to where the new terminal should stand.".into(), PLAIN);
    }
    match (shown.terminal(), snapshot.priced.broken.first()) {
        (Some((index, terminal)), _) if !snapshot.running => {
            let row = &snapshot.priced.rows[index as usize];
            let standing = match terminal.site {
                Site::Existing(_) => ", existing",
                _ if terminal.pinned => ", pinned",
                _ if terminal.direct => ", direct delivery",
                _ => "",
            };
            let name =
                row.name.as_ref().map_or(String::new(), |name| format!(" {}", cut(name, 20)));
            let text = format!(
                "T{}{name}{standing}: demand {}, mean distance {}, cost {}",
                index + 1,
                short(row.service.demand),
                shown.scene.distance(row.service.mean_distance),
                short(row.service.cost.total),
            );
            (text, if row.at_fault { BAD } else { PLAIN })
        }
        (_, Some(broken)) if snapshot.status.stage == Stage::Done => (broken.lines[0].clone(), BAD),
        _ => (narration(snapshot), PLAIN),
    }
}

/// By falling importance, but for the last, which is always shown.
fn keys(app: &App) -> Vec<(&'static str, &'static str)> {
    let back = ("esc", "back");
    let mut keys = match (app.page, &app.problem) {
        (Page::Examples, _) => vec![("↑↓", "choose"), ("enter", "open"), ("q", "quit")],
        (Page::Help, _) => return vec![("↑↓", "scroll"), ("q", "quit"), back],
        (_, None) => vec![("q", "quit")],
        (Page::Cost | Page::Notes, _) => vec![("↑↓", "scroll"), back, ("q", "quit")],
        (Page::Sweep, _) => {
            vec![("↑↓", "choose"), ("enter", "take this design"), ("#", "range"), back]
        }
        (Page::Table, _) => {
            vec![("↑↓", "select"), ("p", "pin"), ("x", "remove"), ("u", "undo"), back]
        }
        (Page::Map, Some(shown)) => map_keys(shown),
    };
    keys.push(("?", "help"));
    keys
}

fn map_keys(shown: &Shown) -> Vec<(&'static str, &'static str)> {
    let snapshot = &shown.snapshot;
    let run = ("space", if snapshot.running { "pause" } else { "run" });
    let (select, cost, quit) = (("tab", "select"), ("c", "cost"), ("q", "quit"));
    let mut keys = if shown.placing.is_some() {
        return vec![("←↑↓→", "move"), ("enter", "add here"), ("esc", "cancel")];
    } else if shown.selected.is_some() {
        let edits =
            [("←↑↓→", "move"), ("p", "pin"), ("x", "remove"), ("u", "undo"), ("r", "refine")];
        [&edits[..], &[("tab", "next"), ("esc", "let go"), ("s", "save")]].concat()
    } else if snapshot.status.stage == Stage::Done && snapshot.replaying.is_none() {
        let more = [
            ("o", "write results"),
            ("B", "bound"),
            ("r", "refine"),
            ("u", "undo"),
            ("R", "restart"),
        ];
        [
            &[select, ("a", "add"), cost, ("w", "sweep"), ("[ ]", "N"), ("s", "save"), quit],
            &more[..],
        ]
        .concat()
    } else {
        let more = [select, ("e", "end of stage"), ("< >", "speed"), ("[ ]", "N"), ("w", "sweep")];
        [&[run, ("n", "step"), ("b", "back"), ("f", "finish"), ("+ -", "k"), cost, quit], &more[..]]
            .concat()
    };
    keys.retain(|&(key, _)| key != "+ -" || snapshot.status.motion.is_some());
    if !shown.scene.has_map {
        keys.retain(|&(key, _)| !["a", "←↑↓→"].contains(&key));
        keys.extend([("t", "table"), ("S", "seed")]);
        return keys;
    }
    keys.extend([("z Z", "zoom"), ("t", "table"), ("m", "map only"), ("S", "seed")]);
    keys
}
