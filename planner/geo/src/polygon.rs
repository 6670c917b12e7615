//! Polygons with holes: their measures, their repair and their union.

use std::collections::HashMap;

use geo::{InteriorPoint, LineString};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::core::solver::Solver;
use i_overlay::float::overlay::{FloatOverlay, OverlayOptions};

use super::Position;

/// A closed line whose first vertex is not repeated at its end.
pub type Ring = Vec<Position>;

/// An anticlockwise outer ring, then its clockwise holes.
pub type Polygon = Vec<Ring>;

/// A box with sides along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub min: Position,
    pub max: Position,
}

impl Bounds {
    /// The least box around `positions`, if there are any.
    pub fn of(positions: impl IntoIterator<Item = Position>) -> Option<Self> {
        positions.into_iter().map(|at| Self { min: at, max: at }).reduce(Self::join)
    }

    pub fn join(self, other: Self) -> Self {
        Self {
            min: [0, 1].map(|axis| self.min[axis].min(other.min[axis])),
            max: [0, 1].map(|axis| self.max[axis].max(other.max[axis])),
        }
    }

    pub fn size(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.max[axis] - self.min[axis])
    }

    /// The length of the longer side.
    pub fn extent(&self) -> f64 {
        self.size()[0].max(self.size()[1])
    }

    /// The corners, anticlockwise.
    pub fn ring(&self) -> Ring {
        vec![self.min, [self.max[0], self.min[1]], self.max, [self.min[0], self.max[1]]]
    }
}

pub fn vertices(polygons: &[Polygon]) -> impl Iterator<Item = Position> + Clone {
    polygons.iter().flatten().flatten().copied()
}

pub fn edges(ring: &[Position]) -> impl Iterator<Item = (Position, Position)> {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// The area within `ring`, negative if it runs clockwise.
pub fn signed_area(ring: &[Position]) -> f64 {
    let Some(&[x, y]) = ring.first() else {
        return 0.0;
    };
    edges(ring).map(|(a, b)| (a[0] - x) * (b[1] - y) - (b[0] - x) * (a[1] - y)).sum::<f64>() / 2.0
}

/// The area of valid `polygons`, without their holes.
pub fn area(polygons: &[Polygon]) -> f64 {
    polygons.iter().flatten().map(|ring| signed_area(ring)).sum()
}

pub fn rectangle(min: Position, max: Position) -> Polygon {
    vec![Bounds { min, max }.ring()]
}

/// A place within a valid `polygon`: the middle of its widest span at half its height.
pub fn inner_point(polygon: &Polygon) -> Option<Position> {
    let mut rings = polygon.iter().map(|ring| LineString::from(ring.clone()));
    geo::Polygon::new(rings.next()?, rings.collect()).interior_point().map(Into::into)
}

/// Where the line at height `y` crosses `rings`, from left to right. Each pair bounds an inside span.
pub fn crossings<'a>(rings: impl IntoIterator<Item = &'a Ring>, y: f64) -> Vec<f64> {
    let mut xs: Vec<f64> = (rings.into_iter().flat_map(|ring| edges(ring)))
        .filter(|(a, b)| (a[1] <= y) != (b[1] <= y))
        .map(|(a, b)| a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]))
        .collect();
    xs.sort_by(f64::total_cmp);
    xs
}

/// The union of `polygons` as valid polygons. Their rings may be closed, run either way, and touch
/// or cross themselves. Vertices that remain keep their coordinates exactly.
pub fn merge(polygons: &[Polygon]) -> Vec<Polygon> {
    let Some(lattice) = Lattice::over(polygons) else {
        return Vec::new();
    };
    let mut repaired = Vec::new();
    for polygon in polygons {
        let rings: Polygon = polygon.iter().map(|ring| lattice.snap_ring(ring)).collect();
        repaired.extend(overlay(&[rings], &[], OverlayRule::Subject, FillRule::EvenOdd));
    }
    if polygons.len() > 1 {
        repaired = union(&without_deep_overlap(repaired));
        repaired.iter_mut().for_each(|polygon| polygon.retain(|ring| !is_seam(ring)));
    }
    lattice.restore(repaired, polygons)
}

fn union(polygons: &[Polygon]) -> Vec<Polygon> {
    overlay(polygons, &[], OverlayRule::Subject, FillRule::NonZero)
}

/// The same ground on the lattice, by cascaded union: neighbours that overlap are merged first.
/// One union of them all would find every crossing of edges, which grow as their count squared.
fn without_deep_overlap(mut polygons: Vec<Polygon>) -> Vec<Polygon> {
    let outer = |polygon: &Polygon| Bounds::of(polygon[0].iter().copied());
    let Some(bounds) = polygons.iter().filter_map(outer).reduce(Bounds::join) else {
        return polygons;
    };
    if polygons.len() <= 4 {
        return polygons;
    }
    let axis = usize::from(bounds.size()[1] > bounds.size()[0]);
    polygons.sort_by_cached_key(|it| outer(it).map(|own| (own.min[axis] + own.max[axis]) as i64));
    let upper = polygons.split_off(polygons.len() / 2);
    let mut halves = without_deep_overlap(polygons);
    halves.append(&mut without_deep_overlap(upper));
    // Districts that only touch never fill more than their box.
    if area(&halves) > 1.25 * bounds.size()[0] * bounds.size()[1] {
        halves = union(&halves);
        halves.iter_mut().flatten().flatten().for_each(|at| *at = at.map(libm::round));
    }
    halves
}

/// The parts of valid `polygons` that lie in `window`.
pub fn clip(polygons: &[Polygon], window: Bounds) -> Vec<Polygon> {
    let window = [rectangle(window.min, window.max)];
    overlay(polygons, &window, OverlayRule::Intersect, FillRule::NonZero)
}

fn overlay(
    subject: &[Polygon],
    clip: &[Polygon],
    rule: OverlayRule,
    fill: FillRule,
) -> Vec<Polygon> {
    let options = OverlayOptions::<f64, i32>::ogc();
    FloatOverlay::with_subj_and_clip_custom(subject, clip, options, Solver::default())
        .overlay(rule, fill)
}

/// Whether `ring`, on the lattice, is a hairline hole left between neighbours by rounding.
fn is_seam(ring: &[Position]) -> bool {
    let length = Bounds::of(ring.iter().copied()).map_or(0.0, |bounds| bounds.extent());
    let width = -signed_area(ring) / length;
    width > 0.0 && width < 1e-6 * Lattice::STEPS && width < 1e-3 * length
}

/// Whole-number coordinates, on which vertices that differ only by rounding become one.
struct Lattice {
    origin: Position,
    step: f64,
}

impl Lattice {
    /// The clipper has 29 bits or more to a side, so it moves no vertex of this lattice.
    const STEPS: f64 = (1 << 27) as f64;

    fn over(polygons: &[Polygon]) -> Option<Self> {
        let bounds = Bounds::of(vertices(polygons))?;
        let step = libm::scalbn(1.0, libm::frexp(bounds.extent() / Self::STEPS).1);
        (bounds.extent() / Self::STEPS).is_normal().then_some(Self { origin: bounds.min, step })
    }

    fn snap(&self, at: Position) -> Position {
        [0, 1].map(|axis| libm::round((at[axis] - self.origin[axis]) / self.step))
    }

    fn snap_ring(&self, ring: &[Position]) -> Ring {
        ring.iter().map(|&at| self.snap(at)).collect()
    }

    fn restore(&self, mut snapped: Vec<Polygon>, originals: &[Polygon]) -> Vec<Polygon> {
        let key = |at: Position| at.map(|value| (value + 0.0).to_bits());
        let known: HashMap<_, _> = vertices(originals).map(|at| (key(self.snap(at)), at)).collect();
        for at in snapped.iter_mut().flatten().flatten() {
            let crossing = [0, 1].map(|axis| self.origin[axis] + at[axis] * self.step);
            *at = known.get(&key(*at)).copied().unwrap_or(crossing);
        }
        snapped
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_valid_ring_keeps_its_coordinates() {
        let ring = vec![[0.1, 0.3], [10.7, 0.2], [9.9, 10.1], [1.0 / 3.0, 7.7]];
        let merged = merge(&[vec![ring.clone()]]);
        assert_eq!(merged[0][0].len(), 4);
        assert!(ring.iter().all(|at| merged[0][0].contains(at)));
    }

    #[test]
    fn repairs_rings() {
        let clockwise =
            vec![[0.0, 0.0], [0.0, 2.0], [0.0, 2.0], [2.0, 2.0], [2.0, 0.0], [0.0, 0.0]];
        assert_eq!(area(&merge(&[vec![clockwise]])), 4.0);
        let bow_tie = merge(&[vec![vec![[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]]]]);
        assert_eq!((bow_tie.len(), area(&bow_tie)), (2, 2.0));
        assert!(merge(&[vec![vec![[0.0, 0.0], [1.0, 1.0], [2.0, 2.0]]], vec![vec![]]]).is_empty());
    }

    #[test]
    fn joins_neighbours_and_keeps_holes() {
        let mut holed = rectangle([0.0, 0.0], [4.0, 4.0]);
        holed.extend(rectangle([1.0, 1.0], [2.0, 2.0]));
        let merged =
            merge(&[holed, rectangle([4.0, 0.0], [6.0, 4.0]), rectangle([5.0, 0.0], [7.0, 4.0])]);
        assert_eq!((merged.len(), merged[0].len(), area(&merged)), (1, 2, 27.0));
    }

    #[test]
    fn the_cascade_covers_what_one_union_would() {
        let diamond = |index: u32| {
            let [x, y] = [index * 7919 % 101, index * index % 89].map(f64::from);
            vec![vec![[x - 20.0, y], [x, y - 13.0], [x + 20.0, y], [x, y + 13.0]]]
        };
        let all: Vec<Polygon> = (0..300).map(diamond).collect();
        assert!((area(&merge(&all)) / area(&union(&all)) - 1.0).abs() < 1e-6);
    }

    #[test]
    fn closes_the_hairline_between_rounded_neighbours() {
        let right = vec![vec![[1.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 1.0], [1.0000005, 0.5]]];
        let merged = merge(&[rectangle([0.0, 0.0], [1.0, 1.0]), right]);
        assert!((area(&merged) - 2.0).abs() < 1e-6);
        assert!(merged.iter().all(|polygon| polygon.len() == 1));
    }
}
