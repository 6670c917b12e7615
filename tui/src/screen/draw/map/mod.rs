//! The map: its layers from the ground up, and its frame.

mod canvas;
mod disks;
mod edge;
mod ground;
mod marks;
mod movements;
mod roads;

use catchment_study::wording::printable;
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint;
use ratatui::text::Line;

use super::text::{cut, panel, span, write};
use super::theme::QUIET;
use super::{Theme, loads};
use crate::screen::layout::Panels;
use crate::screen::state::{App, Layer};
use canvas::Canvas;

pub(super) use marks::symbol;

pub(super) fn draw(app: &App, panels: &Panels, theme: Theme, out: &mut Buffer) {
    let (Some(shown), Some(view)) = (&app.problem, app.view()) else {
        return loading(app, panels, out);
    };
    if !shown.scene.has_map {
        return loads::draw(shown, panels.map, out);
    }
    let shows = |layer| app.layers.shows(layer, &shown.snapshot);
    let (mut canvas, inside) = (Canvas::new(view), ground::inside(&shown.scene, view));
    let canvas = &mut canvas;
    let filled = shows(Layer::Areas) && ground::areas(shown, &inside, theme, canvas);
    if shows(Layer::Demand) {
        ground::demand(&shown.scene, &inside, canvas);
    }
    if shows(Layer::Outline) {
        ground::base_map(&shown.scene, canvas);
        ground::outline(&shown.scene, filled, canvas);
    }
    if shows(Layer::Areas) {
        roads::draw(shown, canvas);
        movements::flows(shown, canvas);
        movements::routes(shown, canvas);
        marks::customers(shown, canvas);
    }
    if shows(Layer::Sites) {
        ground::zones(&shown.scene, canvas);
        marks::candidates(&shown.scene, canvas);
    }
    if shows(Layer::Disks) {
        disks::disks(shown, theme, canvas);
    }
    if shows(Layer::Forces) {
        disks::forces(shown, canvas);
    }
    if shows(Layer::Areas) {
        marks::limits(&shown.snapshot, theme, canvas);
    }
    if shows(Layer::Depots) {
        marks::depots(&shown.scene, canvas);
    }
    if shows(Layer::Terminals) {
        marks::closed(shown, canvas);
        marks::terminals(shown, canvas);
    }
    marks::crosshair(shown, canvas);
    if shows(Layer::Labels) {
        marks::labels(shown, shows(Layer::Terminals), canvas);
    }
    canvas.render(panels.canvas(), theme, out);
    edge::draw(app, shown, view, panels, out);
}

fn loading(app: &App, panels: &Panels, out: &mut Buffer) {
    let name = printable(&app.input.to_string_lossy());
    let name = cut(&name, usize::from(panels.map.width).saturating_sub(14));
    let area = panel(&name, "", panels.map, true, out);
    let line = Line::from(span("Reading the input and making the estimate…", QUIET)).centered();
    write([line], area.centered_vertically(Constraint::Length(1)), out);
}
