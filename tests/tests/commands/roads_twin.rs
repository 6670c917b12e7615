//! Designs on seeded networks, against every choice of junctions on a table of all routes.

use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;
use serde_json::Value;

use crate::folder::{Folder, list, near, number};

const SIDE: usize = 6;
const JUNCTIONS: usize = SIDE * SIDE;
const DEPOT: usize = 7;

/// A skewed lattice, some of whose streets are missing or one-way, with demand on its junctions.
struct Town {
    folder: Folder,
    places: Vec<[f64; 2]>,
    demand: Vec<f64>,
    /// From each junction to each, by Floyd and Warshall's method.
    routes: Vec<Vec<f64>>,
    measure: &'static str,
}

impl Town {
    /// Odd seeds are measured in minutes.
    fn new(seed: u64) -> Self {
        let mut random = XorShiftRng::seed_from_u64(seed);
        let mut below = |end: u32| random.next_u32() % end;
        let place = |at| [at % SIDE, at / SIDE].map(|it| 10.0 * it as f64 + f64::from(below(5)));
        let places: Vec<[f64; 2]> = (0..JUNCTIONS).map(place).collect();
        let demand: Vec<f64> = places.iter().map(|_| below(9).saturating_sub(2).into()).collect();
        let mut routes = vec![vec![f64::INFINITY; JUNCTIONS]; JUNCTIONS];
        let (mut lines, mut customers) =
            ("wkt,speed,oneway\n".to_owned(), "x,y,demand\n".to_owned());
        for a in 0..JUNCTIONS {
            let [x, y] = places[a];
            routes[a][a] = 0.0;
            customers += &format!("{x},{y},{}\n", demand[a]);
            let east = (a % SIDE + 1 < SIDE).then_some(a + 1);
            for b in east.into_iter().chain((a + SIDE < JUNCTIONS).then_some(a + SIDE)) {
                // The rows and the first column are two-way, so every pair has a route.
                let kind = if b == a + 1 || a % SIDE == 0 { 0 } else { below(4) as usize };
                let Some(oneway) = ["no", "yes", "-1"].get(kind) else { continue };
                let (speed, [east, north]) = (20 + below(80), places[b]);
                lines += &format!("\"LINESTRING({x} {y},{east} {north})\",{speed},{oneway}\n");
                let pace = if seed % 2 == 1 { 60.0 / f64::from(speed) } else { 1.0 };
                let cost = pace * libm::hypot(east - x, north - y);
                routes[a][b] = if kind == 2 { f64::INFINITY } else { cost };
                routes[b][a] = if kind == 1 { f64::INFINITY } else { cost };
            }
        }
        for via in 0..JUNCTIONS {
            for (a, b) in (0..JUNCTIONS * JUNCTIONS).map(|it| (it / JUNCTIONS, it % JUNCTIONS)) {
                routes[a][b] = routes[a][b].min(routes[a][via] + routes[via][b]);
            }
        }
        let folder = Folder::new();
        folder.write("lines.csv", lines);
        folder.write("towns.csv", customers);
        Self { folder, places, demand, routes, measure: ["distance", "time"][seed as usize % 2] }
    }

    fn solve(&self, keys: &str) -> Value {
        let plan = format!(
            "coordinates = 'planar'\nunit = 'km'\n[demand]\nfile = 'towns.csv'\n\
             [travel]\nroads = 'lines.csv'\nmeasure = '{}'\n{keys}",
            self.measure
        );
        self.folder.write("plan.toml", plan);
        self.folder.json("solve plan.toml --bound")
    }

    fn site(&self, list: &str, junction: usize) -> String {
        let [x, y] = self.places[junction];
        format!("[[{list}]]\nx = {x}\ny = {y}\n")
    }

    /// Each customer's demand, and its least cost from `open`, which buy from the depot at `inbound`.
    fn served(&self, open: &[usize], inbound: f64) -> impl Iterator<Item = (f64, f64)> {
        let cost = move |from: usize, to: usize| {
            inbound * self.routes[DEPOT][from] + self.routes[from][to]
        };
        let least = move |to| open.iter().map(|&from| cost(from, to)).fold(f64::MAX, f64::min);
        let customers = (0..JUNCTIONS).filter(|&to| self.demand[to] > 0.0);
        customers.map(move |to| (self.demand[to], least(to)))
    }

    fn cost(&self, open: &[usize], inbound: f64) -> f64 {
        self.served(open, inbound).map(|(demand, cost)| demand * cost).sum()
    }

    fn farthest(&self, open: &[usize]) -> f64 {
        self.served(open, 0.0).map(|it| it.1).fold(0.0, f64::max)
    }
}

/// The least `value` of any three junctions.
fn least(value: impl Fn(&[usize]) -> f64) -> f64 {
    let all = (0..JUNCTIONS).flat_map(|a| (0..a).flat_map(move |b| (0..b).map(move |c| [a, b, c])));
    all.map(|open| value(&open)).fold(f64::INFINITY, f64::min)
}

#[track_caller]
fn is_proved(answer: &Value, best: f64) {
    near(number(&answer["cost"]["total"]), best, 1e-6);
    let bound = number(&answer["bound"]["value"]);
    assert!(0.95 * best < bound && bound <= best * (1.0 + 1e-6), "{bound} for {best}");
}

#[test]
fn the_cheapest_junctions_are_found_and_bounded() {
    for seed in 0..4 {
        let town = Town::new(seed);
        is_proved(&town.solve("[design]\nterminals = 3"), least(|open| town.cost(open, 0.0)));

        let (depot, existing) = (town.site("depots", DEPOT), town.site("design.existing", 35));
        let keys = "[cost]\noutbound = 1\ninbound = 0.4\nterminal = 10\n[design]\nterminals = 3\n";
        let best = least(|it| if it[0] == 35 { 30.0 + town.cost(it, 0.4) } else { f64::INFINITY });
        is_proved(&town.solve(&format!("{keys}{depot}{existing}")), best);
    }
}

#[test]
fn every_objective_among_candidates_is_exact_and_anywhere_is_no_worse() {
    for seed in 4..6 {
        let town = Town::new(seed);
        let farthest = least(|open| town.farthest(open));
        let [tight, loose] = [0.6 * farthest, 1.1 * farthest];
        let covered = |open: &[usize]| -> f64 {
            town.served(open, 0.0).filter(|it| it.1 <= tight).map(|it| it.0).sum()
        };
        let limited = |open: &[usize]| match town.farthest(open) <= loose {
            true => town.cost(open, 0.0),
            false => f64::INFINITY,
        };
        for (keys, best) in [
            ("objective = 'farthest'".to_owned(), farthest),
            (format!("objective = 'coverage'\nmax_distance = {tight}"), least(|it| -covered(it))),
            (format!("max_distance = {loose}"), least(limited)),
        ] {
            let value = |more: &str| {
                let answer = town.solve(&format!("[design]\nterminals = 3\n{keys}\n{more}"));
                best.signum() * number(&answer["objective"]["value"])
            };
            near(value("candidates = 'towns.csv'"), best, 1e-6);
            let anywhere = value("");
            assert!(anywhere <= best + 1e-6 * best.abs(), "{keys}: {anywhere} for {best}");
        }
        let fewest = town.solve(&format!("[design]\nmax_distance = {loose}"));
        assert!(list(&fewest["terminals"]).len() <= 3);
        assert!(number(&fewest["coverage"]["max_distance"]) <= loose * (1.0 + 1e-6));
    }
}

#[test]
fn capacity_and_zones_are_kept() {
    let town = Town::new(6);
    let capacity = (town.demand.iter().sum::<f64>() / 3.0).ceil() + 1.0;
    let answer = town.solve(&format!("[design]\nterminals = 3\ncapacity = {capacity}"));
    assert!(list(&answer["terminals"]).iter().all(|it| number(&it["demand"]) <= capacity));
    let free = least(|open| town.cost(open, 0.0)) * (1.0 + 1e-6);
    assert!(number(&answer["bound"]["value"]) <= free);

    town.folder.write("zone.csv", "wkt\n\"POLYGON((-5 -5,37 -5,37 70,-5 70,-5 -5))\"\n");
    let answer = town.solve("[region]\nexclude = 'zone.csv'\n[design]\nterminals = 3");
    assert!(list(&answer["terminals"]).iter().all(|it| number(&it["x"]) >= 37.0));
    let is_outside = |open: &[usize]| open.iter().all(|&at| town.places[at][0] > 37.0);
    let best = least(|open| if is_outside(open) { town.cost(open, 0.0) } else { f64::INFINITY });
    assert!(number(&answer["cost"]["total"]) <= best * (1.0 + 1e-6));
}
