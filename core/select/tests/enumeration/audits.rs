//! The proof without its luck: no heuristics, the paths of large problems, and a known optimum.

use std::sync::Arc;

use catchment_select::{
    Audit, Design, Distances, Fault, Near, Objective, Problem, Settings, Site, Solver, Stop, Table,
};

use crate::brute::{Dice, best, close, price, problem};
use crate::{agrees, seeds, tight};

/// Tight problems and mixed ones in turn, each with its best design.
fn cases(count: u64) -> impl Iterator<Item = (u64, Problem, Table, Option<Design>)> {
    seeds(count).map(|seed| {
        let (customers, sites) = (3 + seed as usize / 2 % 4, 2 + seed as usize / 8 % 3);
        let (problem, table) = match seed % 2 {
            0 => tight::problem(seed, customers, sites),
            _ => problem(seed, customers, sites, true),
        };
        let best = best(&problem, &table, true);
        assert!(best.is_some() || seed % 2 == 1, "seed {seed}: the drawn design must be allowed");
        (seed, problem, table, best)
    })
}

#[test]
fn branching_alone_finds_the_optimum_and_never_cuts_it_off() {
    for (seed, problem, table, known) in cases(1200) {
        let audit = Audit {
            heuristics: false,
            known: known.clone(),
            knapsack_states: [2000, 2][seed as usize / 24 % 2],
            tree_bytes: [1 << 20, 0][seed as usize / 48 % 2],
            ..Audit::default()
        };
        agrees(&problem, &table, known.as_ref(), Settings { audit, ..Settings::new(seed) });
    }
}

#[test]
fn larger_tight_problems_have_one_optimum_with_and_without_heuristics() {
    for seed in seeds(300) {
        let (problem, table) = tight::problem(seed, 11, 4 + seed as usize % 4);
        let settings = Settings::new(seed);
        let mut solver = Solver::new(problem.clone(), Arc::new(table.clone()), settings).unwrap();
        assert_eq!((solver.run(), solver.fault()), (Stop::Optimal, None), "seed {seed}");
        let audit =
            Audit { heuristics: false, known: solver.design().cloned(), ..Audit::default() };
        agrees(&problem, &table, solver.design(), Settings { audit, ..Settings::new(seed + 1) });
    }
}

#[test]
fn truncated_lists_and_shortlists_prove_nothing_false() {
    let (mut proved, mut unproved) = (0, 0);
    for seed in seeds(600) {
        let (problem, table) = match seed % 3 {
            0 => tight::problem(seed, 9, 8),
            kind => problem(seed, 12, 14, kind == 1),
        };
        let solve = |audit| {
            let settings = Settings { audit, work: Some(5_000_000), ..Settings::new(seed) };
            let mut solver =
                Solver::new(problem.clone(), Arc::new(table.clone()), settings).unwrap();
            (solver.run(), solver)
        };
        let known = solve(Audit::default()).1.design().cloned();
        let most_pairs = [usize::MAX / 4, 60, 25][seed as usize / 3 % 3];
        let small = Audit { few_pairs: 0, most_pairs, spare_sites: 0, ..Audit::default() };
        let (stop, solver) = solve(Audit { known: known.clone(), ..small });
        assert_eq!(solver.fault(), None, "seed {seed}");
        match (stop, known) {
            (Stop::Optimal, Some(known)) => {
                let (found, covers) =
                    (solver.design().unwrap().value, problem.objective == Objective::Coverage);
                let is_better = if covers { found > known.value } else { found < known.value };
                assert!(close(found, known.value) || is_better, "seed {seed}");
                proved += 1;
            }
            (Stop::EffortSpent, _) => unproved += 1,
            _ => {}
        }
    }
    assert!(
        proved > 100 && unproved > 5,
        "{proved} proved and {unproved} not: both paths must run"
    );
}

/// Up to three of 24 sites that stand in groups of four, and the best design.
fn grouped(seed: u64) -> (Problem, Table, Design) {
    let (mut dice, customers) = (Dice::new(seed), 14);
    let (has_rents, count) = (dice.one_in(2), 2 + dice.below(2));
    let demand = (0..customers).map(|_| dice.amount(4.0, true)).collect();
    let site = |index| Site {
        fixed_cost: if has_rents { 90.0 + dice.amount(10.0, false) } else { 0.0 },
        unit_cost: dice.amount(0.5, false),
        existing: index == 0 && seed.is_multiple_of(5),
        ..Site::default()
    };
    let problem = Problem::new(demand, (0..24).map(site).collect()).with_terminals(count);
    let problem = Problem { min_terminals: if has_rents { 1 } else { count }, ..problem };
    let groups: Vec<f64> = (0..customers * 6).map(|_| dice.amount(1.0, true) * 30.0).collect();
    let distances = (0..customers * 24).map(|at| groups[at / 4] + dice.amount(2.0, false));
    let table = Table::new(customers, 24, distances.collect()).unwrap();
    let design = |code: usize| {
        let mut open = vec![code / 576, code / 24 % 24, code % 24];
        open.is_sorted().then(|| open.dedup())?;
        let serving = (0..customers).map(|customer| {
            let rate =
                |&site: &usize| table.distance(customer, site) + problem.sites[site].unit_cost;
            open.iter().copied().min_by(|a, b| rate(a).total_cmp(&rate(b)))
        });
        let serving: Vec<Option<usize>> = serving.collect();
        let (value, cost) = price(&problem, &table, &open, &serving)?;
        let near = |(customer, site): (usize, Option<usize>)| {
            site.map(|site| Near { index: site as u32, distance: table.distance(customer, site) })
        };
        Some(Design {
            open,
            serving: serving.into_iter().enumerate().map(near).collect(),
            cost,
            value,
        })
    };
    let best = (0..24 * 576).filter_map(design).min_by(|a, b| a.cost.total_cmp(&b.cost));
    (problem, table, best.unwrap())
}

#[test]
fn sifting_radii_and_column_generation_never_cut_off_the_optimum() {
    let mut proved = 0;
    for seed in seeds(150) {
        let (problem, table, best) = grouped(seed);
        let audit = Audit { known: Some(best.clone()), sifted_sites: 2, ..Audit::default() };
        let alone = Audit { heuristics: false, ..audit.clone() };
        agrees(&problem, &table, Some(&best), Settings { audit: alone, ..Settings::new(seed) });

        let audit = Audit { few_pairs: 0, most_pairs: 200, spare_sites: 0, ..audit };
        let settings = Settings { audit, work: Some(50_000_000), ..Settings::new(seed) };
        let mut solver = Solver::new(problem, Arc::new(table), settings).unwrap();
        let is_optimal = solver.run() == Stop::Optimal;
        assert_eq!(solver.fault(), None, "seed {seed}");
        assert!(!is_optimal || close(solver.design().unwrap().cost, best.cost), "seed {seed}");
        proved += usize::from(is_optimal);
    }
    assert!(proved > 30, "only {proved} were proved on shortlists");
}

/// Distances that hide site 0 from a search among all sites, as a faulty index might.
struct Inconsistent(Table);

impl Distances for Inconsistent {
    fn customers(&self) -> usize {
        self.0.customers()
    }

    fn sites(&self) -> usize {
        self.0.sites()
    }

    fn distance(&self, customer: usize, site: usize) -> f64 {
        self.0.distance(customer, site)
    }

    fn sites_near(
        &self,
        at: usize,
        among: &[u32],
        count: usize,
        to: f64,
        found: &mut Vec<Near>,
    ) -> u64 {
        let shown = if among.len() == self.sites() { &among[1..] } else { among };
        self.0.sites_near(at, shown, count, to, found)
    }
}

#[test]
fn a_bound_that_a_design_beats_is_a_fault_and_is_withdrawn() {
    let problem = Problem::new(vec![1.0; 2], vec![Site::default(); 3]).with_terminals(1);
    let table = Table::new(2, 3, vec![1.0, 5.0, 7.0, 1.0, 6.0, 5.0]).unwrap();
    let settings = Settings { start: vec![0], ..Settings::new(1) };
    let mut solver = Solver::new(problem, Arc::new(Inconsistent(table)), settings).unwrap();
    assert_eq!((solver.run(), solver.fault()), (Stop::EffortSpent, Some(Fault::Bound)));
    assert_eq!(solver.design().unwrap().cost, 2.0);
    assert!(solver.bound() < 2.0);
}
