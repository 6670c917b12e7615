//! Fits the plane to the page.

use std::fmt::Write;

use catchment_geo::Position;
use catchment_geo::polygon::{Bounds, Ring};

pub(super) const WIDTH: f64 = 900.0;
pub(super) const MARGIN: f64 = 30.0;
const MOST_HEIGHT: f64 = 760.0;

/// From the plane to the page, on which y runs down.
pub(super) struct Page {
    pub scale: f64,
    centre: Position,
    pub height: f64,
}

impl Page {
    pub fn around(bounds: Bounds) -> Self {
        let [width, height] = bounds.size();
        let scale = ((WIDTH - 2.0 * MARGIN) / width).min((MOST_HEIGHT - 2.0 * MARGIN) / height);
        let centre = [0, 1].map(|axis| (bounds.min[axis] + bounds.max[axis]) / 2.0);
        Self { scale, centre, height: (height * scale + 2.0 * MARGIN).ceil() }
    }

    pub fn place(&self, [x, y]: Position) -> Position {
        let across = WIDTH / 2.0 + (x - self.centre[0]) * self.scale;
        [across, self.height / 2.0 - (y - self.centre[1]) * self.scale].map(rounded)
    }

    pub fn path<'r>(&self, rings: impl IntoIterator<Item = &'r Ring>) -> String {
        let mut path = String::new();
        for ring in rings {
            let mut places: Vec<Position> = ring.iter().map(|&at| self.place(at)).collect();
            places.dedup();
            for (index, [x, y]) in places.into_iter().enumerate() {
                let _ = write!(path, "{}{x},{y}", if index == 0 { 'M' } else { ' ' });
            }
            path.push('Z');
        }
        path
    }
}

pub(super) fn rounded(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}
