//! What was understood of the input, and what looked wrong.

use ratatui::text::Line;

use super::text::{heading, wrapped};
use super::theme::{PLAIN, WARM};
use crate::screen::model::Scene;

pub(super) fn lines(scene: &Scene, width: usize) -> Vec<Line<'static>> {
    let parts = [("Warnings", &scene.warnings, WARM), ("Understood", &scene.understood, PLAIN)];
    let mut lines = Vec::new();
    for (title, notes, style) in parts.into_iter().filter(|part| !part.1.is_empty()) {
        lines.push(heading(title));
        lines.extend(notes.iter().flat_map(|note| wrapped(note, width, style)));
        lines.push(Line::default());
    }
    if lines.is_empty() {
        lines.push("The input was read as it stands, and there is nothing to remark on.".into());
    }
    lines
}
