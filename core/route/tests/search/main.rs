//! The solver, through its public interface.

mod brute;
mod cases;
mod refusals;

use std::sync::Arc;

use cases::{Case, Draw, is_near};
use catchment_route::*;

/// A thread for each job, begun in reverse.
struct Threads;

impl Workers for Threads {
    fn run(&self, jobs: Vec<Job<'_>>) {
        std::thread::scope(|scope| jobs.into_iter().rev().for_each(|job| _ = scope.spawn(job)));
    }
}

#[test]
fn parts_keep_the_limits_and_give_the_same_bits_on_any_threads() {
    let (mut case, _) = Case::city(1500, 30);
    case.problem.sites.iter_mut().for_each(|site| site.capacity = 520.0);
    (case.problem.min_terminals, case.problem.max_terminals) = (9, 10);
    let design = case.solve(0.004, &SingleThread).unwrap();
    case.check(&design);
    assert_eq!(case.solve(0.004, &Threads), Ok(design));
}

#[test]
fn a_route_of_more_stops_than_a_table_holds_is_near_the_known_length() {
    // A shortest tour of n random points in an area A is about 0.7124 √(nA) (1 + 0.33 / √n).
    let problem = Problem::new(vec![0.0; 1600], vec![Site::default()], Vehicle::new(1.0));
    let case = Case { problem, distances: Arc::new(Draw::new(1).plane(1601)) };
    let design = case.solve(0.02, &SingleThread).unwrap();
    case.check(&design);
    assert!(design.cost < 1.15 * 0.7124 * 40.0 * 100.0, "{}", design.cost);
}

#[test]
fn the_estimate_is_near_the_routed_cost() {
    let (mut case, mut plane) = Case::city(400, 1);
    plane.0[400] = [50.0, 50.0];
    case.problem.sites[0] = Site::default();
    case.distances = Arc::new(plane.clone());
    for max_time in [f64::INFINITY, 200.0] {
        case.problem.vehicle = case.problem.vehicle.serving(&case.problem.demand);
        case.problem.vehicle.max_time = max_time;
        let (problem, densities) = (&case.problem, densities(&plane, 400));
        let share =
            |at| problem.vehicle.stop(problem.demand[at], plane.distance(at, 400), densities[at]);
        let estimate: f64 = (0..400).map(|stop| share(stop).cost).sum();
        let cost = case.solve(0.03, &SingleThread).unwrap().cost;
        assert!((estimate / cost - 1.0).abs() < 0.05, "{estimate} for {cost}");
    }
}

#[test]
fn the_first_design_has_the_given_sites_and_later_ones_cost_less() {
    let (case, _) = Case::city(100, 8);
    let settings = Settings { effort: 0.03, start: (0..7).collect(), ..Settings::new(1) };
    let mut solver = Solver::new(case.problem.clone(), case.distances.clone(), settings).unwrap();
    let mut designs: Vec<Design> = Vec::new();
    while !solver.step(&SingleThread).unwrap() {
        designs.extend(solver.design().filter(|&design| designs.last() != Some(design)).cloned());
    }
    designs.iter().for_each(|design| case.check(design));
    assert!(designs.is_sorted_by(|a, b| a.cost > b.cost));
    assert!(solver.improvements() >= designs.len() as u64);
    assert!(designs[0].terminals.iter().map(|terminal| terminal.site).eq(0..7));
    assert!(solver.design().unwrap().terminals.len() < 7);
}

/// Terminals may stand at x ≥ 60, and cost more for each unit the farther north they are.
struct East(Plane);

impl Anywhere for East {
    fn position(&self, place: usize) -> [f64; 2] {
        self.0.0[place]
    }

    fn distance(&self, from: [f64; 2], to: [f64; 2]) -> f64 {
        Plane(vec![from, to]).distance(0, 1)
    }

    fn site_at(&self, [x, y]: [f64; 2]) -> Option<Site> {
        let site = Site { fixed_cost: 100.0, unit_cost: y.abs() / 100.0, ..Site::default() };
        (x >= 60.0).then_some(site)
    }
}

#[test]
fn terminals_open_and_move_only_where_they_may_stand() {
    let (mut case, mut plane) = Case::city(80, 1);
    plane.0[80] = [99.0, 50.0];
    let east = Arc::new(East(plane.clone()));
    case.problem.vehicle.max_time = 300.0;
    case.problem.sites = vec![east.site_at(plane.0[80]).unwrap()];
    case.distances = Arc::new(plane.clone());
    let fixed = case.solve(0.02, &SingleThread).unwrap();
    case.problem.anywhere = Some(east.clone());
    let mut design = case.solve(0.05, &SingleThread).unwrap();
    assert!(design.cost < 0.9 * fixed.cost);

    // The same design, as one on listed sites.
    plane.0.truncate(80);
    plane.0.extend(design.terminals.iter().map(|terminal| terminal.position.unwrap()));
    case.problem.sites = plane.0[80..].iter().map(|&point| east.site_at(point).unwrap()).collect();
    design.terminals.iter_mut().enumerate().for_each(|(site, terminal)| terminal.site = site);
    assert!(plane.0[80..].iter().any(|point| point[0] < 60.5));
    case.distances = Arc::new(plane);
    case.check(&design);
}

#[test]
fn a_terminal_opens_at_each_stop_that_no_other_can_reach() {
    let plane = Plane((0..=90).map(|place| [60.0 + 200.0 * f64::from(place), 0.0]).collect());
    let (mut case, _) = Case::city(90, 1);
    case.problem.anywhere = Some(Arc::new(East(plane.clone())));
    case.distances = Arc::new(plane);
    assert_eq!(case.solve(0.002, &SingleThread).unwrap().terminals.len(), 90);
}

#[test]
fn decimals_fill_a_vehicle_and_a_shift_exactly() {
    let mut vehicle = Vehicle::new(0.3);
    (vehicle.speed, vehicle.stop_time, vehicle.max_time) = (60.0, 0.1, 10.2);
    let site = Site { capacity: 1.2, ..Site::default() };
    let problem = Problem::new(vec![0.1, 1.1], vec![site], vehicle);
    let case = Case { problem, distances: Arc::new(Plane(vec![[3.0, 4.0], [3.0, 4.0], [0.0; 2]])) };
    let design = case.solve(1.0, &SingleThread).unwrap();
    case.check(&design);
    assert_eq!(design.routes.iter().map(|route| route.trips).collect::<Vec<_>>(), [3, 1]);
    assert!(is_near(design.cost, 40.0) && is_near(design.routes[1].visits[1].minutes, 5.1));
}
