//! The built-in base map: land by country, lakes, and the borders of states.

use crate::Position;
use crate::archive::Block;
use crate::polygon::{Bounds, Ring};
use crate::projection::{Projection, wrap_longitude};

/// What lies in a window of longitude and latitude. Outer rings run anticlockwise, holes clockwise.
#[derive(Clone, Debug, Default)]
pub struct BaseMap {
    /// The rings of each country. Their edges are coasts, borders, or the edges of the window.
    pub countries: Vec<Vec<Ring>>,
    pub lakes: Vec<Ring>,
    /// Open lines between states.
    pub borders: Vec<Vec<Position>>,
}

impl BaseMap {
    /// Longitudes in `window` may run on past 180°, and those of the result do the same.
    /// Lines stray by `tolerance` degrees at most, and smaller islands are left out.
    pub fn within(window: Bounds, tolerance: f64) -> Self {
        let blocks = |kind| Block::of_kind(kind).filter(Block::reaching(window));
        let rings = |block: &Block| -> Vec<Ring> {
            let cut = lines(block, window, tolerance).into_iter().map(|ring| cut(ring, window));
            cut.filter(|ring| ring.len() > 3).collect()
        };
        Self {
            countries: blocks("land").map(rings).filter(|rings| !rings.is_empty()).collect(),
            lakes: blocks("lakes").flat_map(rings).collect(),
            borders: blocks("borders").flat_map(|block| lines(block, window, tolerance)).collect(),
        }
    }

    /// What lies in a `view` of the plane of `projection`. It and `tolerance` are in the plane's unit.
    pub fn in_plane(projection: &Projection, view: Bounds, tolerance: f64) -> Self {
        let [meridian, _] = projection.centre;
        let mut rim = view.ring();
        rim.push(rim[0]);
        let unwrapped = |[lon, lat]: Position| [meridian + wrap_longitude(lon - meridian), lat];
        let rim = in_pieces(&rim, view.extent() / 64.0).map(|at| unwrapped(projection.inverse(at)));
        let mut window = Bounds::of(rim.chain([projection.centre])).unwrap_or(view);
        let margin = 0.02 * window.extent();
        (window.min, window.max) =
            (window.min.map(|it| it - margin), window.max.map(|it| it + margin));
        for pole in [-90.0, 90.0] {
            let at = projection.forward([0.0, pole]);
            if view.join(Bounds { min: at, max: at }) == view {
                window = window
                    .join(Bounds { min: [meridian - 180.0, pole], max: [meridian + 180.0, pole] });
            }
        }
        (window.min[0], window.max[0]) =
            (window.min[0].max(meridian - 180.0), window.max[0].min(meridian + 180.0));
        Self::within(window, (tolerance / projection.radius).to_degrees())
            .projected(0.5, |at| projection.forward(at))
    }

    /// The same map in a projection. Edges are first cut into pieces of `piece` degrees at most.
    pub fn projected(mut self, piece: f64, forward: impl Fn(Position) -> Position) -> Self {
        for ring in self.countries.iter_mut().flatten().chain(&mut self.lakes) {
            ring.push(ring[0]);
            *ring = in_pieces(ring, piece).map(&forward).collect();
            ring.pop();
        }
        for line in &mut self.borders {
            *line = in_pieces(line, piece).map(&forward).collect();
        }
        self
    }
}

/// The vertices of an open line, with more between those over `piece` apart on an axis.
pub fn in_pieces(line: &[Position], piece: f64) -> impl Iterator<Item = Position> {
    let along = line.windows(2).flat_map(move |ends| {
        let (a, b) = (ends[0], ends[1]);
        let count = libm::ceil((b[0] - a[0]).abs().max((b[1] - a[1]).abs()) / piece).max(1.0);
        (0..count as u32)
            .map(move |step| [0, 1].map(|i| a[i] + f64::from(step) / count * (b[i] - a[i])))
    });
    along.chain(line.last().copied())
}

/// The lines of `block` that reach `window`, once for each turn of the globe at which they do.
fn lines(block: &Block, window: Bounds, tolerance: f64) -> Vec<Vec<Position>> {
    let columns = block.unpack();
    let (lengths, vertices) = (columns.numbers(), Vec::from_iter(columns.positions()));
    let (mut rest, mut lines) = (&vertices[..], Vec::new());
    for length in lengths {
        let line = rest.split_off(..length as usize).unwrap_or_default();
        let Some(Bounds { min, max }) = Bounds::of(line.iter().copied()) else { continue };
        for turn in [-360.0, 0.0, 360.0] {
            let across = min[0] + turn < window.max[0] && max[0] + turn > window.min[0];
            if across && min[1] < window.max[1] && max[1] > window.min[1] {
                let kept = simplified(line, tolerance).into_iter();
                lines.push(kept.map(|[lon, lat]| [lon + turn, lat]).collect());
            }
        }
    }
    lines
}

/// Douglas and Peucker's simplification.
fn simplified(line: &[Position], tolerance: f64) -> Vec<Position> {
    let (mut kept, mut first, mut ends) = (vec![line[0]], 0, vec![line.len() - 1]);
    while let Some(&last) = ends.last() {
        let (a, b) = (line[first], line[last]);
        let span = [b[0] - a[0], b[1] - a[1]];
        let length_squared = (span[0] * span[0] + span[1] * span[1]).max(1e-30);
        let squared_offset = |index: usize| {
            let [x, y] = [line[index][0] - a[0], line[index][1] - a[1]];
            let share = ((x * span[0] + y * span[1]) / length_squared).clamp(0.0, 1.0);
            let [x, y] = [x - share * span[0], y - share * span[1]];
            (index, x * x + y * y)
        };
        match (first + 1..last).map(squared_offset).max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((index, offset)) if offset > tolerance * tolerance => ends.push(index),
            _ => {
                kept.push(b);
                first = last;
                ends.pop();
            }
        }
    }
    kept
}

/// Sutherland and Hodgman's clipping. Parts that it severs stay joined along the window's edge.
fn cut(mut ring: Ring, window: Bounds) -> Ring {
    for (axis, sign, limit) in
        (0..2).flat_map(|i| [(i, 1.0, window.min[i]), (i, -1.0, window.max[i])])
    {
        let inside = |at: Position| sign * (at[axis] - limit) >= 0.0;
        let mut kept = Ring::new();
        for (a, b) in crate::polygon::edges(&ring) {
            kept.extend(inside(a).then_some(a));
            if inside(a) != inside(b) {
                let share = (limit - a[axis]) / (b[axis] - a[axis]);
                kept.push(
                    [0, 1].map(|i| if i == axis { limit } else { a[i] + share * (b[i] - a[i]) }),
                );
            }
        }
        ring = kept;
    }
    ring
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::polygon::crossings;

    fn is_land(map: &BaseMap, [lon, lat]: Position) -> bool {
        let holds =
            |rings: &[Ring]| crossings(rings, lat).iter().filter(|&&x| x < lon).count() % 2 == 1;
        map.countries.iter().any(|rings| holds(rings)) && !holds(&map.lakes)
    }

    #[test]
    fn chicago_is_on_land_and_lake_michigan_is_not() {
        let map = BaseMap::within(Bounds { min: [-92.0, 36.0], max: [-85.0, 44.0] }, 0.002);
        assert_eq!([[-87.65, 41.85], [-87.4, 42.0]].map(|at| is_land(&map, at)), [true, false]);
        assert!(!map.borders.is_empty());
    }

    #[test]
    fn a_window_runs_on_past_180() {
        let map = BaseMap::within(Bounds { min: [170.0, 60.0], max: [215.0, 72.0] }, 0.05);
        let [chukotka, strait, alaska] = [[183.0, 67.0], [191.5, 64.5], [205.0, 66.0]];
        assert_eq!([chukotka, strait, alaska].map(|at| is_land(&map, at)), [true, false, true]);
    }
}
