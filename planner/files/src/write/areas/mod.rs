//! Influence areas as polygons.
//!
//! All that is known of the partition is who serves a place, so every rule and metric is handled
//! alike. `trace` finds the borders, `borders` joins and smooths each once for both of its sides,
//! and `clip` cuts the result to the region. They work on a lattice of whole numbers, so that
//! neighbours share their vertices exactly.

mod borders;
mod clip;
mod lattice;
mod line;
mod trace;

use catchment_geo::Position;
use catchment_geo::polygon::{Bounds, Polygon, vertices};
use catchment_study::evaluation::Evaluation;

use lattice::{Lattice, LatticePoint};

/// A border strays by about this share of the side of the smaller of its two areas.
const TOLERANCE: f64 = 1e-3;
/// Beyond this many terminals, the tolerance grows with the root of their number, up to eightfold.
const MANY: f64 = 500.0;

pub(super) struct Areas {
    /// The parts of each terminal's area. One that serves no part of the region has none.
    pub polygons: Vec<Vec<Polygon>>,
    /// The pairs of terminals whose areas meet, in the region or beyond it.
    pub neighbours: Vec<[u32; 2]>,
}

/// A terminal's place, and the side of a square as large as its area.
#[derive(Clone, Copy)]
struct Generator {
    at: Position,
    side: f64,
}

/// The areas in the user's coordinates.
pub(super) fn given(design: &Evaluation<'_>) -> Areas {
    let (problem, plane) = (&design.prepared.problem, &design.prepared.plane);
    let Some(radius) = plane.sphere_radius() else {
        return of(design, &[plane.region_rings()], 1.0, |at| at, |at| at);
    };
    let (region, degrees) = (plane.region_polygons(problem), radius.recip().to_degrees());
    of(design, &region, degrees, |at| plane.inverse(at), |at| plane.forward(at))
}

/// The areas within `region`, on a map where a unit of the plane has a length of about `scale`.
/// Where distances are not straight, no terminal has an area.
pub(super) fn of(
    design: &Evaluation<'_>,
    region: &[Polygon],
    scale: f64,
    from_plane: impl Fn(Position) -> Position,
    to_plane: impl Fn(Position) -> Position + Sync,
) -> Areas {
    let count = design.terminals.len();
    let Some(tessellation) = design.tessellation() else {
        return Areas { polygons: vec![Vec::new(); count], neighbours: Vec::new() };
    };
    let least_area = 1e-4 * design.area.unwrap_or(0.0) / count as f64;
    let generators = design.terminals.iter().map(|terminal| {
        let side = scale * terminal.service.area.unwrap_or(0.0).max(least_area).sqrt();
        Generator { at: from_plane(terminal.at), side }
    });
    divide(region, &generators.collect::<Vec<_>>(), &|at| tessellation.serving(to_plane(at)))
}

/// Divides `region` among `generators`. `serving` gives the index of the generator that serves a place.
fn divide(
    region: &[Polygon],
    generators: &[Generator],
    serving: &(dyn Fn(Position) -> u32 + Sync),
) -> Areas {
    let Some(bounds) = Bounds::of(vertices(region)) else {
        return Areas { polygons: vec![Vec::new(); generators.len()], neighbours: Vec::new() };
    };
    let lattice = Lattice::over(bounds);
    let tolerance = TOLERANCE * (generators.len() as f64 / MANY).sqrt().clamp(1.0, 8.0);
    let tracer = trace::Tracer {
        serving: &|point| serving(lattice.position(point)),
        sides: generators.iter().map(|generator| generator.side * lattice.scale).collect(),
        tolerance,
    };
    let points = generators.iter().map(|generator| lattice.point(generator.at));
    let pieces = tracer.trace([lattice.point(bounds.min), lattice.point(bounds.max)], points);
    let borders = borders::join(pieces, &tracer);
    let outline =
        region.iter().flatten().map(|ring| ring.iter().map(|&at| lattice.point(at)).collect());
    let shapes = clip::to_outline(&borders::rings(&borders, generators.len()), outline.collect());
    let place =
        |ring: Vec<LatticePoint>| ring.into_iter().map(|point| lattice.position(point)).collect();
    let place_all = |parts: Vec<Vec<Vec<LatticePoint>>>| {
        parts.into_iter().map(|part| part.into_iter().map(place).collect()).collect()
    };
    let pairs = borders.iter().map(|border| border.between);
    Areas {
        polygons: shapes.into_iter().map(place_all).collect(),
        neighbours: pairs.filter(|pair| !pair.contains(&trace::NOBODY)).collect(),
    }
}

#[cfg(test)]
mod tests {
    use catchment_geo::polygon::{crossings, signed_area};

    use super::*;

    type Score = fn(Position, f64) -> f64;

    fn area(parts: &[Polygon]) -> f64 {
        parts.iter().flatten().map(|ring| signed_area(ring)).sum()
    }

    fn holds(parts: &[Polygon], [x, y]: Position) -> bool {
        crossings(parts.iter().flatten(), y).iter().filter(|&&crossing| crossing < x).count() % 2
            == 1
    }

    /// Points that fill a square of side 10 evenly, each with a third number from 0 to 1.
    fn scattered(count: u32, start: f64) -> Vec<(Position, f64)> {
        let part = |index: u32, step: f64| (start + f64::from(index) * step).fract();
        let one = |index| {
            (
                [0.819_172_5, 0.671_043_6].map(|step| 10.0 * part(index, step)),
                part(index, 0.549_700_5),
            )
        };
        (0..count).map(one).collect()
    }

    fn serving(sites: &[(Position, f64)], score: Score, at: Position) -> u32 {
        let scores = sites.iter().map(|&([x, y], weight)| score([at[0] - x, at[1] - y], weight));
        (0..).zip(scores).min_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0
    }

    #[test]
    fn areas_fill_the_region_and_agree_with_the_rule() {
        let outer = vec![[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [5.0, 6.0], [0.0, 10.0]];
        let region = [vec![outer, vec![[2.0, 2.0], [2.0, 4.0], [4.0, 4.0], [4.0, 2.0]]]];
        let scores: [Score; 4] = [
            |[x, y], _| libm::hypot(x, y),
            |[x, y], weight| libm::hypot(x, y) + weight,
            |[x, y], weight| libm::hypot(x, y) / (0.2 + weight),
            |[x, y], weight| x.abs() + y.abs() + weight,
        ];
        for (case, (score, count)) in scores
            .into_iter()
            .flat_map(|score| [1, 2, 7, 40].map(|count| (score, count)))
            .enumerate()
        {
            let sites = scattered(count, 0.137 * case as f64);
            let side = (76.0 / f64::from(count)).sqrt();
            let generators: Vec<Generator> =
                sites.iter().map(|&(at, _)| Generator { at, side }).collect();
            let areas = divide(&region, &generators, &|at| serving(&sites, score, at)).polygons;
            let total: f64 = areas.iter().map(|parts| area(parts)).sum();
            assert!((total - 76.0).abs() < 1e-4, "case {case}: {total}");
            let mut strays = 0;
            for (at, _) in scattered(1000, 0.4142).into_iter().filter(|&(at, _)| holds(&region, at))
            {
                let owners: Vec<u32> =
                    (0..count).filter(|&index| holds(&areas[index as usize], at)).collect();
                assert_eq!(owners.len(), 1, "case {case}: {at:?}");
                strays += u32::from(owners[0] != serving(&sites, score, at));
            }
            assert!(strays <= 4, "case {case}: {strays} places are in the wrong area");
        }
    }

    #[test]
    fn an_area_within_another_is_a_round_hole() {
        let region = [vec![Bounds { min: [-50.0; 2], max: [50.0; 2] }.ring()]];
        let sites = [([0.0, 0.0], 3.0), ([0.8, 0.0], 1.0)];
        let generators =
            [Generator { at: sites[0].0, side: 100.0 }, Generator { at: sites[1].0, side: 0.5 }];
        let score: Score = |[x, y], radius| libm::hypot(x, y) / radius;
        let areas = divide(&region, &generators, &|at| serving(&sites, score, at)).polygons;
        // The circle of Apollonius has a radius of 0.3.
        assert!((area(&areas[1]) / (0.09 * std::f64::consts::PI) - 1.0).abs() < 0.01);
        assert_eq!((areas[0].len(), areas[0][0].len()), (1, 2));
    }

    #[test]
    fn a_straight_border_is_one_edge() {
        let region = [vec![Bounds { min: [0.0; 2], max: [10.0; 2] }.ring()]];
        let sites = [([3.0, 4.0], 0.0), ([7.0, 6.1], 0.0)];
        let generators = sites.map(|(at, _)| Generator { at, side: 7.0 });
        let areas =
            divide(&region, &generators, &|at| serving(&sites, |[x, y], _| libm::hypot(x, y), at));
        assert_eq!([0, 1].map(|index| areas.polygons[index][0][0].len()), [4, 4]);
    }
}
