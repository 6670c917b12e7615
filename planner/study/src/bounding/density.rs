//! A density's formula over a square of the prover's plane.

use catchment_geo::Position;
use catchment_geo::polygon::Bounds;
use catchment_select::anywhere::Density;

use crate::distances::StraightMetric;
use crate::prepared::Field;
use crate::problem::{Interval, Plane};

/// The core takes a density above this for 0.
const GREATEST: f64 = 1e100;

pub(super) struct FormulaDensity {
    pub field: Field,
    pub metric: StraightMetric,
}

impl Density for FormulaDensity {
    fn range(&self, [x, y]: Position, half: f64, depot_distance: [f64; 2]) -> [f64; 2] {
        let Field { formula, constant, plane } = &self.field;
        let Interval { low, high } = constant.map(Interval::point).unwrap_or_else(|| {
            let corners = [[-half, -half], [-half, half], [half, -half], [half, half]];
            let corners = corners.map(|[dx, dy]| self.metric.turn_back([x + dx, y + dy]));
            let [x, y] = Bounds::of(corners)
                .map_or([Interval::point(f64::NAN); 2], |it| coordinates(plane, it));
            formula.range(x, y, Interval::around(depot_distance))
        });
        if high <= GREATEST { [low, high] } else { [0.0, f64::INFINITY] }
    }
}

/// Ranges that hold the user's coordinates of every place within `bounds` in the plane.
fn coordinates(plane: &Plane, Bounds { min, max }: Bounds) -> [Interval; 2] {
    let Some(radius) = plane.sphere_radius() else {
        return [0, 1].map(|axis| Interval::around([min[axis], max[axis]]));
    };
    let centre = [0, 1].map(|axis| (min[axis] + max[axis]) / 2.0);
    let reach = libm::hypot(max[0] - centre[0], max[1] - centre[1]) / radius;
    // The map shortens no length by more than the cosine of half the angle from its origin.
    let sine = (libm::hypot(centre[0], centre[1]) / radius + reach) / 2.0;
    let degrees = (reach / (1.0 - sine * sine).max(0.0).sqrt()).to_degrees() + 1e-9;
    let [lon, lat] = plane.inverse(centre);
    let across = degrees / libm::cos((lat.abs() + degrees).min(90.0).to_radians());
    let lon =
        if lon.abs() + across < 180.0 { [lon - across, lon + across] } else { [-180.0, 180.0] };
    [lon, [(lat - degrees).max(-90.0), (lat + degrees).min(90.0)]].map(Interval::around)
}

#[cfg(test)]
mod tests {
    use catchment_geo::polygon::rectangle;

    use super::*;
    use crate::problem::{self, Coordinates, Demand, Problem};

    #[test]
    fn a_square_of_the_map_lies_within_its_longitudes_and_latitudes() {
        let problem = Problem {
            coordinates: Coordinates::Geographic { unit: Default::default() },
            region: Some(vec![rectangle([150.0, 40.0], [179.0, 80.0])]),
            demand: Demand::Density(problem::Field::Number(1.0)),
            ..Problem::default()
        };
        let plane = Plane::new(&problem).unwrap();
        for (square, side) in (0..400).zip([3.0, 100.0, 2500.0].into_iter().cycle()) {
            let min = [square % 20, square / 20].map(|at| f64::from(at) * 800.0 - 8000.0);
            let ranges = coordinates(&plane, Bounds { min, max: min.map(|at| at + side) });
            for place in 0..25 {
                let step = [place % 5, place / 5].map(|at| f64::from(at) * side / 4.0);
                let at = plane.inverse([min[0] + step[0], min[1] + step[1]]);
                let holds =
                    |axis: usize| (ranges[axis].low..=ranges[axis].high).contains(&at[axis]);
                assert!(holds(0) && holds(1), "{at:?} is not in {ranges:?}");
            }
        }
    }
}
