//! Drawn problems, and a check of a design that shares no code with the solver.

use std::sync::Arc;

use catchment_route::*;
use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

/// The places, and the distance and any minutes from each to each.
pub struct Table(pub usize, pub Vec<f64>, pub Option<Vec<f64>>);

impl Distances for Table {
    fn places(&self) -> usize {
        self.0
    }

    fn distance(&self, from: usize, to: usize) -> f64 {
        self.1[from * self.0 + to]
    }

    fn minutes(&self, from: usize, to: usize) -> Option<f64> {
        self.2.as_ref().map(|minutes| minutes[from * self.0 + to])
    }
}

pub struct Draw(XorShiftRng);

impl Draw {
    pub fn new(seed: u64) -> Self {
        Self(XorShiftRng::seed_from_u64(seed))
    }

    pub fn below(&mut self, end: u32) -> f64 {
        f64::from(self.0.next_u32() % end)
    }

    pub fn one_in(&mut self, chances: u32) -> bool {
        self.below(chances) == 0.0
    }

    pub fn plane(&mut self, places: usize) -> Plane {
        Plane(
            (0..places).map(|_| [self.below(10_000) / 100.0, self.below(10_000) / 100.0]).collect(),
        )
    }
}

#[derive(Clone)]
pub struct Case {
    pub problem: Problem,
    pub distances: Arc<dyn Distances>,
}

impl Case {
    /// Even demand in a square, where both the load and the shift bind.
    pub fn city(stops: usize, sites: usize) -> (Self, Plane) {
        let mut draw = Draw::new(stops as u64);
        let plane = draw.plane(stops + sites);
        let mut vehicle = Vehicle::new(40.0);
        (vehicle.speed, vehicle.stop_time, vehicle.max_time) = (60.0, 5.0, 240.0);
        vehicle.fixed_cost = 30.0;
        let site = Site { fixed_cost: 300.0, capacity: 1.5 * stops as f64, ..Site::default() };
        let demand = (0..stops).map(|_| 1.0 + draw.below(5)).collect();
        let problem = Problem::new(demand, vec![site; sites], vehicle);
        (Self { problem, distances: Arc::new(plane.clone()) }, plane)
    }

    /// Seven stops and three sites, with every term in some of the draws.
    pub fn small(seed: u64) -> Self {
        let mut draw = Draw::new(seed);
        let plane = draw.plane(10);
        let mut vehicle = Vehicle::new(8.0 + draw.below(20));
        (vehicle.speed, vehicle.stop_time) = (60.0, draw.below(10));
        (vehicle.fixed_cost, vehicle.time_cost) = (draw.below(3) * 20.0, draw.below(2));
        if draw.one_in(2) {
            vehicle.max_time = 150.0 + draw.below(100);
        }
        let demand: Vec<f64> = (0..7).map(|_| draw.below(12)).collect();
        let total: f64 = demand.iter().sum();
        let site = |_| Site {
            min_throughput: 0.0,
            fixed_cost: draw.below(150),
            unit_cost: draw.below(3),
            capacity: if draw.one_in(2) {
                total * (0.3 + draw.below(5) / 10.0)
            } else {
                f64::INFINITY
            },
            existing: draw.one_in(6),
        };
        let sites = (0..3).map(site).collect();
        let mut problem = Problem::new(demand, sites, vehicle);
        if draw.one_in(3) {
            problem.min_terminals = 1 + draw.below(2) as usize;
            problem.max_terminals = problem.min_terminals + draw.below(2) as usize;
        }
        if draw.one_in(2) {
            return Self { problem, distances: Arc::new(plane) };
        }
        // One-way detours, minutes of their own, and pairs of stops with no way between them.
        let mut entry = |at: usize| match at / 10 < 7 && at % 10 < 7 && draw.one_in(12) {
            true => f64::INFINITY,
            false => plane.distance(at / 10, at % 10) * (1.0 + draw.below(20) / 100.0),
        };
        let [distances, minutes] = [(); 2].map(|()| (0..100).map(&mut entry).collect());
        let table = Table(10, distances, Some(minutes));
        Self { problem, distances: Arc::new(table) }
    }

    pub fn solve(&self, effort: f64, workers: &dyn Workers) -> Result<Design, Error> {
        let settings = Settings { effort, ..Settings::new(1) };
        let mut solver = Solver::new(self.problem.clone(), self.distances.clone(), settings)?;
        while !solver.step(workers)? {}
        Ok(solver.design().unwrap().clone())
    }

    /// The cost of one trip, or infinity if it cannot be driven in a shift.
    pub fn trip(&self, site: usize, stops: &[usize]) -> f64 {
        let (vehicle, place) = (&self.problem.vehicle, self.problem.demand.len() + site);
        let (mut distance, mut minutes) = (0.0, vehicle.stop_time * stops.len() as f64);
        for leg in [&[place], stops, &[place]].concat().windows(2) {
            let length = self.distances.distance(leg[0], leg[1]);
            distance += length;
            minutes +=
                self.distances.minutes(leg[0], leg[1]).unwrap_or(60.0 * length / vehicle.speed);
        }
        if !(distance + minutes).is_finite() || minutes > vehicle.max_time + 1e-6 {
            return f64::INFINITY;
        }
        vehicle.fixed_cost + vehicle.distance_cost * distance + vehicle.time_cost * minutes
    }

    pub fn check(&self, design: &Design) {
        let problem = &self.problem;
        let mut delivered = vec![None; problem.demand.len()];
        let mut throughputs = vec![0.0; problem.sites.len()];
        let mut cost = 0.0;
        for route in &design.routes {
            let (site, trips) = (design.terminals[route.terminal].site, f64::from(route.trips));
            let stops: Vec<usize> = route.visits.iter().map(|visit| visit.stop).collect();
            let load: f64 = route.visits.iter().map(|visit| visit.quantity).sum();
            assert!(load <= problem.vehicle.capacity * (1.0 + 1e-9));
            for visit in &route.visits {
                *delivered[visit.stop].get_or_insert(0.0) += trips * visit.quantity;
            }
            throughputs[site] += trips * load;
            cost += trips * (self.trip(site, &stops) + problem.sites[site].unit_cost * load);
        }
        for (delivered, &demand) in delivered.iter().zip(&problem.demand) {
            assert!(is_near(delivered.unwrap(), demand));
        }
        for (index, site) in problem.sites.iter().enumerate() {
            let is_open = design.terminals.iter().any(|terminal| terminal.site == index);
            assert!(
                throughputs[index] <= site.capacity * (1.0 + 1e-9) && (is_open || !site.existing)
            );
            cost += if is_open { site.fixed_cost } else { 0.0 };
        }
        assert!((problem.min_terminals..=problem.max_terminals).contains(&design.terminals.len()));
        assert!(is_near(design.cost, cost), "{} and {cost}", design.cost);
    }
}

pub fn is_near(found: f64, expected: f64) -> bool {
    expected.is_finite() && (found - expected).abs() <= 1e-9 * expected.abs()
}
