//! No bound is above a design that exists, and these tests notice a checker that cuts corners.

use alloc::vec;
use alloc::vec::Vec;

use super::cases::{Draw, checked, drawn, model_of, plain, proved};
use super::enumeration::{distance, group_cost, optimum};
use crate::anywhere::proof::{Checker, Model, Square, gain};
use crate::anywhere::{Demand, Metric, Problem, Prover, Start};
use crate::error::Error;

/// The first seed at which random prices give a bound above the optimum.
fn first_unsound(meddle: impl FnMut(&mut Checker) + Clone) -> Option<u64> {
    (0..60).find(|&seed| {
        let (problem, mut draw) = (drawn(seed, 5), Draw::new(!seed));
        let (model, best) = (model_of(&problem, 0.0), optimum(&problem));
        [0.5, 1.0, 2.0, 4.0].into_iter().any(|mean| {
            let prices: Vec<f64> = (0..5).map(|_| mean * draw.between(0.6, 1.4)).collect();
            checked(&model, &prices, meddle.clone()) > best
        })
    })
}

#[test]
fn no_prices_give_a_bound_above_the_optimum() {
    assert_eq!(first_unsound(|_| {}), None, "the seed");
}

#[test]
fn that_fails_if_the_checker_skips_one_square() {
    let mut skipped = false;
    let skip = move |checker: &mut Checker| {
        skipped |= checker.open.pop_if(|node| !skipped && node.square.half < 0.2).is_some();
    };
    assert!(first_unsound(skip).is_some());
}

/// The first seed at which prices that leave no gap give a bound above the cost. Distances are the
/// hypotenuses of whole right triangles, so that the cost is exact.
fn first_misrounded(meddle: impl Fn(&mut Model)) -> Option<u64> {
    (0..200).find(|&seed| {
        let mut draw = Draw::new(seed);
        let mut whole = |most| libm::floor(draw.between(1.0, most));
        let customers: Vec<_> = (0..9).map(|_| (whole(1e4), whole(100.0))).collect();
        let cost: f64 = customers.iter().map(|(size, weight)| 5.0 * size * weight).sum();
        let customers = customers.iter().map(|&(size, weight)| ([3.0 * size, 4.0 * size], weight));
        let mut problem = plain(Demand::Customers(customers.collect()));
        (problem.existing, problem.min_new, problem.max_new) = (vec![[0.0; 2]], 0, 0);
        let mut model = model_of(&problem, 0.0);
        meddle(&mut model);
        let prices: Vec<f64> = (0..9).map(|_| draw.between(5e4, 9e4)).collect();
        let bound = checked(&model, &prices, |_| {});
        assert!(bound > cost * (1.0 - 1e-6), "seed {seed}");
        bound > cost
    })
}

#[test]
fn a_bound_without_a_gap_is_rounded_down() {
    assert_eq!(first_misrounded(|_| {}), None, "the seed");
}

#[test]
fn that_fails_if_the_checker_rounds_the_wrong_way_or_not_at_all() {
    assert!(first_misrounded(|model| model.share = -model.share).is_some());
    assert!(first_misrounded(|model| (model.share, model.slack) = (0.0, -model.slack)).is_some());
    assert!(first_misrounded(|model| (model.share, model.slack) = (0.0, 1e-300)).is_some());
}

/// The first seed at which some group of customers gains more, somewhere in a square, than its
/// ceiling. All pay one price, so that they can be merged.
fn first_low_ceiling(grain: f64, meddle: impl Fn(&mut Model)) -> Option<u64> {
    (0..300).find(|&seed| {
        let (problem, mut draw) = (drawn(seed, 6), Draw::new(!seed));
        let mut model = model_of(&problem, grain);
        meddle(&mut model);
        let (price, all) = (draw.between(0.3, 3.0), Vec::from_iter(0..model.clusters.len() as u32));
        let square =
            Square { centre: draw.place(0.8), half: libm::pow(2.0, draw.between(-8.0, -1.0)) };
        let ceiling = gain(&model, &[price; 6], square, &all, &mut 0).0;
        // A cluster keeps a little less than its demand.
        let shed = 1e-7 * ceiling * f64::from(grain > 0.0);
        let inside = draw
            .places(6, square.half)
            .into_iter()
            .map(|[x, y]| [square.centre[0] + x, square.centre[1] + y]);
        inside.chain(square.corners()).any(|place| {
            let load = |group: usize| {
                (0..6)
                    .map(|bit| (group >> bit & 1) as f64 * problem.customers()[bit].1)
                    .sum::<f64>()
            };
            (0..64).any(|group| {
                price * load(group) - group_cost(&problem, group, place) > ceiling + shed
            })
        })
    })
}

#[test]
fn a_ceiling_holds_throughout_its_square() {
    assert_eq!(first_low_ceiling(0.0, |_| {}), None, "the seed");
    assert_eq!(first_low_ceiling(12.0, |_| {}), None, "the seed, with merged customers");
}

#[test]
fn that_fails_if_merged_customers_are_taken_for_one() {
    let as_points = |model: &mut Model| model.clusters.iter_mut().for_each(|one| one.spread = 0.0);
    assert!(first_low_ceiling(12.0, as_points).is_some());
}

/// A few have a duality gap: a mixture of designs is cheaper than any one.
#[test]
fn from_a_poor_design_the_bound_is_below_the_optimum_and_mostly_at_it() {
    let mut close = 0;
    for seed in 0..60 {
        let (problem, mut draw) = (drawn(seed, 7), Draw::new(!seed));
        let (best, terminals) = (optimum(&problem), draw.places(2, 1.0));
        let cost = group_cost(&problem, 127, terminals[0]) + 3.0 * problem.rates.terminal;
        let bound = proved(&problem, Start { terminals, cost, moment: cost }).bound();
        assert!(0.95 * best <= bound && bound <= best, "seed {seed}: {bound} for {best}");
        close += u32::from(bound >= 0.998 * best);
    }
    assert!(close >= 55, "{close}");
}

#[test]
fn a_senseless_start_does_no_harm() {
    let starts = [
        Start::default(),
        Start { terminals: vec![[f64::NAN; 2], [1e300; 2]], cost: 1.0, moment: f64::NAN },
        Start { terminals: vec![[0.0; 2]; 9], cost: 1e40, moment: f64::INFINITY },
    ];
    for (seed, start) in (0..12).zip(starts.iter().cycle()) {
        let problem = drawn(seed, 4);
        assert!(
            (0.0..=optimum(&problem)).contains(&proved(&problem, start.clone()).bound()),
            "seed {seed}"
        );
    }
}

#[test]
fn the_relaxation_suggests_the_design_that_a_poor_start_misses() {
    let towns = [[-0.8, -0.7], [0.9, 0.1], [-0.2, 0.8]];
    let near = |[x, y]: [f64; 2]| [([x, y], 9.0), ([x + 0.05, y], 1.0), ([x, y - 0.05], 1.0)];
    let mut problem = plain(Demand::Customers(towns.into_iter().flat_map(near).collect()));
    (problem.min_new, problem.max_new) = (3, 3);
    let prover = proved(&problem, Start { terminals: vec![[0.0; 2]; 3], cost: 30.0, moment: 30.0 });
    assert!((0.299..=0.3).contains(&prover.bound()), "{}", prover.bound());
    for town in towns {
        assert!(
            prover.design().iter().any(|&place| distance(Metric::Euclidean, place, town) < 1e-3)
        );
    }
}

#[test]
fn bad_input_is_refused() {
    let refusal = |change: fn(&mut Problem)| {
        let mut problem = drawn(0, 3);
        change(&mut problem);
        Prover::new(problem, Start::default(), 1.0).err()
    };
    assert_eq!(
        refusal(|problem| problem.rates.concave_rate = f64::NAN),
        Some(Error::Number("a rate, a demand or the effort"))
    );
    assert_eq!(
        refusal(|problem| problem.depot_shares = vec![1.0; 5]),
        Some(Error::Length("depots' shares"))
    );
    let off_map = Some(Error::Other("there must be a region, and every place must lie on the map"));
    assert_eq!(refusal(|problem| problem.metric = Metric::Sphere(0.1)), off_map);
    assert_eq!(refusal(|problem| problem.region.clear()), off_map);
    assert_eq!(refusal(|problem| problem.min_new = 2000), Some(Error::TERMINALS));
}
