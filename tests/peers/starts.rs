//! Refines from the disks or from a weighted random start, to show what the disks are worth.
//!
//! `starts disks|random N SEED` reads lines of `x y` (the outline) and `x y weight` (customers; with
//! none, demand is even). It prints the cost before and after refining.

use std::error::Error;

use catchment_core::{Demand, Problem, Region, Rule, Settings, Solver, Terminal, words_needed};
use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [start, count, seed] = &arguments[..] else {
        return Err("give disks|random N SEED".into());
    };
    let (mut outline, mut places, mut weights) = (Vec::new(), Vec::new(), Vec::new());
    for line in std::io::stdin().lines() {
        match line?.split(' ').map(str::parse).collect::<Result<Vec<f64>, _>>()?[..] {
            [x, y] => outline.push([x, y]),
            [x, y, weight] => {
                places.push([x, y]);
                weights.push(weight);
            }
            _ => return Err("a line holds two numbers or three".into()),
        }
    }
    let demand =
        if places.is_empty() { Demand::density(&1.0) } else { Demand::points(&places, &weights) };
    let problem = Problem::new(Region::polygon(&outline), demand).with_terminals(count.parse()?);
    let settings = Settings::new(seed.parse()?);
    let mut storage = vec![0; words_needed(&problem, &settings)?];
    let mut solver = Solver::new(&problem, &settings, &mut storage)?;
    if start == "random" {
        solver.restore(Rule::Surcharge, &drawn(&solver, settings.seed), &[])?;
    } else {
        while solver.step_paper().is_none() {}
    }
    let before = solver.price().total;
    solver.refine();
    solver.run();
    println!("[{before}, {}]", solver.price().total);
    Ok(())
}

/// Terminals on places drawn in proportion to their demand, none twice.
fn drawn(solver: &Solver<'_>, seed: u64) -> Vec<Terminal> {
    let (mut random, mut race) = (XorShiftRng::seed_from_u64(seed), Vec::new());
    solver.deliveries(|delivery| {
        let mut terminal = Terminal::default();
        terminal.at = delivery.at;
        let chance = (f64::from(random.next_u32()) + 0.5) / 4_294_967_296.0;
        race.push((-libm::log(chance) / delivery.demand, terminal));
    });
    race.sort_by(|a, b| a.0.total_cmp(&b.0));
    race.into_iter().take(solver.count() as usize).map(|(_, terminal)| terminal).collect()
}
