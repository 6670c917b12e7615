//! Random problems, and plain geometry to judge their designs by.

use catchment_core::{
    Costs, Daganzo, Delivery, Demand, Field, Method, Metric, Problem, Region, Settings, Solver,
    Terminal, words_needed,
};
use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

pub type Place = [f64; 2];

pub struct Dice(XorShiftRng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(XorShiftRng::seed_from_u64(seed))
    }

    pub fn below(&mut self, end: u32) -> u32 {
        self.0.next_u32() % end
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * f64::from(self.0.next_u32()) / f64::from(u32::MAX)
    }

    pub fn places(&mut self, count: u32) -> Vec<Place> {
        (0..count).map(|_| [self.between(0.0, 10.0), self.between(0.0, 10.0)]).collect()
    }

    /// Sizes as uneven as those of towns.
    pub fn weights(&mut self, count: u32) -> Vec<f64> {
        (0..count).map(|_| (1.0 / self.between(0.03, 1.0)).round()).collect()
    }
}

pub fn square(side: f64) -> [Place; 4] {
    [[0.0, 0.0], [side, 0.0], [side, side], [0.0, side]]
}

/// The paper's scenarios: every parameter 1, and a depot at the origin.
pub fn scenario<'a>(outline: &'a [Place], density: &'a dyn Field) -> Problem<'a> {
    let mut problem = Problem::new(Region::polygon(outline), Demand::density(density));
    (problem.depots, problem.costs) = (&[[0.0, 0.0]], Costs::daganzo(Daganzo::UNIT));
    problem
}

pub fn falling(_: Place, depot_distance: f64) -> f64 {
    1.0 / depot_distance.sqrt()
}

pub fn paper(seed: u64) -> Settings {
    let mut settings = Settings::new(seed);
    settings.method = Method::Paper;
    settings
}

pub fn quick(seed: u64) -> Settings {
    let mut settings = Settings::new(seed);
    settings.effort = 0.1;
    settings
}

/// Lends a new solver, in storage that is not cleared.
pub fn with_solver<R>(
    problem: &Problem<'_>,
    settings: &Settings,
    work: impl FnOnce(&mut Solver<'_>) -> R,
) -> R {
    let mut storage = vec![0xdead_beef; words_needed(problem, settings).unwrap()];
    work(&mut Solver::new(problem, settings, &mut storage).unwrap())
}

pub fn solved<R>(
    problem: &Problem<'_>,
    settings: &Settings,
    read: impl FnOnce(&mut Solver<'_>) -> R,
) -> R {
    with_solver(problem, settings, |solver| {
        solver.run();
        read(solver)
    })
}

pub fn terminals(solver: &Solver<'_>) -> Vec<Terminal> {
    solver.terminals().collect()
}

pub fn deliveries(solver: &Solver<'_>) -> Vec<Delivery> {
    let mut all = Vec::new();
    solver.deliveries(|delivery| all.push(*delivery));
    all
}

pub fn straight(a: Place, b: Place) -> f64 {
    libm::hypot(a[0] - b[0], a[1] - b[1])
}

#[track_caller]
pub fn assert_near(got: f64, want: f64, share: f64, what: impl std::fmt::Display) {
    assert!((got - want).abs() <= share * want.abs(), "{what}: {got} is not {want}");
}

/// A region within the square of side 10, with demand, a metric and costs.
pub struct Case {
    pub vertices: Vec<Place>,
    breaks: Vec<u32>,
    pub customers: Vec<Place>,
    pub weights: Vec<f64>,
    depots: Vec<Place>,
    costs: Costs,
    metric: Metric,
    sloped: bool,
    pub count: u32,
}

impl Case {
    /// A density, or customers of whom some lie outside the region.
    pub fn new(seed: u64, customers: u32) -> Self {
        let mut dice = Dice::new(seed);
        let (vertices, breaks) = region(seed, &mut dice);
        let mut costs = Costs::DISTANCE;
        match dice.below(3) {
            0 => costs.inbound = 0.3,
            1 => costs.daganzo = Some(Daganzo::UNIT),
            _ => costs.circuity = 1.3,
        }
        let metrics = [
            Metric::EUCLIDEAN,
            Metric::EUCLIDEAN,
            Metric::MANHATTAN.turned(20.0),
            Metric::EUCLIDEAN.turned(60.0).stretched(2.0),
        ];
        let depots = 1 + dice.below(3);
        Self {
            vertices,
            breaks,
            customers: dice.places(customers),
            weights: dice.weights(customers),
            depots: dice.places(depots),
            costs,
            metric: metrics[dice.below(4) as usize],
            sloped: dice.below(2) == 0,
            count: 2 + dice.below(30),
        }
    }

    pub fn problem(&self) -> Problem<'_> {
        let demand = match (self.customers.is_empty(), self.sloped) {
            (false, _) => Demand::points(&self.customers, &self.weights),
            (_, true) => Demand::density(&|[x, _]: Place, _: f64| 1.0 + x.abs()),
            (_, false) => Demand::density(&2.0),
        };
        let mut problem = Problem::new(Region::rings(&self.vertices, &self.breaks), demand)
            .with_terminals(self.count);
        (problem.depots, problem.costs, problem.metric) = (&self.depots, self.costs, self.metric);
        problem
    }

    /// The distance in the metric, without circuity.
    pub fn distance(&self, solver: &Solver<'_>, from: Place, to: Place) -> f64 {
        solver.distance(from, to) / self.costs.circuity
    }

    pub fn edges(&self) -> Vec<(Place, Place)> {
        let split = self.breaks.first().map_or(self.vertices.len(), |&first| first as usize);
        let rings = <[&[Place]; 2]>::from(self.vertices.split_at(split));
        rings
            .iter()
            .flat_map(|ring| ring.iter().copied().zip(ring.iter().copied().cycle().skip(1)))
            .collect()
    }

    pub fn holds(&self, [x, y]: Place) -> bool {
        let crosses = |&(a, b): &(Place, Place)| {
            (a[1] > y) != (b[1] > y) && x < a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1])
        };
        self.edges().iter().filter(|edge| crosses(edge)).count() % 2 == 1
    }

    /// Within a hundred-thousandth of the region.
    pub fn nearly_holds(&self, [x, y]: Place) -> bool {
        (0..9).any(|step| {
            self.holds([x + f64::from(step % 3 - 1) * 1e-5, y + f64::from(step / 3 - 1) * 1e-5])
        })
    }

    /// The area, and the total of the density. Holes run clockwise.
    pub fn totals(&self) -> (f64, f64) {
        let term = |&(a, b): &(Place, Place)| (a[0] * b[1] - a[1] * b[0]) / 2.0;
        let area: f64 = self.edges().iter().map(term).sum();
        let moment: f64 =
            self.edges().iter().map(|edge| term(edge) * (edge.0[0] + edge.1[0]) / 3.0).sum();
        let spread = if self.sloped { area + moment } else { 2.0 * area };
        (area, if self.customers.is_empty() { spread } else { self.weights.iter().sum() })
    }
}

/// Convex, concave, with a hole, in two parts, or a random star.
fn region(seed: u64, dice: &mut Dice) -> (Vec<Place>, Vec<u32>) {
    let ray = |step: u32| {
        let ((sine, cosine), length) =
            (libm::sincos(f64::from(step) * core::f64::consts::TAU / 9.0), dice.between(3.0, 5.0));
        [5.0 + length * cosine, 5.0 + length * sine]
    };
    match seed % 5 {
        0 => (square(10.0).to_vec(), vec![]),
        1 => (
            vec![[0.0, 0.0], [10.0, 0.0], [10.0, 5.0], [5.0, 5.0], [5.0, 10.0], [0.0, 10.0]],
            vec![],
        ),
        2 => ([square(10.0), [[4.0, 4.0], [4.0, 6.0], [6.0, 6.0], [6.0, 4.0]]].concat(), vec![4]),
        3 => {
            ([square(6.0), [[6.5, 6.0], [10.0, 6.0], [10.0, 10.0], [6.5, 10.0]]].concat(), vec![4])
        }
        _ => ((0..9).map(ray).collect(), vec![]),
    }
}
