//! From the plane to the dots of the map, and back.

use catchment_geo::Position;
use catchment_geo::polygon::Bounds;

/// What the user has chosen to look at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Camera {
    pub centre: Position,
    /// At 1 the whole scene fits.
    pub zoom: f64,
}

impl Camera {
    pub fn fitting(bounds: Bounds) -> Self {
        Self { centre: [0, 1].map(|axis| bounds.min[axis].midpoint(bounds.max[axis])), zoom: 1.0 }
    }

    /// Zooms, and keeps `anchor` where it is on the screen.
    pub fn zoom_by(&mut self, factor: f64, anchor: Position) {
        let zoom = (self.zoom * factor).clamp(0.25, 4096.0);
        self.centre =
            [0, 1].map(|axis| anchor[axis] + (self.centre[axis] - anchor[axis]) * self.zoom / zoom);
        self.zoom = zoom;
    }

    /// The view on a map of `cells`, whose dots are `aspect` times as high as wide.
    pub fn view(self, bounds: Bounds, cells: [u16; 2], aspect: f64) -> View {
        let dots = [usize::from(cells[0]) * 2, usize::from(cells[1]) * 4];
        let room = dots.map(|dots| (dots as f64 - 3.0).max(1.0));
        let [width, height] = bounds.size();
        let across = (width / room[0]).max(height / (room[1] * aspect)) / self.zoom;
        let dot = [across, -across * aspect];
        let origin = [0, 1].map(|axis| self.centre[axis] - dot[axis] * dots[axis] as f64 / 2.0);
        View { origin, dot, dots }
    }
}

/// A grid of dots laid over the plane. A cell of the screen is two dots wide and four high.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct View {
    /// The top left corner.
    origin: Position,
    /// From one dot to the next, rightwards and downwards.
    pub dot: [f64; 2],
    pub dots: [usize; 2],
}

impl View {
    pub fn to_dots(self, [x, y]: Position) -> [f64; 2] {
        [(x - self.origin[0]) / self.dot[0], (y - self.origin[1]) / self.dot[1]]
    }

    pub fn to_plane(self, [x, y]: [f64; 2]) -> Position {
        [self.origin[0] + x * self.dot[0], self.origin[1] + y * self.dot[1]]
    }

    /// The middle of a dot.
    pub fn place_of(self, [x, y]: [usize; 2]) -> Position {
        self.to_plane([x as f64 + 0.5, y as f64 + 0.5])
    }

    /// The dot on a place, if it is in view.
    pub fn dot_at(self, place: Position) -> Option<[usize; 2]> {
        let [x, y] = self.to_dots(place);
        let within = x >= 0.0 && y >= 0.0 && x < self.dots[0] as f64 && y < self.dots[1] as f64;
        within.then_some([x as usize, y as usize])
    }

    /// Where a dot stands in a list of them all, row by row.
    pub fn index(self, [x, y]: [usize; 2]) -> usize {
        y * self.dots[0] + x
    }

    /// For each dot, whether an odd number of `rings` enclose it.
    pub fn enclosed<'r>(self, rings: impl IntoIterator<Item = &'r Vec<Position>>) -> Vec<bool> {
        let [width, height] = self.dots;
        let mut inside = vec![false; width * height];
        for ring in rings {
            let Some(&last) = ring.last() else { continue };
            let mut from = self.to_dots(last);
            for to in ring.iter().map(|&place| self.to_dots(place)) {
                let row = |y: f64| ((y - 0.5).ceil() as usize).min(height);
                for y in row(from[1].min(to[1]))..row(from[1].max(to[1])) {
                    let along = (y as f64 + 0.5 - from[1]) / (to[1] - from[1]);
                    let x = (from[0] + along * (to[0] - from[0]) - 0.5).ceil() as usize;
                    if x < width {
                        inside[y * width + x] ^= true;
                    }
                }
                from = to;
            }
        }
        for row in inside.chunks_mut(width.max(1)) {
            for x in 1..row.len() {
                row[x] ^= row[x - 1];
            }
        }
        inside
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BOUNDS: Bounds = Bounds { min: [0.0, 0.0], max: [10.0, 4.0] };

    #[test]
    fn zooming_keeps_the_anchor_still() {
        let mut camera = Camera::fitting(BOUNDS);
        let seen = |camera: Camera| camera.view(BOUNDS, [40, 20], 1.1).dot_at([7.3, 1.2]);
        let before = seen(camera);
        camera.zoom_by(5.0, [7.3, 1.2]);
        assert!(before.is_some() && before == seen(camera));
    }

    #[test]
    fn a_ring_with_a_hole_encloses_the_dots_between_them() {
        let hole = Bounds { min: [2.0, 1.0], max: [5.5, 3.0] };
        let holds = |bounds: Bounds, at: Position| {
            [0, 1].iter().all(|&axis| (bounds.min[axis]..bounds.max[axis]).contains(&at[axis]))
        };
        for zoom in [0.7, 1.0, 2.9] {
            let view = Camera { centre: [4.03, 2.51], zoom }.view(BOUNDS, [30, 8], 1.0);
            for (index, inside) in view.enclosed(&[BOUNDS.ring(), hole.ring()]).iter().enumerate() {
                let at = view.place_of([index % 60, index / 60]);
                assert_eq!(*inside, holds(BOUNDS, at) && !holds(hole, at), "{at:?} at {zoom}");
            }
        }
    }
}
