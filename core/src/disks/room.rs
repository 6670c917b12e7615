//! Moves a disk clear of the boundary, or finds the largest radius that fits.

use crate::geometry::{NearestEdge, Point, Side, Vector};
use crate::model::Model;

/// The direction from a boundary to a centre inside it.
pub(super) fn way_in(centre: Point, nearest_edge: &NearestEdge) -> Vector {
    if nearest_edge.distance_units < 16 {
        nearest_edge.inward
    } else {
        centre.minus(nearest_edge.foot)
    }
}

/// Where a disk goes when it is pushed off the edges, and its clearance there. In a strait that is
/// less than the radius, and the centre lies near the middle.
#[inline(never)]
pub(super) fn find(model: &Model<'_>, start: Point, radius: i64) -> (Point, i64) {
    let norm = model.frame.norm;
    // Looking a little further than the radius spares the next steps a search.
    let horizon = radius + radius / 2;
    let (mut centre, mut best) = (start, (start, -1));
    let mut last: Option<(Vector, i64)> = None;
    for _ in 0..5 {
        let Some(nearest_edge) = model.region.nearest_edge(centre, horizon, norm) else {
            return (centre, horizon);
        };
        let clearance = nearest_edge.distance_units;
        if clearance >= radius {
            return (centre, clearance);
        }
        if clearance > best.1 {
            best = (centre, clearance);
        }
        let way = way_in(centre, &nearest_edge);
        let mut wanted = radius + 4 - clearance;
        if let Some((last_way, last_clearance)) = last {
            let facing =
                way.resized(1 << 10, norm).dot(last_way.resized(1 << 10, norm)) < -(1 << 17);
            if facing {
                wanted = wanted.min((last_clearance - clearance) / 2);
            }
        }
        // A move within the clearance cannot leave the region; a longer one is checked.
        let leap = |length: i64| centre.moved(stride(way, &nearest_edge, length, model));
        let lands = |length: i64| model.region.side(leap(length)) == Side::Inside;
        let mut lengths = [wanted, wanted / 8, wanted / 64].into_iter();
        let Some(length) = lengths.find(|&length| length < clearance / 2 || lands(length)) else {
            break;
        };
        if length <= radius / 1024 && last.is_some() {
            break;
        }
        (centre, last) = (leap(length), Some((way, clearance + length)));
    }
    best
}

/// The move along `way` that adds `length` to the clearance from a boundary, in either norm.
fn stride(way: Vector, nearest_edge: &NearestEdge, length: i64, model: &Model<'_>) -> Vector {
    match nearest_edge.distance_units {
        ..16 => way.resized(length, model.frame.norm),
        distance => way.scaled(length, distance),
    }
}
