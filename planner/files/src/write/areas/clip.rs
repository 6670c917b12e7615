//! Cuts each area to the region's outline.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{IntOverlayOptions, Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::core::solver::Solver;
use i_overlay::i_float::int::point::IntPoint;

use super::lattice::LatticePoint;

type Rings = Vec<Vec<LatticePoint>>;
/// The least corner and the greatest.
type Window = [LatticePoint; 2];

/// An area that is still to be cut.
struct Job<'j> {
    rings: &'j Rings,
    window: Window,
    parts: &'j mut Vec<Rings>,
}

/// The valid polygons that each of `areas` has within `outline`.
pub(super) fn to_outline(areas: &[Rings], outline: Rings) -> Vec<Vec<Rings>> {
    let mut parts = vec![Vec::new(); areas.len()];
    let jobs = areas.iter().zip(&mut parts).filter(|(rings, _)| !rings.is_empty());
    let jobs = jobs.map(|(rings, parts)| Job {
        rings,
        window: around(rings.iter().flatten().copied()),
        parts,
    });
    cut(&mut jobs.collect::<Vec<_>>(), &outline);
    parts
}

/// Halves the areas and thins the outline in step, so that no area meets the whole of a long coast.
fn cut(jobs: &mut [Job<'_>], outline: &Rings) {
    let window = around(jobs.iter().flat_map(|job| job.window));
    let near: Rings = outline.iter().filter_map(|ring| thinned(ring, window)).collect();
    match jobs {
        [] => {}
        [job] => *job.parts = intersect(job.rings, &near),
        _ => {
            let axis = usize::from(window[1][1] - window[0][1] > window[1][0] - window[0][0]);
            jobs.sort_by_key(|job| job.window[0][axis] + job.window[1][axis]);
            let (low, high) = jobs.split_at_mut(jobs.len() / 2);
            rayon::join(|| cut(low, &near), || cut(high, &near));
        }
    }
}

fn around(points: impl Iterator<Item = LatticePoint>) -> Window {
    points.fold([[i32::MAX; 2], [i32::MIN; 2]], |[least, greatest], point| {
        [
            [0, 1].map(|axis| least[axis].min(point[axis])),
            [0, 1].map(|axis| greatest[axis].max(point[axis])),
        ]
    })
}

/// `ring` with a short cut wherever it stays beyond one side of `window`. Edges that reach the
/// window are untouched, so neighbours find the same crossing on them.
fn thinned(ring: &[LatticePoint], window: Window) -> Option<Vec<LatticePoint>> {
    let mut ring = ring.to_vec();
    for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let (limit, count) = (window[end][axis], ring.len());
        let beyond = |index: usize| {
            let along = ring[index % count][axis];
            if end == 0 { along < limit } else { along > limit }
        };
        let needed =
            |&index: &usize| !(beyond(index + count - 1) && beyond(index) && beyond(index + 1));
        ring = (0..count).filter(needed).map(|index| ring[index]).collect();
    }
    (ring.len() >= 3).then_some(ring)
}

fn intersect(area: &Rings, outline: &Rings) -> Vec<Rings> {
    // Vertices on a straight stretch are kept, since a neighbour may have a corner there.
    let options = IntOverlayOptions { ogc: true, ..IntOverlayOptions::keep_all_points() };
    let mut overlay = Overlay::<i32>::new_custom(64, options, Solver::default());
    for (rings, role) in [(area, ShapeType::Subject), (outline, ShapeType::Clip)] {
        for ring in rings {
            overlay.add_path_iter(ring.iter().map(|&[x, y]| IntPoint::new(x, y)), role);
        }
    }
    let points = |ring: Vec<IntPoint<i32>>| ring.into_iter().map(|at| [at.x, at.y]).collect();
    let shapes = overlay.overlay(OverlayRule::Intersect, FillRule::Positive);
    shapes.into_iter().map(|shape| shape.into_iter().map(points).collect()).collect()
}
