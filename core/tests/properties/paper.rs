//! The paper's own examples, and its theorem.

use catchment_core::{CostModel, Costs, Demand, Field, Metric, Problem, Region, StepRule, Stop};

use crate::cases::*;

/// The side, N*, Z_C* by adaptive quadrature, and the published gap in percent.
const EVEN: [[f64; 4]; 4] = [
    [5.0, 6.9876, 122.17653, 2.4],
    [7.0, 11.5750, 256.18078, 0.8],
    [10.0, 19.7640, 562.25207, 0.9],
    [25.0, 78.1241, 4257.82004, 0.9],
];
const FALLING: [[f64; 4]; 4] = [
    [5.0, 5.4352, 85.67606, 2.6],
    [7.0, 8.2770, 163.02693, 2.3],
    [10.0, 12.9271, 322.56077, 1.6],
    [25.0, 40.6375, 1865.46960, 0.7],
];

#[test]
fn the_scenarios_reach_the_published_gaps() {
    for (density, rows) in [(&1.0 as &dyn Field, EVEN), (&falling, FALLING)] {
        for [side, count, cost, gap] in rows {
            let outline = square(side);
            let gap_of = |seed| {
                solved(&scenario(&outline, density), &paper(seed), |solver| {
                    assert_near(solver.estimate().terminals, count, 1e-3, side);
                    assert_near(solver.estimate().cost, cost, 1e-4, side);
                    100.0 * (solver.price().total / cost - 1.0)
                })
            };
            let mut gaps: Vec<f64> = (1..=20).map(gap_of).collect();
            gaps.sort_by(f64::total_cmp);
            // The published gaps are rounded to a tenth.
            let median = (gaps[9] + gaps[10]) / 2.0;
            assert!(gaps[0] <= gap + 0.05 && median <= gap + 0.1, "L = {side}: {gaps:?}");
        }
    }
}

#[test]
fn the_literal_step_rules_reach_equilibrium() {
    let outline = square(7.0);
    for rule in [StepRule::Constant, StepRule::Decreasing] {
        let mut settings = paper(1);
        settings.rule = Some(rule);
        with_solver(&scenario(&outline, &1.0), &settings, |solver| {
            assert_eq!(solver.run(), Stop::Equilibrium, "{rule:?}");
            assert_near(solver.price().total, solver.estimate().cost, 0.03, format!("{rule:?}"));
        });
    }
}

fn polar(length: f64, degrees: f64) -> Place {
    let (sine, cosine) = libm::sincos(degrees.to_radians());
    [length * cosine, length * sine]
}

/// The outline of seven hexagons whose centres are 1 apart, and those centres.
fn seven_hexagons() -> (Vec<Place>, Vec<Place>) {
    let (mut outline, mut centres) = (Vec::new(), vec![[0.0; 2]]);
    for degrees in (0..6).map(|step| 60.0 * f64::from(step)) {
        let [x, y] = polar(1.0, degrees);
        centres.push([x, y]);
        outline.extend(
            [-90.0, -30.0, 30.0]
                .map(|turn| polar(3f64.sqrt().recip(), degrees + turn))
                .map(|[dx, dy]| [x + dx, y + dy]),
        );
    }
    (outline, centres)
}

#[test]
fn seven_disks_find_the_seven_hexagons() {
    let ((outline, centres), area) = (seven_hexagons(), 3f64.sqrt() / 2.0);
    let mut problem = Problem::new(Region::polygon(&outline), Demand::density(&1.0));
    problem.influence_area = Some(&area);
    for seed in 1..=20 {
        let mut settings = paper(seed);
        (settings.k, settings.step, settings.tolerance) = (Some(3.4641), Some(0.01), Some(0.01));
        let found = solved(&problem, &settings, |solver| terminals(solver));
        let taken =
            |&centre: &Place| found.iter().any(|terminal| straight(terminal.at, centre) < 0.04);
        assert!(found.len() == 7 && centres.iter().all(taken), "seed {seed}");
    }
}

#[test]
fn diamonds_tile_a_diamond_however_the_streets_are_turned() {
    for degrees in [0.0, 25.0] {
        let outline = [0.0, 90.0, 180.0, 270.0].map(|corner| polar(3.0, corner + degrees));
        let mut problem =
            Problem::new(Region::polygon(&outline), Demand::density(&1.0)).with_terminals(9);
        problem.metric = Metric::MANHATTAN.turned(degrees);
        assert_near(
            solved(&problem, &paper(1), |solver| solver.price().total),
            12.0,
            2e-3,
            degrees,
        );
    }
}

#[test]
fn elongated_areas_are_round_ones_stretched() {
    let (round, long) = (square(1.0), square(1.0).map(|[x, y]| [x / 2.0, 2.0 * y]));
    let mut problem = Problem::new(Region::polygon(&long), Demand::density(&1.0)).with_terminals(4);
    problem.metric = Metric::EUCLIDEAN.turned(90.0).stretched(4.0);
    let plain = Problem::new(Region::polygon(&round), Demand::density(&1.0)).with_terminals(4);
    for problem in [plain, problem] {
        // Four squares of side ½.
        assert_near(
            solved(&problem, &paper(1), |solver| solver.price().total),
            0.382_597_9 / 2.0,
            1e-3,
            "cost",
        );
    }
}

/// Concave inbound cost, and outbound cost to a power of the distance.
struct Curved(f64);

impl CostModel for Curved {
    fn inbound(&self, depot_distance: f64, throughput: f64) -> f64 {
        libm::log(1.0 + depot_distance) / throughput.sqrt()
    }

    fn outbound(&self, distance: f64, _: f64) -> f64 {
        libm::pow(distance, self.0)
    }
}

#[test]
fn a_design_that_meets_the_conditions_costs_at_least_the_estimate() {
    let mut dice = Dice::new(1);
    for seed in 0..12 {
        let (across, side) = (1 + dice.below(4), dice.between(1.0, 20.0));
        let centre = |step: u32| (f64::from(step) + 0.5) * side / f64::from(across);
        let centres: Vec<Place> = (0..across * across)
            .map(|cell| [centre(cell % across), centre(cell / across)])
            .collect();
        let (outline, depots, own) =
            (square(side), [[-50.0 * side, 0.0]], Curved(dice.between(1.0, 2.0)));
        let mut problem = scenario(&outline, &1.0).with_terminals(across * across);
        (problem.existing, problem.depots) = (&centres, &depots);
        problem.cost_model = (seed % 2 == 0).then_some(&own);
        solved(&problem, &paper(seed), |solver| {
            assert!(solver.conditions().all_met(), "seed {seed}: {:?}", solver.conditions());
            assert!(solver.estimate().cost <= solver.price().total, "seed {seed}");
        });
    }
}

#[test]
fn one_area_round_the_depot_misses_only_the_sixth_condition_and_beats_the_estimate() {
    let outline = square(2.0).map(|[x, y]| [x - 1.0, y - 1.0]);
    let mut problem = scenario(&outline, &1.0).with_terminals(1);
    problem.existing = problem.depots;
    solved(&problem, &paper(1), |solver| {
        let missed: Vec<_> =
            solver.conditions().misses().filter(|&(_, miss)| miss > 0.01).collect();
        assert!(missed.len() == 1 && missed[0].0.starts_with("(f)"), "{missed:?}");
        assert!(solver.price().total < solver.estimate().cost);
    });
}

#[test]
fn each_miss_of_a_condition_is_measured() {
    let (outline, own) = (square(1.0), Curved(0.3));
    let mut problem =
        Problem::new(Region::polygon(&outline), Demand::density(&|[x, _]: Place, _: f64| x.abs()))
            .with_terminals(1);
    (problem.existing, problem.cost_model, problem.costs) =
        (&[[0.2, 0.5]], Some(&own as _), Costs::ZERO);
    let conditions = solved(&problem, &paper(1), |solver| solver.conditions());
    assert_near(conditions.centroid, 0.3, 1e-3, "(a)");
    assert_near(conditions.even_density, 3f64.sqrt().recip(), 1e-2, "(b)");
    assert!(conditions.convex_outbound > 0.01 && conditions.increasing_outbound == 0.0);
}
