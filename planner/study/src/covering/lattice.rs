//! Starts on a hexagonal lattice, which covers a plane with the fewest disks (Kershner, 1939).

use catchment_geo::Position;
use catchment_geo::polygon::{Ring, crossings, edges};
use catchment_select::Random;

use super::region::{Ground, dot, minus};
use super::tuning::STRETCH;

/// The area of the hexagon in a circle of radius 1.
pub(crate) const HEXAGON: f64 = 2.598;
/// The distance between rows, over the spacing within one.
const ROW: f64 = 0.866_025_4;
/// The spacings that are tried for a number of points.
const FITS: usize = 8;

/// About `count` points of a random lattice where terminals may stand. Its rows run along an edge of
/// the region, and most often a long one.
pub(super) fn fitted(ground: Ground<'_>, count: usize, random: &mut Random) -> Vec<Position> {
    let sides = ground.region.rings.iter().flat_map(|ring| edges(ring)).map(|(a, b)| minus(b, a));
    let raced = sides.map(|side| (dot(side, side) * random.fraction(), side));
    let side = raced.max_by(|a, b| a.0.total_cmp(&b.0)).map_or([1.0, 0.0], |it| it.1);
    let [cosine, sine] = side.map(|part| part / dot(side, side).sqrt());
    let turn = |at: &Position| [dot(*at, [cosine, sine]), dot(*at, [-sine, cosine])];
    let turn_back = |at: Position| [dot(at, [cosine, -sine]), dot(at, [sine, cosine])];
    let rings: Vec<Ring> =
        ground.region.rings.iter().map(|it| it.iter().map(turn).collect()).collect();
    let row = ROW * (1.0 + STRETCH * (2.0 * random.fraction() - 1.0));
    let (shift, mut best) = ([random.fraction(), random.fraction()], Vec::new());
    let mut spacing = (ground.region.area() / (row * count.max(1) as f64)).sqrt();
    for _ in 0..FITS {
        let inside = points_inside(&rings, [spacing, row * spacing], shift).map(turn_back);
        let points: Vec<_> = inside.filter(|&at| ground.may_stand(at)).collect();
        spacing *= (points.len() as f64 / count.max(1) as f64).clamp(0.5, 2.0).sqrt().sqrt();
        if points.len().abs_diff(count) < best.len().abs_diff(count) {
            best = points;
        }
    }
    best
}

/// Those of a lattice with horizontal rows, whose origin is shifted by shares of its steps.
fn points_inside(
    rings: &[Ring],
    [spacing, height]: [f64; 2],
    shift: [f64; 2],
) -> impl Iterator<Item = Position> {
    let between = |[low, high]: [f64; 2], step: f64, shift: f64| {
        let [first, end] = [low, high].map(|at| (at / step - shift).ceil() as i64);
        (first..end).map(move |index| (index, (index as f64 + shift) * step))
    };
    let heights = rings.iter().flatten().map(|at| at[1]);
    let span = heights.fold([f64::MAX, f64::MIN], |[low, high], y| [low.min(y), high.max(y)]);
    between(span, height, shift[1]).flat_map(move |(row, y)| {
        let (ends, shift) = (crossings(rings, y), shift[0] + 0.5 * (row & 1) as f64);
        let spans = ends.as_chunks::<2>().0.to_vec();
        spans.into_iter().flat_map(move |it| between(it, spacing, shift)).map(move |(_, x)| [x, y])
    })
}
