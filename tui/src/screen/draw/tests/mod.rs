//! Pictures of the main screens, and what holds for every screen.

mod sample;

use catchment_study::engine::Stage;
use insta::assert_snapshot;
use ratatui::buffer::Buffer;
use ratatui::style::Color;
use unicode_width::UnicodeWidthStr;

use super::{Theme, frame};
use crate::screen::model::{Report, Shape};
use crate::screen::state::{App, Page};
use sample::{app, constrained, press, scene, snapshot, swept};

const SMALL: [u16; 2] = [80, 24];
const COLOUR: Theme = Theme { colour: true, ascii: false };
/// Text alone shows areas only by their borders, which are drawn when there is no colour.
const PLAIN: Theme = Theme { colour: false, ascii: false };

fn text(buffer: &Buffer) -> String {
    let line = |cells: &[ratatui::buffer::Cell]| {
        let (mut line, mut column) = (String::new(), 0);
        while let Some(cell) = cells.get(column) {
            line += cell.symbol();
            column += cell.symbol().width().max(1);
        }
        format!("{}\n", line.trim_end())
    };
    buffer.content.chunks(buffer.area.width.into()).map(line).collect()
}

fn after(keys: &str, mut app: App, theme: Theme) -> String {
    press(&mut app, keys);
    app.hear(Report::Swept(swept()));
    text(&frame(&app, theme))
}

fn at(stage: Stage) -> App {
    app(SMALL, scene(), snapshot(stage))
}

fn limited(size: [u16; 2]) -> App {
    let (scene, snapshot) = constrained();
    app(size, scene, snapshot)
}

#[test]
fn main_screens() {
    assert_snapshot!("disks", after("", at(Stage::Disks), COLOUR));
    assert_snapshot!("areas", after("\t\t", at(Stage::Done), PLAIN));
    assert_snapshot!("limits", after("", limited(SMALL), PLAIN));
    assert_snapshot!("large", after("", limited([140, 40]), PLAIN));
    assert_snapshot!("ascii", after("", at(Stage::Disks), Theme { ascii: true, ..COLOUR }));
    assert_snapshot!("cost", after("c", limited(SMALL), PLAIN));
    assert_snapshot!("table", after("t", at(Stage::Done), PLAIN));
    assert_snapshot!("sweep", after("w", at(Stage::Done), PLAIN));
    assert_snapshot!("help", after("?", at(Stage::Done), PLAIN));
    assert_snapshot!("unsaved", after("+q", at(Stage::Disks), PLAIN));
}

#[test]
fn disks_have_the_shape_of_the_metric() {
    let mut turned = scene();
    turned.shape = Shape { diamond: true, direction: 30.0, stretch: 2.0 };
    assert_snapshot!("diamonds", after("m24", app(SMALL, turned, snapshot(Stage::Disks)), COLOUR));
}

#[test]
fn each_area_is_filled_with_its_own_colour() {
    let app = at(Stage::Done);
    let (buffer, canvas, view) = (frame(&app, COLOUR), app.panels().canvas(), app.view().unwrap());
    for (colour, terminal) in (0..).zip(&snapshot(Stage::Done).terminals) {
        let [x, y] = view.dot_at(terminal.at).unwrap().map(|dot| dot as u16);
        let cell = &buffer[(canvas.x + x / 2, canvas.y + y / 4)];
        assert_eq!((cell.symbol(), cell.bg), ("●", super::theme::fill(colour, false)));
    }
}

#[test]
fn every_layer_switches() {
    let map = |keys: &str| {
        let mut app = app([140, 40], constrained().0, snapshot(Stage::Disks));
        press(&mut app, keys);
        let buffer = frame(&app, COLOUR);
        app.panels().canvas().positions().map(|at| buffer[at].clone()).collect::<Vec<_>>()
    };
    let usual = map("");
    for key in '1'..='9' {
        assert!(map(&key.to_string()) != usual, "{key} changes nothing");
        assert!(map(&format!("{key}{key}")) == usual, "{key} twice changes something");
    }
}

#[test]
fn every_page_draws_at_any_size_and_keeps_to_its_theme() {
    let widths = [0, 1, 2, 3, 5, 9, 20, 37, 45, 66, 80, 130];
    let heights = [0, 1, 2, 3, 4, 7, 8, 12, 13, 24, 38];
    for size in widths.into_iter().flat_map(|width| heights.map(|height| [width, height])) {
        let mut app = limited(size);
        app.hear(Report::Swept(swept()));
        for (turn, keys) in ["\t3", "a", "t", "w", "c", "i", "?", "?", "s"].into_iter().enumerate()
        {
            press(&mut app, keys);
            if turn == 7 {
                app.page = Page::Examples;
            } else if turn == 8 {
                app.page = Page::Map;
                press(&mut app, keys);
            }
            let colour = (usize::from(size[1]) + turn) % 2 == 0;
            for cell in frame(&app, Theme { colour, ascii: !colour }).content {
                let allowed =
                    |it| it == Color::Reset || (colour && matches!(it, Color::Indexed(_)));
                assert!(allowed(cell.fg) && allowed(cell.bg), "{cell:?} at {size:?}");
                assert!(colour || cell.symbol().is_ascii(), "{cell:?} at {size:?}");
            }
        }
    }
}
