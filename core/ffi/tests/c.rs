//! Compiles C programs against the library as a user would, and runs them.
#![cfg(unix)]

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use catchment_core::{
    CostModel, Costs, Daganzo, Demand, Limits, Method, Metric, Problem, Region, Settings, Solver,
    StepRule, words_needed,
};

const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");

fn output(command: &mut Command) -> String {
    let output = command.current_dir(env!("CARGO_MANIFEST_DIR")).output();
    let output = output.unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Cargo builds no static library for tests, so this asks for one.
static LIBRARY: LazyLock<PathBuf> = LazyLock::new(|| {
    let target = Path::new(SCRATCH).parent().unwrap();
    output(Command::new(env!("CARGO")).args(["build", "--offline", "--target-dir"]).arg(target));
    target.join("debug/libcatchment_ffi.a")
});

fn run(source: &str) -> String {
    let program = Path::new(SCRATCH).join(Path::new(source).file_stem().unwrap());
    output(
        Command::new(std::env::var_os("CC").unwrap_or("cc".into()))
            .args(["-std=c99", "-Wall", "-Wextra", "-Werror", "-pedantic", "-ffp-contract=off"])
            .args(["-Iinclude", source])
            .arg(&*LIBRARY)
            .args(["-lpthread", "-ldl", "-lm", "-o"])
            .arg(&program),
    );
    output(&mut Command::new(program))
}

fn with_solver<R>(
    problem: &Problem,
    settings: &Settings,
    work: impl FnOnce(&mut Solver) -> R,
) -> R {
    let mut storage = vec![0; words_needed(problem, settings).unwrap()];
    work(&mut Solver::new(problem, settings, &mut storage).unwrap())
}

#[test]
fn the_example_gives_the_digest_of_rust() {
    let square = Region::polygon(&[[0.0, 0.0], [5.0, 0.0], [5.0, 5.0], [0.0, 5.0]]);
    let falling = |_, depot_distance: f64| 1.0 / depot_distance.sqrt();
    let mut problem = Problem::new(square, Demand::density(&falling));
    problem.depots = &[[0.0, 0.0]];
    problem.costs = Costs::daganzo(Daganzo::UNIT);
    problem.max_terminals = Some(10);
    let mut settings = Settings::new(1);
    settings.effort = 0.1;
    let ending = with_solver(&problem, &settings, |solver| {
        solver.run();
        let serving = solver.serving([4.0, 4.0]).unwrap();
        format!("terminal {serving} serves 4, 4\ndigest {:016x}\n", solver.digest())
    });
    let printed = run("examples/plan.c");
    assert!(printed.ends_with(&ending), "{printed}should end in\n{ending}");
}

#[test]
fn every_misuse_gets_a_status() {
    run("tests/guards.c");
}

#[test]
fn a_program_of_the_first_release_agrees_with_rust_on_every_field() {
    assert_eq!(run("tests/first_release.c"), towns() + &field(false) + &field(true));
}

#[test]
fn a_program_that_steers_agrees_with_rust() {
    let towns = [[1.0, 1.0], [2.0, 6.0], [6.0, 2.0], [7.0, 7.0], [1.0, 4.0]];
    let demand = Demand::points(&towns, &[1.0, 2.0, 3.0, 4.0, 5.0]);
    let mut problem = Problem::new(Region::polygon(&RINGS[..4]), demand).with_terminals(2);
    (problem.depots, problem.depot_shares, problem.existing) =
        (&RINGS[..2], &[1.0, 3.0], &towns[..1]);
    (problem.metric, problem.costs.inbound) = (Metric::great_circle(30.0), 0.25);
    let mut settings = Settings::new(3);
    (settings.frugal, settings.spare_terminals) = (true, 1);
    let expected = with_solver(&problem, &settings, |solver| {
        solver.run();
        let first = solver.digest();
        let other = solver.terminals().position(|terminal| !terminal.pinned).unwrap() as u32;
        solver.move_terminal(other, [4.0, 4.0]).unwrap();
        solver.pin_terminal(other, true).unwrap();
        solver.add_terminal([7.0, 1.0]).unwrap();
        solver.refine();
        solver.run();
        let (edited, mut moment) = (solver.digest(), 0.0);
        solver.set_k(4.0).unwrap();
        solver.deliveries(|delivery| moment += delivery.demand * delivery.distance);
        let (distance, area) =
            (solver.distance(towns[0], towns[3]), solver.ideal_area([2.0, 3.0]).unwrap());
        let centroid = solver.conditions().centroid;
        format!(
            "{first:016x}\n{edited:016x}\n{edited:016x}\n{moment:.9} {distance:.9} {area:.9} {centroid:.9}\n"
        )
    });
    assert_eq!(run("tests/steering.c"), expected);
}

#[rustfmt::skip]
const RINGS: [[f64; 2]; 8] = [
    [0.0, 0.0], [8.0, 0.0], [8.0, 8.0], [0.0, 8.0], [3.0, 3.0], [4.0, 3.0], [4.0, 4.0], [3.0, 4.0],
];

struct Quarter;

impl CostModel for Quarter {
    fn inbound(&self, depot_distance: f64, throughput: f64) -> f64 {
        0.25 * depot_distance / (1.0 + throughput)
    }

    fn outbound(&self, distance: f64, density: f64) -> f64 {
        0.25 * distance * distance / (1.0 + density)
    }
}

fn towns() -> String {
    let towns = [[1.0, 1.0], [2.0, 6.0], [6.0, 2.0], [7.0, 7.0], [1.0, 4.0], [6.5, 5.5]];
    let demand = Demand::points(&towns, &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    let mut problem = Problem::new(Region::rings(&RINGS, &[4]), demand);
    problem.exclude = Some(Region::polygon(&[[5.0, 5.0], [7.0, 5.0], [7.0, 7.0]]));
    (problem.depots, problem.existing) = (&[[0.0, 1.0]], &[[7.0, 1.0]]);
    problem.candidates = &towns[..5];
    problem.cost_model = Some(&Quarter);
    (problem.min_terminals, problem.max_terminals) = (3, Some(5));
    problem.metric = Metric::MANHATTAN.turned(30.0).stretched(1.5);
    problem.limits = Limits::NONE.max_distance(6.0, 0.75).capacity(12.0);
    let mut five = Daganzo::UNIT;
    (five.a, five.b, five.a_prime, five.b_prime, five.v_max) = (0.1, 0.2, 0.3, 0.4, 0.6);
    let mut costs = Costs::daganzo(five);
    (costs.terminal, costs.outbound, costs.inbound, costs.circuity) = (2.0, 3.0, 0.5, 1.25);
    problem.costs = costs;
    let mut settings = Settings::new(7);
    settings.effort = 0.001;
    with_solver(&problem, &settings, |solver| {
        solver.run();
        let mut lines = vec![String::new(); towns.len()];
        solver.deliveries(|to| lines[to.customer.unwrap() as usize] = format!("{}\n", to.terminal));
        report(solver) + &lines.concat()
    })
}

fn field(second_turn: bool) -> String {
    let slope = |[x, y]: [f64; 2], distance: f64| 0.25 * (8.0 + x + 2.0 * y + 3.0 * distance);
    let demand = Demand::density(if second_turn { &slope } else { &2.0 });
    let mut problem = Problem::new(Region::polygon(&RINGS[..4]), demand);
    problem.influence_area = Some(if second_turn { &16.0 } else { &slope });
    (problem.depots, problem.max_terminals) = (&[[0.0, 1.0]], Some(20));
    let mut settings = Settings::new(9);
    (settings.method, settings.rule) = (Method::Paper, Some(StepRule::Decreasing));
    (settings.frugal, settings.k, settings.delta_k) = (true, Some(3.5), Some(0.25));
    (settings.step, settings.tolerance) = (Some(0.5), Some(0.0625));
    settings.perturbation = Some(0.0);
    with_solver(&problem, &settings, |solver| {
        solver.set_k(6.0).unwrap();
        solver.set_auto_k(second_turn);
        solver.run();
        report(solver)
    })
}

/// What `report` in first_release.c prints.
fn report(solver: &mut Solver) -> String {
    let (now, estimate, cost) = (solver.progress(), solver.estimate(), solver.price());
    let (one, served) = (solver.terminal(1).unwrap(), solver.service(1).unwrap());
    let (digest, count, direct) = (solver.digest(), solver.count(), u32::from(one.direct));
    let mut text = format!("{digest:016x} {count} {} {direct}\n", now.steps);
    for line in [
        &[estimate.terminals, estimate.cost, now.k, now.overlap, now.tolerance, now.refined][..],
        &[one.at[0], one.at[1], one.radius, one.surcharge],
        &[cost.total, cost.terminal, cost.inbound, cost.outbound, cost.inventory],
        &[served.demand, served.area, served.mean_distance, served.max_distance, served.cost.total],
    ] {
        line.iter().for_each(|number| write!(text, " {number:.6}").unwrap());
        text.push('\n');
    }
    text
}
