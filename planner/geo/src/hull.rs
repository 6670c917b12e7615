//! The region of a problem that gives none: the convex hull of its places, padded.

use geo::Coord;
use geo::convex_hull::graham_hull;

use super::Position;
use super::polygon::{Bounds, Ring, edges};

/// The padding, as a share of the longer side of the places' bounding box.
const PADDING: f64 = 0.02;

/// Eight directions, anticlockwise, of nearly unit length.
const COMPASS: [Position; 8] = [
    [1.0, 0.0],
    [0.75, 0.75],
    [0.0, 1.0],
    [-0.75, 0.75],
    [-1.0, 0.0],
    [-0.75, -0.75],
    [0.0, -1.0],
    [0.75, -0.75],
];

/// An anticlockwise convex ring with every place strictly inside, also for one place or a line.
pub fn padded(places: impl Iterator<Item = Position>) -> Ring {
    let hull = streamed(places);
    let Some(bounds) = Bounds::of(hull.iter().copied()) else {
        return hull;
    };
    let magnitude =
        bounds.min.iter().chain(&bounds.max).fold(0.0, |most, value| value.abs().max(most));
    let padding = if bounds.extent() > 0.0 { PADDING * bounds.extent() } else { 1.0 };
    // Far from the origin, a smaller padding would be lost in rounding.
    let padding = padding.max(1e-9 * magnitude).max(1e-30);
    let around =
        |at: &Position| COMPASS.map(|to| [at[0] + padding * to[0], at[1] + padding * to[1]]);
    convex(hull.iter().flat_map(around).collect())
}

/// The hull, without holding or sorting all of the places: most fall within the hull so far.
fn streamed(places: impl Iterator<Item = Position>) -> Ring {
    let (mut kept, mut inner, mut batch) = (Vec::new(), Ring::new(), 256);
    for at in places {
        if inner.len() < 3 || edges(&inner).any(|(a, b)| turn(a, b, at) <= 0.0) {
            kept.push(at);
        }
        if kept.len() >= batch {
            kept = convex(kept);
            inner = kept.iter().copied().step_by(kept.len().div_ceil(12)).collect();
            batch = 2 * kept.len() + 256;
        }
    }
    convex(kept)
}

/// Anticlockwise from the least place. Its predicates are exact, and so the same on every machine.
fn convex(places: Vec<Position>) -> Ring {
    let mut places: Vec<Coord> = places.iter().map(|at| at.map(|it| it + 0.0).into()).collect();
    let mut hull: Ring = graham_hull(&mut places, false).coords().map(|&at| at.into()).collect();
    hull.dedup();
    hull.truncate(hull.len().saturating_sub(1).max(1));
    let by_place = |a: &Position, b: &Position| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1]));
    let least = (0..hull.len()).min_by(|&a, &b| by_place(&hull[a], &hull[b]));
    hull.rotate_left(least.unwrap_or(0));
    hull
}

fn turn(a: Position, b: Position, c: Position) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scattered() -> Vec<Position> {
        (0..5000_u32).map(|i| [f64::from(i * 7919 % 1009), f64::from(i * i % 997)]).collect()
    }

    #[test]
    fn streaming_changes_nothing() {
        assert_eq!(streamed(scattered().into_iter()), convex(scattered()));
    }

    #[test]
    fn every_place_is_strictly_inside() {
        let line = (0..600).map(|i| [f64::from(i), f64::from(2 * i)]).collect();
        let close = vec![[7e6, 0.0], [7e6 + 1e-9, 0.0]];
        for places in [scattered(), line, close, vec![[5.0, 5.0]; 300]] {
            let ring = padded(places.iter().copied());
            assert!(ring.len() >= 8);
            assert!(places.iter().all(|&at| edges(&ring).all(|(a, b)| turn(a, b, at) > 0.0)));
        }
    }
}
