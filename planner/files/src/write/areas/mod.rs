//! Influence areas as polygons.
//!
//! All that is known of the partition is who serves a place, so every rule and metric is handled
//! alike. `trace` finds the borders, `borders` joins and smooths each once for both of its sides,
//! and `clip` cuts the result to the region. They work on a lattice of whole numbers, so that
//! neighbours share their vertices exactly.

mod borders;
mod clip;
mod line;
mod trace;

use catchment_geo::Position;
use catchment_geo::polygon::{Bounds, Polygon, vertices};
use catchment_study::answer::Answer;
use catchment_study::run::Run;

/// A border strays by about this share of the side of the smaller of its two areas.
const TOLERANCE: f64 = 1e-3;
/// Beyond this many terminals, the tolerance grows with the root of their number, up to eightfold.
const MANY: f64 = 500.0;

/// A point of the lattice.
type Spot = [i32; 2];

pub(super) struct Areas {
    /// The parts of each terminal's area. One that serves no part of the region has none.
    pub polygons: Vec<Vec<Polygon>>,
    /// The pairs of terminals whose areas meet, in the region or beyond it.
    pub neighbours: Vec<[u32; 2]>,
}

/// A terminal's place, and the side of a square as large as its area.
#[derive(Clone, Copy)]
struct Seat {
    at: Position,
    side: f64,
}

/// The areas in the plane, and in longitude and latitude if the user's coordinates are those.
pub(super) fn drawn_and_given(run: &Run, answer: &Answer) -> (Areas, Option<Areas>) {
    let (prepared, solver) = (run.prepared(), run.solver());
    let serving = |at| solver.serving(at).unwrap_or(0);
    let least_area = 1e-4 * answer.area / answer.terminals.len() as f64;
    let sides = answer.terminals.iter().map(|row| row.service.area.max(least_area).sqrt());
    let seats =
        solver.terminals().zip(sides).map(|(terminal, side)| Seat { at: terminal.at, side });
    let seats: Vec<Seat> = seats.collect();
    let drawn = divide(&[prepared.plane.region_rings()], &seats, &serving);
    let given = prepared.plane.sphere_radius().map(|radius| {
        let in_degrees = |seat: &Seat| Seat {
            at: prepared.plane.inverse(seat.at),
            side: (seat.side / radius).to_degrees(),
        };
        let seats: Vec<Seat> = seats.iter().map(in_degrees).collect();
        let region = prepared.plane.region_polygons(&prepared.problem);
        divide(&region, &seats, &|at| serving(prepared.plane.forward(at)))
    });
    (drawn, given)
}

/// Divides `region` among `seats`. `serving` gives the index of the seat that serves a place.
fn divide(region: &[Polygon], seats: &[Seat], serving: &(dyn Fn(Position) -> u32 + Sync)) -> Areas {
    let Some(bounds) = Bounds::of(vertices(region)) else {
        return Areas { polygons: vec![Vec::new(); seats.len()], neighbours: Vec::new() };
    };
    let lattice = Lattice::over(bounds);
    let tolerance = TOLERANCE * (seats.len() as f64 / MANY).sqrt().clamp(1.0, 8.0);
    let survey = trace::Survey {
        serving: &|spot| serving(lattice.position(spot)),
        sides: seats.iter().map(|seat| seat.side * lattice.scale).collect(),
        tolerance,
    };
    let spots = seats.iter().map(|seat| lattice.spot(seat.at));
    let pieces = survey.trace([lattice.spot(bounds.min), lattice.spot(bounds.max)], spots);
    let borders = borders::join(pieces, &survey);
    let outline =
        region.iter().flatten().map(|ring| ring.iter().map(|&at| lattice.spot(at)).collect());
    let shapes = clip::to_outline(&borders::rings(&borders, seats.len()), outline.collect());
    let place = |ring: Vec<Spot>| ring.into_iter().map(|spot| lattice.position(spot)).collect();
    let place_all = |parts: Vec<Vec<Vec<Spot>>>| {
        parts.into_iter().map(|part| part.into_iter().map(place).collect()).collect()
    };
    let pairs = borders.iter().map(|border| border.between);
    Areas {
        polygons: shapes.into_iter().map(place_all).collect(),
        neighbours: pairs.filter(|pair| !pair.contains(&trace::NOBODY)).collect(),
    }
}

/// Its step is a power of ten, so that vertices have short decimals and 180° stays 180°.
struct Lattice {
    /// Steps in one unit.
    scale: f64,
    /// In steps.
    origin: Position,
}

impl Lattice {
    /// The clipper's products fit if coordinates stay below 2³⁰; these stay near 2²⁸.
    const MOST_STEPS: f64 = (1 << 29) as f64;

    fn over(bounds: Bounds) -> Self {
        // Far from the origin, floats are coarser than the extent alone would allow.
        let farthest = bounds.min.into_iter().chain(bounds.max).map(f64::abs).fold(0.0, f64::max);
        let finest = (Self::MOST_STEPS / bounds.extent()).min(1e15 / farthest);
        let scale = libm::exp10(libm::log10(finest).floor());
        let middle = |axis: usize| ((bounds.min[axis] + bounds.max[axis]) / 2.0 * scale).round();
        Self { scale, origin: [0, 1].map(middle) }
    }

    fn spot(&self, at: Position) -> Spot {
        [0, 1].map(|axis| ((at[axis] * self.scale).round() - self.origin[axis]) as i32)
    }

    fn position(&self, spot: Spot) -> Position {
        [0, 1].map(|axis| (f64::from(spot[axis]) + self.origin[axis]) / self.scale)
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
            let seats: Vec<Seat> = sites.iter().map(|&(at, _)| Seat { at, side }).collect();
            let areas = divide(&region, &seats, &|at| serving(&sites, score, at)).polygons;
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
        let seats = [Seat { at: sites[0].0, side: 100.0 }, Seat { at: sites[1].0, side: 0.5 }];
        let score: Score = |[x, y], radius| libm::hypot(x, y) / radius;
        let areas = divide(&region, &seats, &|at| serving(&sites, score, at)).polygons;
        // The circle of Apollonius has a radius of 0.3.
        assert!((area(&areas[1]) / (0.09 * std::f64::consts::PI) - 1.0).abs() < 0.01);
        assert_eq!((areas[0].len(), areas[0][0].len()), (1, 2));
    }

    #[test]
    fn a_straight_border_is_one_edge() {
        let region = [vec![Bounds { min: [0.0; 2], max: [10.0; 2] }.ring()]];
        let sites = [([3.0, 4.0], 0.0), ([7.0, 6.1], 0.0)];
        let seats = sites.map(|(at, _)| Seat { at, side: 7.0 });
        let areas =
            divide(&region, &seats, &|at| serving(&sites, |[x, y], _| libm::hypot(x, y), at));
        assert_eq!([0, 1].map(|index| areas.polygons[index][0][0].len()), [4, 4]);
    }
}
