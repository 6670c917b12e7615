//! The search against enumeration.

use catchment_route::{Distances, Plane, SingleThread, densities};

use crate::cases::{Case, Draw, is_near};

/// The least cost of one route that begins with `route` and then visits all of `left`.
fn best_order(case: &Case, site: usize, route: &mut Vec<usize>, left: usize) -> f64 {
    let mut least = if left == 0 { case.trip(site, route) } else { f64::INFINITY };
    for stop in members(left) {
        route.push(stop);
        least = least.min(best_order(case, site, route, left ^ 1 << stop));
        route.pop();
    }
    least
}

fn members(set: usize) -> impl Iterator<Item = usize> {
    (0..8).filter(move |member| set >> member & 1 == 1)
}

/// The least sum of `first` on a subset of `set` and `second` on the rest.
fn best_split(set: usize, first: &[f64], second: &[f64]) -> f64 {
    let subsets = (0..=set).filter(|subset| subset & !set == 0);
    subsets.map(|subset| first[subset] + second[set ^ subset]).fold(f64::INFINITY, f64::min)
}

/// The least cost of serving each set of stops from a site.
fn site_costs(case: &Case, site: usize) -> Vec<f64> {
    let (demand, terms) = (&case.problem.demand, case.problem.sites[site]);
    let (sets, capacity) = (1 << demand.len(), case.problem.vehicle.capacity);
    // No demand is above two loads.
    let full_load = |stop: usize| if demand[stop] > capacity { capacity } else { 0.0 };
    let (mut one, mut many) = (vec![f64::INFINITY; sets], vec![0.0; sets]);
    for set in 1..sets {
        if members(set).map(|stop| demand[stop] - full_load(stop)).sum::<f64>() <= capacity {
            one[set] = best_order(case, site, &mut Vec::new(), set);
        }
        many[set] = best_split(set, &one, &many);
    }
    let total = |set: usize| {
        let throughput: f64 = members(set).map(|stop| demand[stop]).sum();
        let large = members(set).filter(|&stop| full_load(stop) > 0.0);
        let full: f64 = large.map(|stop| case.trip(site, &[stop])).sum();
        let cost = terms.fixed_cost + terms.unit_cost * throughput + full + many[set];
        if throughput <= terms.capacity + 1e-9 { cost } else { f64::INFINITY }
    };
    (0..sets).map(total).collect()
}

fn least_cost(case: &Case) -> f64 {
    let problem = &case.problem;
    let costs: Vec<_> = (0..problem.sites.len()).map(|site| site_costs(case, site)).collect();
    let mut least = f64::INFINITY;
    for open in 1..1usize << costs.len() {
        let lacks = |site: usize| problem.sites[site].existing && open >> site & 1 == 0;
        let counts = problem.min_terminals..=problem.max_terminals;
        if (0..costs.len()).any(lacks) || !counts.contains(&members(open).count()) {
            continue;
        }
        let join =
            |a: Vec<f64>, b: Vec<f64>| (0..a.len()).map(|set| best_split(set, &a, &b)).collect();
        let joined = members(open).map(|site| costs[site].clone()).reduce(join).unwrap();
        least = least.min(joined[joined.len() - 1]);
    }
    least
}

#[test]
fn small_problems_get_their_least_cost_or_an_error() {
    let mut refused = 0;
    for seed in 0..120 {
        let case = Case::small(seed);
        let least = least_cost(&case);
        match case.solve(0.25, &SingleThread) {
            Ok(design) => {
                case.check(&design);
                assert!(is_near(design.cost, least), "seed {seed}: {} for {least}", design.cost);
            }
            Err(error) => {
                assert_eq!(least, f64::INFINITY, "seed {seed}: {error}");
                refused += 1;
            }
        }
    }
    assert!((1..40).contains(&refused));
}

#[test]
fn the_tree_finds_the_densities_that_a_scan_does() {
    let Plane(mut points) = Draw::new(1).plane(500);
    points.extend([points[0]; 6]);
    let (plane, places) = (Plane(points), 506);
    let pairs = (0..places * places).map(|at| plane.distance(at / places, at % places));
    let table = crate::cases::Table(places, pairs.collect(), None);
    assert_eq!(densities(&plane, places), densities(&table, places));
    assert_eq!(densities(&plane, places)[0], f64::INFINITY);
}
