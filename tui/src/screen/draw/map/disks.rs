//! Disks in the problem's metric, and the forces on them.

use std::f64::consts::TAU;

use catchment_geo::Position;
use catchment_study::engine::Marker;

use super::canvas::Canvas;
use crate::screen::draw::theme::{Ink, Theme};
use crate::screen::state::Shown;

/// A disk of fewer dots' radius than this has no room for an arrow.
const LEAST_FOR_ARROW: f64 = 4.5;

fn radius_dots(terminal: &Marker, canvas: &Canvas) -> f64 {
    terminal.radius / canvas.view.dot[0]
}

pub(super) fn disks(shown: &Shown, theme: Theme, canvas: &mut Canvas) {
    let (snapshot, shape) = (&shown.snapshot, shown.scene.shape);
    let outlines = [12, 32, 160].map(|sides| shape.outline(sides));
    let overlaps = |terminal: &Marker| terminal.overlap > snapshot.tolerance();
    let others = snapshot.terminals.iter().map(|terminal| (terminal, false));
    for (terminal, chosen) in others.chain(shown.terminal().map(|(_, terminal)| (terminal, true))) {
        let (radius, [x, y]) = (radius_dots(terminal, canvas), terminal.at);
        if radius < 0.7 {
            continue;
        }
        let outline = &outlines[usize::from(radius > 4.0) + usize::from(radius > 16.0)];
        let corner =
            |unit: &Position| [x + terminal.radius * unit[0], y + terminal.radius * unit[1]];
        let ring: Vec<Position> = outline.iter().map(corner).collect();
        let ink = match overlaps(terminal) {
            _ if chosen => Ink::PICKED,
            true => Ink::FAULT,
            false => Ink::DISK,
        };
        let dashed = overlaps(terminal) && !theme.colour;
        canvas.trace_ring(&ring, |canvas, dot| {
            if !dashed || (dot[0] / 2 + dot[1] / 2) % 2 == 0 {
                canvas.dot(dot, ink);
            }
        });
    }
}

/// An arrow in each disk that is pushed. The longest reaches most of the way to the rim.
pub(super) fn forces(shown: &Shown, canvas: &mut Canvas) {
    let snapshot = &shown.snapshot;
    let size = |terminal: &Marker| libm::hypot(terminal.force[0], terminal.force[1]);
    let pushed = |it: &&Marker| size(it) > 0.0 && it.overlap > snapshot.tolerance();
    // The boundary's force is many times any other, and would leave the rest invisible.
    let greatest = snapshot.terminals.iter().map(size).filter(|&it| it <= 1.0).fold(1e-9, f64::max);
    for terminal in snapshot.terminals.iter().filter(pushed) {
        if radius_dots(terminal, canvas) < LEAST_FOR_ARROW {
            continue;
        }
        let length = terminal.radius * (0.4 + 0.35 * (size(terminal) / greatest).min(1.0));
        let length = length.max(3.0 * canvas.view.dot[0]);
        let tip =
            [0, 1].map(|axis| terminal.at[axis] + terminal.force[axis] / size(terminal) * length);
        canvas.line(&[terminal.at, tip], Ink::FORCE);
        let turn = libm::atan2(terminal.force[1], terminal.force[0]) / TAU;
        let head =
            ["→", "↗", "↑", "↖", "←", "↙", "↓", "↘"][(turn * 8.0).round().rem_euclid(8.0) as usize];
        if let Some(cell) = canvas.cell_at(tip) {
            canvas.mark(cell, head, Ink::FORCE, true);
        }
    }
}
