//! What the user means, and what comes of it.

use catchment_geo::Position;
use catchment_study::analyses::Sweep;

use super::question::{Leaving, Question};
use super::{App, Layer, LoopRequest, Page};
use crate::screen::model::{Camera, Edit, Request};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Intent {
    Request(Request),
    Edit(Edit),
    Speed(i8),
    /// Turns to a page, or back from it.
    Turn(Page),
    Examples,
    Ask(Question),
    Confirm,
    Cancel,
    Scroll(i32),
    Select(i32),
    /// Moves the crosshair, or else the selected terminal, or else the map.
    Lead([f64; 2]),
    Pan([f64; 2]),
    Zoom(f64),
    Fit,
    MapOnly,
    Layer(usize),
    Place,
    Pin,
    Remove,
    Ban,
    NextProduct,
    NextPeriod,
    Quit,
    Suspend,
    Redraw,
}

impl App {
    pub(super) fn intend(&mut self, intent: Intent) {
        if let (Intent::Request(_) | Intent::Edit(_), Some(shown)) = (&intent, &mut self.problem) {
            shown.led_to = None;
            if intent == Intent::Request(Request::RunOrPause) {
                shown.run_or_pause();
            }
        }
        match intent {
            Intent::Request(request) => self.requests.push(request),
            Intent::Edit(edit) => self.edit(edit),
            Intent::Speed(by) => {
                self.speed = self.speed.changed(by);
                self.requests.push(Request::Speed(self.speed));
            }
            Intent::Turn(Page::Help) if self.page == Page::Help => self.turn(self.before_help),
            Intent::Turn(page) => self.turn(if page == self.page { Page::Map } else { page }),
            Intent::Examples => self.ask_to_leave(Leaving::ForExamples),
            Intent::Quit => self.ask_to_leave(Leaving::ForGood),
            Intent::Ask(question) => self.ask(question),
            Intent::Confirm => self.confirm(),
            Intent::Cancel => self.cancel(),
            Intent::Scroll(by) => self.scroll_by(by),
            Intent::MapOnly => self.map_only = !self.map_only,
            Intent::Suspend => self.request = Some(LoopRequest::Suspend),
            Intent::Redraw => self.request = Some(LoopRequest::Redraw),
            on_map => _ = self.on_map(on_map),
        }
    }

    /// What needs a problem to be open. It does nothing before one is.
    fn on_map(&mut self, intent: Intent) -> Option<()> {
        let (view, shown) = (self.view()?, self.problem.as_mut()?);
        let shifted = |at: Position, way: [f64; 2], dots: f64| {
            [0, 1].map(|axis| at[axis] + way[axis] * dots * view.dot[axis])
        };
        let terminal = shown.terminal().map(|(index, terminal)| (index, terminal.at));
        match (intent, shown.placing, terminal) {
            (Intent::Lead([_, down]), ..) if !shown.scene.has_map => self.scroll_by(down as i32),
            (Intent::Place, ..) if !shown.scene.has_map => {
                self.refuse("The sites have no coordinates. ] designs again with one more.");
            }
            (Intent::Lead(way), Some(at), _) => {
                let to = shifted(at, way, 4.0);
                shown.placing = Some(to);
                self.bring_into_view(to);
            }
            (Intent::Lead(way), None, Some((index, at))) => {
                let to = shifted(shown.led_to.unwrap_or(at), way, 2.0);
                self.lead(index, to);
                self.bring_into_view(to);
            }
            (Intent::Lead(way) | Intent::Pan(way), ..) => {
                let stride = (view.dots[1] / 32 * 4).max(4) as f64;
                shown.camera.centre = shifted(shown.camera.centre, way, stride);
            }
            (Intent::Zoom(factor), placing, _) => {
                let subject = placing.or(terminal.map(|(_, at)| at)).filter(|_| factor > 1.0);
                shown.camera.centre = subject.unwrap_or(shown.camera.centre);
                shown.camera.zoom_by(factor, shown.camera.centre);
            }
            (Intent::Fit, ..) => shown.camera = Camera::fitting(shown.scene.bounds),
            (Intent::Layer(index), ..) => {
                let (layer, name) = Layer::ALL[index];
                let on = self.layers.switch(layer, &shown.snapshot);
                self.note(&format!(
                    "Layer {}, {name}: {}",
                    index + 1,
                    if on { "on" } else { "off" }
                ));
            }
            (Intent::Select(by), ..) => {
                let count = shown.snapshot.terminals.len() as i64;
                let from = shown.selected.map_or(if by > 0 { -1 } else { 0 }, i64::from);
                self.select((from + i64::from(by)).rem_euclid(count) as u32);
            }
            (Intent::Place, None, _) => {
                shown.select(None);
                shown.placing = Some(shown.camera.centre);
            }
            (Intent::Place, Some(_), _) => self.confirm(),
            (Intent::Pin, _, Some((index, _))) => self.edit(Edit::SwitchPin(index)),
            (Intent::Remove, _, Some((index, _))) => {
                shown.select(None);
                self.edit(Edit::Remove(index));
            }
            (Intent::Ban, _, Some((index, _))) => {
                shown.select(None);
                self.requests.push(Request::Ban(index));
            }
            (Intent::NextProduct, ..) => {
                let note = next_of(&mut shown.product, &shown.scene.products, "product");
                self.note(&note);
            }
            (Intent::NextPeriod, ..) => {
                let note = next_of(&mut shown.period, &shown.scene.periods, "period");
                self.note(&note);
            }
            (Intent::Pin | Intent::Remove | Intent::Ban, ..) => {
                self.refuse("Select a terminal first, with Tab.")
            }
            _ => {}
        }
        Some(())
    }

    pub(super) fn lead(&mut self, terminal: u32, to: Position) {
        self.problem.iter_mut().for_each(|shown| shown.led_to = Some(to));
        self.edit(Edit::Move(terminal, to));
    }

    pub(super) fn select(&mut self, terminal: u32) {
        let Some(shown) = &mut self.problem else { return };
        shown.placing = None;
        shown.select(Some(terminal));
        if let Some(at) = shown.terminal().map(|(_, terminal)| terminal.at) {
            self.bring_into_view(at);
        }
    }

    fn bring_into_view(&mut self, place: Position) {
        if self.view().is_some_and(|view| view.dot_at(place).is_none()) {
            self.problem.iter_mut().for_each(|shown| shown.camera.centre = place);
        }
    }

    pub(super) fn turn(&mut self, page: Page) {
        let left = std::mem::replace(&mut self.page, page);
        self.scroll = 0;
        match left {
            Page::Sweep => self.requests.push(Request::EndSweep),
            Page::Cost => self.requests.push(Request::Examine(false)),
            _ => {}
        }
        match page {
            Page::Help => self.before_help = left,
            Page::Cost => self.requests.push(Request::Examine(true)),
            Page::Sweep => self.sweep(),
            _ => {}
        }
    }

    pub(super) fn sweep(&mut self) {
        let Some(shown) = &mut self.problem else { return };
        let allowed = &shown.scene.counts;
        let around = Sweep::around(shown.snapshot.terminals.len() as u32, *allowed.start());
        let range =
            shown.sweep_range.get_or_insert(*around.start()..=*around.end().min(allowed.end()));
        self.requests.push(Request::Sweep(range.clone()));
    }

    fn confirm(&mut self) {
        match (self.page, &mut self.problem) {
            (Page::Map, Some(shown)) => match shown.placing.take() {
                Some(at) => self.edit(Edit::Add(at)),
                None => shown.select(None),
            },
            (Page::Sweep, Some(shown)) => {
                let Some(row) = shown.swept.rows.get(shown.sweep_choice()) else { return };
                self.requests.push(Request::Adopt(row.terminals));
                shown.select(None);
                self.turn(Page::Map);
            }
            (Page::Help, _) => self.turn(self.before_help),
            _ => self.turn(Page::Map),
        }
    }

    fn cancel(&mut self) {
        match (self.page, &mut self.problem) {
            (Page::Map, Some(shown)) => {
                shown.placing = None;
                shown.select(None);
            }
            (Page::Examples, _) => {}
            (Page::Help, _) => self.turn(self.before_help),
            _ => self.turn(Page::Map),
        }
    }

    pub(super) fn scroll_by(&mut self, by: i32) {
        let moved = |at: usize, rows: usize| {
            at.saturating_add_signed(by as isize).min(rows.saturating_sub(1))
        };
        match (self.page, &mut self.problem) {
            (Page::Examples, _) => self.preview(moved(self.example, self.examples.len())),
            (Page::Map | Page::Table, Some(shown)) => {
                let rows = shown.snapshot.terminals.len();
                let first = if by.abs() > 1 { moved(0, rows) } else { 0 };
                let row = shown.selected.map_or(first, |at| moved(at as usize, rows));
                self.select(row as u32);
            }
            (Page::Sweep, Some(shown)) => {
                shown.sweep_row = Some(moved(shown.sweep_choice(), shown.swept.rows.len()));
            }
            _ => self.scroll = moved(self.scroll.into(), u16::MAX.into()) as u16,
        }
    }

    /// Opens an example beside the list, so that choosing it has nothing left to load.
    pub(super) fn preview(&mut self, example: usize) {
        if std::mem::replace(&mut self.example, example) != example {
            self.open(self.examples[example].0.into());
        }
    }
}

/// Goes on to the next of `names`, and after the last to all of them. Returns what to say of that.
fn next_of(chosen: &mut Option<u32>, names: &[String], noun: &str) -> String {
    *chosen =
        Some(chosen.map_or(0, |index| index + 1)).filter(|&next| (next as usize) < names.len());
    match *chosen {
        Some(index) => format!("The map shows only the {noun} {}.", names[index as usize]),
        None if names.is_empty() => format!("This problem has one {noun}."),
        None => format!("The map shows every {noun}."),
    }
}
