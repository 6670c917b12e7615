//! Bad input, and problems without a design.

use std::sync::Arc;

use catchment_route::*;
use catchment_select::{Cause, Error as Invalid};

use crate::cases::{Case, Draw};

fn refusal(change: impl FnOnce(&mut Problem)) -> Error {
    let plane = Plane(vec![[1.0, 0.0], [9.0, 0.0], [0.0, 0.0], [2.0, 0.0]]);
    let mut problem = Problem::new(vec![2.0, 3.0], vec![Site::default(); 2], Vehicle::new(5.0));
    change(&mut problem);
    Case { problem, distances: Arc::new(plane) }.solve(1.0, &SingleThread).unwrap_err()
}

#[test]
fn each_fault_has_its_error() {
    let [length, number] =
        [Invalid::Length, Invalid::Number].map(|kind| move |it| Error::Invalid(kind(it)));
    assert_eq!(refusal(|problem| problem.demand.clear()), length("customers"));
    assert_eq!(refusal(|problem| problem.demand.push(1.0)), length("distances"));
    assert_eq!(refusal(|problem| problem.demand[1] = f64::NAN), number("a demand"));
    assert_eq!(refusal(|problem| problem.sites[1].unit_cost = -1.0), number("a site's term"));
    assert_eq!(refusal(|problem| problem.vehicle.speed = 0.0), number("a vehicle's limit"));
    assert_eq!(refusal(|problem| problem.min_terminals = 3), Invalid::TERMINALS.into());
    let short_shift = |problem: &mut Problem| {
        (problem.vehicle.speed, problem.vehicle.max_time) = (60.0, 13.9);
    };
    assert_eq!(refusal(short_shift), Error::Impossible(Cause::OutOfReach(vec![1])));
    let small = |capacity| vec![Site { capacity, ..Site::default() }; 2];
    assert_eq!(
        refusal(|problem| problem.sites = small(2.5)),
        Error::Impossible(Cause::TooLarge(vec![1]))
    );
    let one_small =
        |problem: &mut Problem| (problem.sites, problem.max_terminals) = (small(4.0), 1);
    assert_eq!(refusal(one_small), Error::Impossible(Cause::Capacity));
}

#[test]
fn extreme_numbers_give_a_design_or_an_error() {
    const EXTREMES: [f64; 8] = [0.0, 5e-324, 1e-200, 1e-9, 1e15, 1e200, f64::MAX, f64::INFINITY];
    for seed in 0..1500 {
        let (mut case, mut draw) = (Case::small(seed), Draw::new(seed));
        let mut plane = draw.plane(10);
        let Problem { vehicle, sites, demand, .. } = &mut case.problem;
        let Site { fixed_cost, unit_cost, capacity, .. } = &mut sites[0];
        let terms = [
            &mut vehicle.capacity,
            &mut vehicle.max_time,
            &mut vehicle.speed,
            &mut vehicle.stop_time,
            &mut vehicle.fixed_cost,
            &mut vehicle.distance_cost,
            &mut vehicle.time_cost,
            &mut demand[0],
            &mut plane.0[seed as usize % 10][0],
        ];
        for term in terms.into_iter().chain([fixed_cost, unit_cost, capacity]) {
            if draw.one_in(6) {
                *term = EXTREMES[draw.below(8) as usize];
            }
        }
        case.distances = Arc::new(plane);
        if let Ok(design) = case.solve(0.002, &SingleThread) {
            case.check(&design);
        }
    }
}
