//! The cheapest design of a few customers, by trying every way to group them. It shares no code
//! with the proof.

use alloc::vec;
use alloc::vec::Vec;

use libm::{asin, atan2, hypot, sin, sqrt};

use crate::anywhere::{Metric, Place, Problem};

pub fn distance(metric: Metric, a: Place, b: Place) -> f64 {
    match metric {
        Metric::Euclidean => hypot(a[0] - b[0], a[1] - b[1]),
        Metric::Manhattan => (a[0] - b[0]).abs() + (a[1] - b[1]).abs(),
        // The haversine formula, with the map's origin as the pole.
        Metric::Sphere(radius) => {
            let [from, to] = [a, b].map(|[x, y]| 2.0 * asin(hypot(x, y) / (2.0 * radius)));
            let turn = atan2(a[1], a[0]) - atan2(b[1], b[0]);
            let haversine = |angle: f64| sin(angle / 2.0) * sin(angle / 2.0);
            let across = sin(from) * sin(to) * haversine(turn);
            2.0 * radius * asin(sqrt(haversine(from - to) + across))
        }
    }
}

/// Of a terminal at `place` that serves the customers in the bits of `group`, without its fixed cost.
pub fn group_cost(problem: &Problem, group: usize, place: Place) -> f64 {
    let (rates, shares) = (problem.rates, &problem.depot_shares);
    let depots = problem.depots.iter().map(|&depot| distance(problem.metric, depot, place));
    let from_depot = match shares.iter().sum::<f64>() {
        0.0 => depots.reduce(f64::min).unwrap_or(0.0),
        total => depots.zip(shares).map(|(distance, share)| distance * share / total).sum(),
    };
    let (mut load, mut moment) = (0.0, 0.0);
    for (_, &(at, weight)) in
        problem.customers().iter().enumerate().filter(|(bit, _)| group >> bit & 1 == 1)
    {
        (load, moment) = (load + weight, moment + weight * distance(problem.metric, at, place));
    }
    rates.outbound * moment
        + rates.inbound * from_depot * load
        + rates.concave_rate * sqrt(from_depot * load)
}

/// The region and the zones are rectangles.
fn allows(problem: &Problem, [x, y]: Place) -> bool {
    let within =
        |ring: &Vec<Place>| ring[0][0] < x && x < ring[2][0] && ring[0][1] < y && y < ring[2][1];
    problem.region.iter().any(within) && !problem.zones.iter().any(within)
}

/// By pattern search from the best of a grid, the customers and the depots.
fn least_group_cost(problem: &Problem, group: usize) -> f64 {
    let cost = |place| group_cost(problem, group, place);
    if !problem.candidates.is_empty() {
        return problem.candidates.iter().map(|&place| cost(place)).fold(f64::MAX, f64::min);
    }
    let cost = |place| if allows(problem, place) { cost(place) } else { f64::MAX };
    let grid = (0..64).map(|cell| [cell % 8, cell / 8].map(|at| f64::from(at) / 4.0 - 0.875));
    let starts =
        grid.chain(problem.customers().iter().map(|one| one.0)).chain(problem.depots.clone());
    let mut best =
        starts.map(|place| (cost(place), place)).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    let mut step = 0.125;
    while step > 1e-7 {
        let [x, y] = best.1;
        let around = [[x + step, y], [x - step, y], [x, y + step], [x, y - step]];
        match around.map(|place| (cost(place), place)).into_iter().find(|tried| tried.0 < best.0) {
            Some(better) => best = better,
            None => step /= 2.0,
        }
    }
    best.0
}

/// The cost of a design that exists, and is the cheapest or very near it.
pub fn optimum(problem: &Problem) -> f64 {
    let groups = 1 << problem.customers().len();
    // The least cost of serving each group with the terminals so far, and then with one more.
    let one_more = |so_far: &[f64], alone: &[f64]| -> Vec<f64> {
        let least = |all: usize| {
            let parts = (0..=all).filter(|part| part & !all == 0);
            parts.map(|part| so_far[all ^ part] + alone[part]).fold(f64::MAX, f64::min)
        };
        (0..groups).map(least).collect()
    };
    let mut so_far = vec![f64::MAX; groups];
    so_far[0] = problem.constant;
    for &place in &problem.existing {
        so_far = one_more(
            &so_far,
            &Vec::from_iter((0..groups).map(|group| group_cost(problem, group, place))),
        );
    }
    let alone: Vec<f64> = (0..groups).map(|group| least_group_cost(problem, group)).collect();
    let mut best = f64::MAX;
    for count in 0..=problem.max_new.min(problem.customers().len() as u32) {
        best = if count >= problem.min_new {
            best.min(so_far[groups - 1] + f64::from(count) * problem.rates.terminal)
        } else {
            best
        };
        so_far = one_more(&so_far, &alone);
    }
    best
}
