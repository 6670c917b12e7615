use std::sync::Arc;

use catchment_geo::polygon::rectangle;
use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

use super::plan::StageKind::*;
use super::plan::plan;
use super::{Action, Run};
use crate::error::EngineError;
use crate::evaluation::Evaluator;
use crate::figures::Stop;
use crate::prepared::Prepared;
use crate::problem::{
    Daganzo, Demand, Field, NamedPlace, Objective, OwnTerms, Points, Problem, SolverKeys,
};
use crate::solution::Solution;
use crate::stage::{Context, Incumbent, Outcome, Pipeline, Stage, Stepped};

const KEYS: SolverKeys = SolverKeys {
    seed: None,
    method: None,
    effort: Some(0.02),
    rule: None,
    k: None,
    delta_k: None,
    step: None,
    tolerance: None,
    perturbation: None,
    bound: false,
};

fn fraction(random: &mut XorShiftRng) -> f64 {
    f64::from(random.next_u32()) / f64::from(u32::MAX)
}

fn place(random: &mut XorShiftRng) -> NamedPlace {
    NamedPlace::new([10.0 * fraction(random), 10.0 * fraction(random)], None)
}

/// Three terminals for about 100 of demand, in a square of side 10.
fn plain(random: &mut XorShiftRng, is_density: bool) -> Problem {
    let mut problem = Problem::default();
    (problem.cost.outbound, problem.design.terminals) = (1.0, Some(3));
    if is_density {
        problem.region = Some(vec![rectangle([0.0; 2], [10.0; 2])]);
        problem.demand = Demand::Density(Field::Formula("0.5 + x / 10".into()));
    } else {
        let positions = (0..25).map(|_| place(random).position).collect();
        let weights = (0..25).map(|_| 1.0 + 6.0 * fraction(random)).collect();
        problem.demand = Demand::Points(Points { positions, weights, ..Points::default() });
    }
    problem
}

fn prepared(problem: Problem) -> Result<Arc<Prepared>, EngineError> {
    problem.validate()?;
    Prepared::new(problem).map(Arc::new)
}

fn solved(problem: Problem) -> Result<Run, EngineError> {
    let mut run = Run::new(&prepared(problem)?, KEYS)?;
    while run.status().stop.is_none() {
        run.step()?;
    }
    Ok(run)
}

#[test]
fn each_kind_of_problem_gets_its_stages() {
    let stages = |change: fn(&mut Problem)| {
        let mut problem = plain(&mut XorShiftRng::seed_from_u64(1), false);
        change(&mut problem);
        let plan = plan(&prepared(problem).unwrap(), KEYS).unwrap();
        (plan.core.is_some(), plan.later)
    };
    assert_eq!(stages(|it| it.design.min_throughput = Some(0.0)), (true, vec![]));
    assert_eq!(stages(|it| it.design.objective = Objective::Terminals), (true, vec![]));
    let limited = vec![Check, Layouts, Cover, Refinement, Explanation];
    assert_eq!(stages(|it| it.design.capacity = Some(40.0)), (true, limited));
    assert_eq!(stages(|it| it.design.min_throughput = Some(20.0)), (true, vec![Check, Sites]));
    assert_eq!(
        stages(|it| it.design.objective = Objective::Farthest),
        (true, vec![Centres, Sites])
    );
    let among_sites = |problem: &mut Problem| {
        problem.design.candidates = vec![NamedPlace::default(); 4];
        problem.design.min_throughput = Some(1.0);
    };
    assert_eq!(stages(among_sites), (false, vec![Unloaded, Check, Sites]));
}

#[test]
fn terms_that_do_not_bind_change_no_design() {
    let loose: [fn(&mut Problem); 6] = [
        |it| it.design.capacity = Some(95.0),
        |it| it.design.min_throughput = Some(0.5),
        |it| it.design.max_distance = Some(13.0),
        |it| it.design.objective = Objective::Terminals,
        |it| it.design.existing[0].terms.capacity = Some(90.0),
        |it| it.design.existing[0].terms.fixed_cost = Some(1000.0),
    ];
    for seed in 0..12 {
        let random = &mut XorShiftRng::seed_from_u64(seed);
        let mut problem = plain(random, seed % 4 == 0);
        problem.design.existing = vec![place(random)];
        if seed % 4 == 1 {
            problem.design.candidates = (0..9).map(|_| place(random)).collect();
        }
        let mut loosened = problem.clone();
        loose.iter().filter(|_| fraction(random) < 0.5).for_each(|add| add(&mut loosened));
        let [plain, other] =
            [problem, loosened].map(|it| solved(it).unwrap().evaluate().cost.outbound);
        assert!((plain - other).abs() <= 1e-6 * plain, "seed {seed}: {other} for {plain}");
    }
}

/// Each key is there or not by its own throw. Every limit can be met.
fn combination(random: &mut XorShiftRng, is_density: bool) -> Problem {
    let (mut problem, sites): (_, Vec<_>) =
        (plain(random, is_density), (0..14).map(|_| place(random)).collect());
    let objectives = [Objective::Coverage, Objective::Farthest, Objective::Terminals];
    let objective = objectives.get(random.next_u32() as usize % 5).copied().unwrap_or_default();
    let mut one_in = |odds: u32| random.next_u32().is_multiple_of(odds);
    let (design, cost) = (&mut problem.design, &mut problem.cost);
    design.objective = objective;
    design.terminals = design.terminals.filter(|_| !one_in(3));
    design.max_distance =
        one_in(2).then_some(if objective == Objective::Coverage { 2.5 } else { 8.0 });
    design.capacity = one_in(3).then_some(48.0);
    design.min_throughput = one_in(3).then_some(24.0);
    design.influence_area = one_in(12).then_some(Field::Number(30.0));
    design.existing = sites[..usize::from(one_in(3))].to_vec();
    design.candidates = if one_in(3) { sites[2..].to_vec() } else { Vec::new() };
    if one_in(2) {
        let terms = OwnTerms { fixed_cost: Some(9.0), capacity: Some(30.0), ..OwnTerms::default() };
        design
            .existing
            .iter_mut()
            .chain(design.candidates.first_mut())
            .for_each(|it| it.terms = terms);
    }
    cost.terminal = if one_in(2) { 30.0 } else { 0.0 };
    cost.inbound = if one_in(3) { 0.3 } else { 0.0 };
    cost.daganzo =
        one_in(4).then_some(Daganzo { a: 1.0, b: 1.0, a_prime: 2.0, b_prime: 2.0, v_max: 2.0 });
    problem.depots = sites[1..2].to_vec();
    problem
}

#[test]
fn a_combination_of_keys_is_solved_within_its_limits_or_is_refused_by_name() {
    let cases = std::env::var("STUDY_CASES").map_or(60, |cases| cases.parse().unwrap());
    let mut refused = 0;
    for seed in 0..cases {
        let problem = combination(&mut XorShiftRng::seed_from_u64(seed), seed % 10 == 0);
        let asked = problem.design.clone();
        let mut run = match solved(problem) {
            Ok(run) => run,
            Err(error) => {
                let is_named = matches!(error, EngineError::Problem(_) | EngineError::Unbounded);
                assert!(is_named && error.to_string().contains("design."), "seed {seed}: {error}");
                refused += 1;
                continue;
            }
        };
        let (bound, design) = (run.figures().bound, run.evaluate());
        assert_eq!(design.shortfalls, [], "seed {seed}: {asked:?}");
        assert!(asked.allows_count(design.terminals.len() as u32), "seed {seed}");
        let (sense, value) =
            (design.prepared.problem.objective().sense(), design.objective_value());
        assert!(bound.is_none_or(|it| sense * (it.value - value) <= 1e-9 * value), "seed {seed}");
    }
    assert!(refused > 0 && 2 * refused < cases, "{refused} refused");
}

#[test]
fn a_snapshot_takes_a_choice_among_sites_back_and_on_again() {
    let mut problem = plain(&mut XorShiftRng::seed_from_u64(2), false);
    problem.design.objective = Objective::Farthest;
    let mut run = Run::new(&prepared(problem).unwrap(), KEYS).unwrap();
    let mut passed = Vec::new();
    while run.status().stop.is_none() {
        passed.push((run.snapshot(usize::MAX).unwrap(), run.digest()));
        run.step().unwrap();
    }
    run.act(Action::Remove { terminal: 0 }).unwrap();
    for pair in passed.windows(2).rev().take(30) {
        run.rewind(&pair[0].0);
        assert_eq!(run.digest(), pair[0].1);
        run.step().unwrap();
        assert_eq!(run.digest(), pair[1].1);
    }
}

struct Fixed(Option<Stepped>);

impl Stage for Fixed {
    fn step(&mut self, _: &mut Context<'_>) -> Stepped {
        self.0.take().expect("a stage that has ended takes no step")
    }
}

#[test]
fn a_pipeline_passes_on_an_error_and_ends_at_a_final_stage() {
    let prepared = prepared(plain(&mut XorShiftRng::seed_from_u64(1), false)).unwrap();
    let (evaluator, best) =
        (&mut Evaluator::new(&prepared), &mut Incumbent::new(Solution::default()));
    let context = &mut Context { keys: KEYS, evaluator, best };
    let pipeline = |stages: [Stepped; 3]| {
        Pipeline::new(stages.map(|it| Box::new(Fixed(Some(it))) as Box<dyn Stage>), Stop::Edited)
    };
    let mut ending = pipeline([
        Ok(Outcome::Ended(Stop::Converged)),
        Ok(Outcome::Final),
        Err(EngineError::NoRoom),
    ]);
    assert_eq!([ending.step(context), ending.step(context)], [Ok(None), Ok(Some(Stop::Converged))]);
    let mut failing =
        pipeline([Ok(Outcome::Skipped), Err(EngineError::NoRoom), Ok(Outcome::Final)]);
    assert_eq!(
        [failing.step(context), failing.step(context)],
        [Ok(None), Err(EngineError::NoRoom)]
    );
}
