//! Small seeded problems of every kind.

use alloc::vec;
use alloc::vec::Vec;

use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

use crate::anywhere::proof::{Checker, Model, merge};
use crate::anywhere::{Demand, Metric, Place, Problem, Prover, Rates, Start};

pub struct Draw(XorShiftRng);

impl Draw {
    pub fn new(seed: u64) -> Self {
        Self(XorShiftRng::seed_from_u64(seed))
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * f64::from(self.0.next_u32()) / f64::from(u32::MAX)
    }

    pub fn chance(&mut self, share: f64) -> bool {
        self.between(0.0, 1.0) < share
    }

    pub fn place(&mut self, within: f64) -> Place {
        [self.between(-within, within), self.between(-within, within)]
    }

    pub fn places(&mut self, count: usize, within: f64) -> Vec<Place> {
        (0..count).map(|_| self.place(within)).collect()
    }
}

pub fn rectangle([left, bottom]: Place, [right, top]: Place) -> Vec<Place> {
    vec![[left, bottom], [right, bottom], [right, top], [left, top]]
}

/// Demand × distance with one terminal, in the square from −1 to 1.
pub fn plain(demand: Demand) -> Problem {
    Problem {
        metric: Metric::Euclidean,
        rates: Rates { outbound: 1.0, ..Rates::default() },
        constant: 0.0,
        demand,
        region: vec![rectangle([-1.0; 2], [1.0; 2])],
        outline_error: 0.0,
        zones: Vec::new(),
        candidates: Vec::new(),
        depots: Vec::new(),
        depot_shares: Vec::new(),
        depot_radius: 0.0,
        existing: Vec::new(),
        min_new: 1,
        max_new: 1,
    }
}

/// Some customers lie outside the region, and the sphere is so small that they span a continent
/// or most of the globe.
pub fn drawn(seed: u64, customers: usize) -> Problem {
    let mut draw = Draw::new(seed);
    let customers = (0..customers).map(|_| (draw.place(1.1), draw.between(1.0, 9.0))).collect();
    let mut problem = plain(Demand::Customers(customers));
    let sphere = Metric::Sphere(if seed % 4 < 2 { 3.0 } else { 0.95 });
    problem.metric = [Metric::Euclidean, Metric::Manhattan, sphere][seed as usize % 3];
    problem.min_new = if draw.chance(0.4) { 1 } else { 2 };
    problem.max_new = problem.min_new;
    if draw.chance(0.5) {
        (problem.rates.terminal, problem.min_new, problem.max_new) =
            (draw.between(1.0, 8.0), 0, 1000);
    }
    if draw.chance(0.6) {
        problem.depots = draw.places(1 + seed as usize % 2, 1.3);
        problem.rates.inbound = if draw.chance(0.6) { draw.between(0.0, 0.6) } else { 0.0 };
        problem.rates.concave_rate = if draw.chance(0.6) { draw.between(0.0, 2.0) } else { 0.0 };
        if draw.chance(0.4) {
            problem.depot_shares = problem.depots.iter().map(|_| draw.between(1.0, 3.0)).collect();
        }
    }
    if draw.chance(0.3) {
        (problem.existing, problem.constant) = (draw.places(1, 1.2), problem.rates.terminal);
    }
    if draw.chance(0.3) {
        problem.zones = vec![rectangle([-0.6, -0.5], [0.7, 0.4])];
    } else if draw.chance(0.2) {
        problem.candidates = draw.places(6, 1.0);
    }
    problem
}

pub fn model_of(problem: &Problem, grain: f64) -> Model {
    let mut model = Model::new(problem);
    merge(&model.space, problem.customers().to_vec(), grain)
        .into_iter()
        .for_each(|one| model.add(one));
    model
}

/// The checker's figure, with `meddle` called before each of its steps.
pub fn checked(model: &Model, prices: &[f64], mut meddle: impl FnMut(&mut Checker)) -> f64 {
    let mut checker = Checker::new(model, prices, 0.0);
    checker.tolerance = 1e-3;
    loop {
        meddle(&mut checker);
        if let Some(bound) = checker.step(model, &mut 0) {
            return bound;
        }
    }
}

pub fn proved(problem: &Problem, start: Start) -> Prover {
    let mut prover = Prover::new(problem.clone(), start, 1.0).unwrap();
    let mut before = (0.0, 0.0);
    while prover.step() {
        assert!(prover.bound() >= before.0 && prover.progress() >= before.1);
        before = (prover.bound(), prover.progress());
    }
    prover
}
