//! Small random problems with every mix of terms, and their answers by enumeration.

use catchment_select::{Design, Distances, Near, Objective, Problem, Site, Table};
use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

pub struct Dice(XorShiftRng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(XorShiftRng::seed_from_u64(seed))
    }

    pub fn below(&mut self, end: usize) -> usize {
        self.0.next_u32() as usize % end
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    /// A number from zero to `most`.
    pub fn amount(&mut self, most: f64, whole: bool) -> f64 {
        let amount = f64::from(self.0.next_u32()) / f64::from(u32::MAX) * most;
        if whole { amount.round() } else { amount }
    }
}

/// Each term is present or not by its own throw. Loads are limited only if `loads`.
pub fn problem(seed: u64, customers: usize, sites: usize, loads: bool) -> (Problem, Table) {
    let mut dice = Dice::new(seed);
    let whole = dice.one_in(2);
    let demand: Vec<f64> = (0..customers)
        .map(|_| if dice.one_in(12) { 0.0 } else { dice.amount(9.0, whole) })
        .collect();
    let total: f64 = demand.iter().sum();
    let [fixed, unit, capacity, least, existing, missing] =
        [2, 3, 2, 3, 3, 3].map(|odds| dice.one_in(odds));
    let room = total * [0.5, 0.8, 1.2][dice.below(3)];
    let mut site = |_| Site {
        fixed_cost: if fixed { dice.amount(100.0, whole) } else { 0.0 },
        unit_cost: if unit { dice.amount(8.0, whole) } else { 0.0 },
        capacity: if loads && capacity && !dice.one_in(8) {
            (room / 4.0).round() + dice.amount(room / 2.0, whole)
        } else {
            f64::INFINITY
        },
        min_throughput: if loads && least && !dice.one_in(4) {
            dice.amount(total / 2.5, whole)
        } else {
            0.0
        },
        existing: existing && dice.one_in(4),
    };
    let mut problem = Problem::new(demand, (0..sites).map(&mut site).collect());
    problem.outbound = [1.0, 1.0, 1.0, 0.37, 2.0, 0.0][dice.below(6)];
    problem.objective = [
        Objective::Cost,
        Objective::Cost,
        Objective::Coverage,
        Objective::Farthest,
        Objective::Terminals,
    ][dice.below(5)];
    let count = 1 + dice.below(sites.min(6));
    (problem.min_terminals, problem.max_terminals) =
        [(count, count), (1, count), (count, count + 1), (1, usize::MAX)][dice.below(4)];
    if problem.objective == Objective::Coverage || dice.one_in(2) {
        problem.max_distance = 4.0 + dice.amount(14.0, whole);
        problem.max_distance_share = [1.0, 1.0, 0.9, 0.6][dice.below(4)];
    }
    let mut distance =
        |_| if missing && dice.one_in(4) { f64::INFINITY } else { dice.amount(20.0, whole) };
    let distances = (0..customers * sites).map(&mut distance).collect();
    (problem, Table::new(customers, sites, distances).unwrap())
}

/// The objective's value and the cost, if these choices keep every term.
pub fn price(
    problem: &Problem,
    table: &dyn Distances,
    open: &[usize],
    serving: &[Option<usize>],
) -> Option<(f64, f64)> {
    let covers = problem.objective == Objective::Coverage;
    let mut load = vec![0.0; problem.sites.len()];
    let mut cost: f64 = open.iter().map(|&site| problem.sites[site].fixed_cost).sum();
    let (mut covered, mut farthest) = (0.0, 0.0_f64);
    for (customer, (site, demand)) in serving.iter().zip(&problem.demand).enumerate() {
        let Some(site) = *site else {
            covers.then_some(())?;
            continue;
        };
        let distance = table.distance(customer, site);
        (distance.is_finite() && open.contains(&site)).then_some(())?;
        load[site] += demand;
        cost += demand * (problem.outbound * distance + problem.sites[site].unit_cost);
        covered += if distance <= problem.max_distance { *demand } else { 0.0 };
        farthest = farthest.max(distance);
    }
    let holds = |(j, site): (usize, &Site)| match open.contains(&j) {
        true => {
            load[j] <= site.capacity * (1.0 + 1e-11)
                && load[j] >= site.min_throughput * (1.0 - 1e-11)
        }
        false => !site.existing,
    };
    let near_enough = match problem.max_distance_share {
        1.0 => farthest <= problem.max_distance,
        share => covered >= (share - 1e-11) * problem.demand.iter().sum::<f64>(),
    };
    let kept = problem.sites.iter().enumerate().all(holds)
        && (problem.min_terminals..=problem.max_terminals).contains(&open.len())
        && (covers || near_enough);
    let value = match problem.objective {
        Objective::Cost => cost,
        Objective::Coverage => covered,
        Objective::Farthest => farthest,
        Objective::Terminals => open.len() as f64,
    };
    kept.then_some((value, cost))
}

/// Checks that a design keeps every term and is priced rightly.
pub fn check(problem: &Problem, table: &dyn Distances, design: &Design, seed: u64) {
    let serving: Vec<_> =
        design.serving.iter().map(|site| site.map(|site| site.index as usize)).collect();
    let priced = price(problem, table, &design.open, &serving);
    let (value, cost) = priced.unwrap_or_else(|| panic!("seed {seed}: a term is broken"));
    assert!(close(value, design.value) && close(cost, design.cost), "seed {seed}: mispriced");
    assert!(design.open.is_sorted_by(|a, b| a < b), "seed {seed}");
    for (customer, site) in design.serving.iter().enumerate() {
        assert!(
            site.is_none_or(|site| site.distance == table.distance(customer, site.index as usize))
        );
    }
}

pub fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-7 * a.abs().max(b.abs())
}

/// The design of the best value, and of the least cost at that value. With `every_assignment` it tries each; without,
/// each customer takes its best open site, which is right where nothing couples the customers.
pub fn best(problem: &Problem, table: &Table, every_assignment: bool) -> Option<Design> {
    let (customers, sites) = (problem.demand.len(), problem.sites.len());
    let covers = problem.objective == Objective::Coverage;
    let rank = |(value, cost): (f64, f64)| (if covers { -value } else { value }, cost);
    let mut best: Option<Design> = None;
    let mut offer = |open: &[usize], serving: &[Option<usize>]| {
        if let Some((value, cost)) = price(problem, table, open, serving)
            && best.as_ref().is_none_or(|best| rank((value, cost)) < rank((best.value, best.cost)))
        {
            let near = |(customer, site): (usize, &Option<usize>)| {
                site.map(|site| Near {
                    index: site as u32,
                    distance: table.distance(customer, site),
                })
            };
            let serving = serving.iter().enumerate().map(near).collect();
            best = Some(Design { open: open.to_vec(), serving, cost, value });
        }
    };
    for set in 1_u32..1 << sites {
        let open: Vec<usize> = (0..sites).filter(|site| set >> site & 1 == 1).collect();
        if !(problem.min_terminals..=problem.max_terminals).contains(&open.len()) {
            continue;
        }
        if !every_assignment {
            let key = |i: usize, j: usize| {
                let distance = table.distance(i, j);
                let unit_cost = if problem.objective == Objective::Cost {
                    problem.sites[j].unit_cost
                } else {
                    0.0
                };
                (
                    distance > problem.max_distance,
                    (problem.outbound * distance + unit_cost).to_bits(),
                    distance.to_bits(),
                )
            };
            let usable =
                |i: usize| open.iter().copied().filter(move |&j| table.distance(i, j).is_finite());
            offer(
                &open,
                &(0..customers).map(|i| usable(i).min_by_key(|&j| key(i, j))).collect::<Vec<_>>(),
            );
            continue;
        }
        let base = open.len() + usize::from(covers);
        let mut serving = vec![None; customers];
        for mut code in 0..base.pow(customers as u32) {
            for site in &mut serving {
                (*site, code) = (open.get(code % base).copied(), code / base);
            }
            offer(&open, &serving);
        }
    }
    best
}
