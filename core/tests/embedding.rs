//! Holds the solver to what docs/embedding.md says of its memory and its steps.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use catchment_core::{Costs, Daganzo, Demand, Problem, Region, Settings, Start, words_needed};

const SQUARE: [[f64; 2]; 4] = [[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0]];
const TERMINALS: [usize; 12] = [1, 2, 3, 6, 7, 11, 22, 23, 60, 100, 1000, 50_000];

/// The sizes of V, D, C and P.
const LISTS: [[usize; 4]; 5] =
    [[4, 1, 0, 0], [3, 0, 0, 1], [18, 7, 0, 40], [500, 0, 90, 0], [100, 2, 13, 30_000]];

fn needed(n: usize, [v, d, c, p]: [usize; 4], frugal: bool) -> usize {
    let (places, weights) = (vec![[0.0; 2]; v + d + c + p], vec![1.0; p]);
    let demand = if p > 0 { Demand::points(&places[..p], &weights) } else { Demand::density(&1.0) };
    let mut problem = Problem::new(Region::polygon(&places[..v]), demand);
    (problem.depots, problem.candidates) = (&places[..d], &places[..c]);
    problem.max_terminals = Some(n as u32);
    let mut settings = Settings::new(1);
    settings.frugal = frugal;
    words_needed(&problem, &settings).unwrap()
}

fn index(items: usize, leaf: usize) -> usize {
    if items == 0 { 0 } else { items + 10 * items.div_ceil(leaf).next_power_of_two() - 5 }
}

fn tree(items: usize) -> usize {
    index(items, 6)
}

fn inputs([v, d, c, _]: [usize; 4]) -> usize {
    5 * v + tree(v) + 6 * d + tree(d) + c + tree(c)
}

#[test]
fn the_frugal_formula_is_exact() {
    for (n, lists) in TERMINALS.into_iter().flat_map(|n| LISTS.map(|lists| (n, lists))) {
        let p = lists[3];
        let terminals = 18 * n + 2 * index(n, 32) + 14 * (n + n.div_ceil(16));
        let customers = if p > 0 { 5 * p + 19 * (8 * n).min(48 * p) + 95 } else { 0 };
        let formula = terminals + inputs(lists) + customers;
        assert_eq!(needed(n, lists, true), formula, "{n} terminals, {lists:?}");
    }
}

#[test]
fn storage_that_was_sized_for_the_first_release_is_enough() {
    for n in 1..5000usize {
        let scratch = (14 * (n + n.div_ceil(4))).max(14 + 31 * (n + 1).clamp(4, 12));
        assert!(needed(n, LISTS[0], true) <= 18 * n + tree(n) + scratch + inputs(LISTS[0]), "{n}");
    }
}

#[test]
fn the_bounds_for_a_stored_sample_hold() {
    for (n, lists) in TERMINALS.into_iter().flat_map(|n| LISTS.map(|lists| (n, lists))) {
        let p = lists[3];
        let bound = if p > 0 { 25_000 + 2800 * n + 17 * p } else { 500_000 + 7500 * n };
        assert!(needed(n, lists, false) <= bound + inputs(lists), "{n} terminals, {lists:?}");
    }
}

#[test]
fn no_frugal_step_reads_the_density_more_often_than_its_bound() {
    let reads = AtomicUsize::new(0);
    let falling = |_, depot_distance: f64| {
        reads.fetch_add(1, Relaxed);
        1.0 / depot_distance.sqrt()
    };
    let mut problem = Problem::new(Region::polygon(&SQUARE), Demand::density(&falling));
    problem.depots = &[[0.0, 0.0]];
    problem.costs = Costs::daganzo(Daganzo::UNIT);
    for n in [5, 20, 60] {
        let (problem, mut settings) = (problem.with_terminals(n), Settings::new(1));
        settings.frugal = true;
        let mut storage = vec![0; words_needed(&problem, &settings).unwrap()];
        let mut most = 0;
        let mut count = || most = most.max(reads.swap(0, Relaxed));
        let mut start = Start::new(&problem, &settings, &mut storage);
        while start.step().unwrap().is_none() {
            count();
        }
        let solver = start.solver().unwrap();
        while solver.step().is_none() {
            count();
        }
        solver.move_terminal(0, [5.0, 5.0]).unwrap();
        solver.set_k(4.0).unwrap();
        reads.store(0, Relaxed);
        while solver.price_step().is_none() {
            count();
        }
        assert!((64..=388 + 2 * n as usize).contains(&most), "{n} terminals: {most}");
    }
}
