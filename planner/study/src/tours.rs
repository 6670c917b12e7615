//! The linear form of the estimate for tours, which the disks, the refinement and the site search take.

use catchment_geo::polygon::{Bounds, signed_area};

use crate::problem::{Demand, Field, Plane, Problem};

/// The mean distance from the centre of a hexagon of unit area.
const MEAN_DISTANCE: f64 = 0.377;

/// What a unit of demand and of distance costs at a typical stop, if there are vehicles.
pub(crate) fn outbound_rate(problem: &Problem, plane: &Plane) -> Option<f64> {
    let (vehicle, drop) = (problem.vehicle()?, problem.vehicles?.drop);
    let area = plane.region_rings().iter().map(|ring| signed_area(ring)).sum::<f64>().abs();
    let (demand, sizes): (f64, Vec<f64>) = match &problem.demand {
        Demand::Points(points) => {
            let positive = points.weights.iter().copied().filter(|&it| it > 0.0);
            let sample = positive.clone().step_by(points.weights.len() / 1000 + 1);
            (
                positive.sum(),
                drop.filter(|_| points.spread).map_or_else(|| sample.collect(), |it| vec![it]),
            )
        }
        Demand::Density(Field::Number(density)) => (density * area, vec![drop?]),
        Demand::Density(Field::Formula(_)) => (f64::INFINITY, vec![drop?]),
    };
    let mean_size = sizes.iter().sum::<f64>() / sizes.len() as f64;
    let (least, most) = problem.design.counts();
    let (mut count, mut rate) = (f64::from(least.max(problem.kept_count())), 1.0);
    // The number of terminals and the rate depend on each other, though only a little.
    for _ in 0..3 {
        let (distance, density) = match &problem.travel.matrix {
            Some(matrix) => {
                let values = matrix.rows.iter().filter_map(|row| row.values.first());
                (values.sum::<f64>() / matrix.rows.len() as f64 / count.sqrt(), f64::INFINITY)
            }
            None => (
                problem.cost.circuity * MEAN_DISTANCE * (area / count).sqrt(),
                demand / mean_size / area,
            ),
        };
        let distance =
            Some(distance.min(vehicle.reach() / 2.0)).filter(|it| it.is_normal()).unwrap_or(1.0);
        let slopes =
            sizes.iter().map(|&size| size * vehicle.rates(size, distance, density).outbound);
        rate = slopes.sum::<f64>() / sizes.iter().sum::<f64>();
        let ideal =
            libm::cbrt(MEAN_DISTANCE * rate * demand * area.sqrt() / (2.0 * problem.cost.terminal));
        if ideal.is_finite() {
            count = (ideal * ideal).min(most.map_or(f64::MAX, f64::from)).max(f64::from(least));
        }
    }
    Some(if rate.is_normal() && rate > 0.0 { rate } else { 1e-9 })
}

/// How far a shift reaches, unless every place is within that of every other.
pub(crate) fn reach(problem: &Problem, plane: &Plane) -> Option<f64> {
    let reach = problem.vehicle()?.reach();
    let places = problem
        .places()
        .map(|at| plane.forward(at))
        .chain(plane.region_rings().into_iter().flatten());
    let width = Bounds::of(places).map_or(0.0, |bounds| 2.0 * bounds.extent());
    let is_far =
        problem.travel.is_straight() && reach > width * problem.cost.circuity * problem.stretch;
    (reach.is_finite() && !is_far).then_some(reach.max(f64::MIN_POSITIVE))
}
