//! What a distance limit needs beside the clusters: sites where nobody lives, and the outermost
//! places.

use std::collections::{BTreeMap, BTreeSet};

use catchment_geo::Position;

use crate::discrete::aggregation::Place;

/// The distance between the rows of a hexagonal lattice, over its spacing.
const ROW: f64 = 0.866;
const RINGS: i64 = 2;
/// Multiples of this step fill a square evenly: it is 1/ρ and 1/ρ², for the plastic number ρ.
const SHIFT: [f64; 2] = [0.754_877_666, 0.569_840_291];
const NEIGHBOURS: [[i64; 2]; 8] =
    [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];

/// The points of a hexagonal lattice within about two spacings of any of `centres`. Each `round` has
/// another origin.
pub(super) fn around(
    centres: impl Iterator<Item = Position>,
    spacing: f64,
    round: u32,
) -> impl Iterator<Item = Position> {
    let [east, north] = SHIFT.map(|step| (step * f64::from(round)).fract());
    let nearest = |[x, y]: Position| {
        [y / spacing / ROW - north, x / spacing - east].map(|it| it.round() as i64)
    };
    let occupied: BTreeSet<[i64; 2]> = centres.map(nearest).collect();
    let mut points = BTreeSet::new();
    for [row, column] in occupied {
        for up in -RINGS..=RINGS {
            let near = (-RINGS..=RINGS).map(|right| [row, column, up, right]);
            points.extend(near.map(|[a, b, c, d]| [a.saturating_add(c), b.saturating_add(d)]));
        }
    }
    points.into_iter().map(move |[row, column]| {
        [column as f64 + east + 0.5 * (row & 1) as f64, (row as f64 + north) * ROW]
            .map(|it| it * spacing)
    })
}

/// In each cell of a grid, the place that lies farthest towards each empty cell beside it.
pub(super) fn outermost(places: &[Place], side: f64) -> Vec<Position> {
    let mut cells: BTreeMap<[i64; 2], [&Place; 8]> = BTreeMap::new();
    for place in places {
        let cell = place.at.map(|part| (part / side).floor() as i64);
        for (held, [x, y]) in cells.entry(cell).or_insert([place; 8]).iter_mut().zip(NEIGHBOURS) {
            if (place.at[0] - held.at[0]) * x as f64 + (place.at[1] - held.at[1]) * y as f64 > 0.0 {
                *held = place;
            }
        }
    }
    let mut kept = BTreeMap::new();
    for (cell, farthest) in &cells {
        for (place, step) in farthest.iter().zip(NEIGHBOURS) {
            if !cells.contains_key(&[0, 1].map(|axis| cell[axis].saturating_add(step[axis]))) {
                kept.insert(place.rank, place.at);
            }
        }
    }
    kept.into_values().collect()
}
