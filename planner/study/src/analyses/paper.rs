//! The paper's experiments, run again.

use std::sync::Arc;

use catchment_geo::Position;
use rayon::prelude::*;
use serde::Serialize;

use crate::answer::{FORMAT, percent_above};
use crate::engine::Marker;
use crate::error::EngineError;
use crate::figures::Estimate;
use crate::prepared::Prepared;
use crate::problem::{Method, SolverKeys};
use crate::run::Run;

/// Each experiment runs with this many seeds.
const SEEDS: u32 = 20;

/// The built-in example, its scenario and side, and the gap that section 3.2 gives, in percent.
const PUBLISHED: [(&str, u32, u32, f64); 8] = [
    ("uniform-5", 1, 5, 2.4),
    ("uniform-7", 1, 7, 0.8),
    ("uniform-10", 1, 10, 0.9),
    ("uniform-25", 1, 25, 0.9),
    ("falling-5", 2, 5, 2.6),
    ("falling-7", 2, 7, 2.3),
    ("falling-10", 2, 10, 1.6),
    ("falling-25", 2, 25, 0.7),
];
/// The iterations that section 3.1 gives for the seven hexagons.
const PUBLISHED_ITERATIONS: u32 = 440;
/// A terminal this near to a hexagon's centre has found it. The centres are 1 apart.
const FOUND_WITHIN: f64 = 0.04;
/// Nine diamonds cover an area of 18 at a mean distance of 2/3.
const DIAMONDS_COST: f64 = 12.0;

#[derive(Debug, Serialize)]
pub struct Experiments {
    format: u32,
    /// The first of the seeds.
    pub seed: u64,
    pub seeds: u32,
    pub hexagons: Hexagons,
    pub manhattan: Manhattan,
    pub scenarios: Vec<Scenario>,
}

#[derive(Debug, Serialize)]
pub struct Hexagons {
    /// The seeds that put a terminal within `within` of every centre.
    pub found: u32,
    pub within: f64,
    pub median_iterations: f64,
    pub published_iterations: u32,
}

#[derive(Debug, Serialize)]
pub struct Manhattan {
    pub median_cost: f64,
    pub best_cost: f64,
    pub exact_cost: f64,
}

#[derive(Debug, Serialize)]
pub struct Scenario {
    pub example: &'static str,
    pub scenario: u32,
    pub side: u32,
    pub estimate: Estimate,
    pub terminals: u32,
    pub published_gap_percent: f64,
    pub median_gap_percent: f64,
    pub best_gap_percent: f64,
    /// After refinement, with the first seed alone.
    pub refined_gap_percent: f64,
}

/// A built-in example.
struct Example {
    prepared: Arc<Prepared>,
    keys: SolverKeys,
    seed: u64,
}

impl Experiments {
    /// Runs them all from `seed`. `open` gives a built-in example by its name.
    pub fn run<E: From<EngineError>>(
        seed: u64,
        open: impl Fn(&str) -> Result<(Arc<Prepared>, SolverKeys), E>,
    ) -> Result<Self, E> {
        let example = |name| open(name).map(|(prepared, keys)| Example { prepared, keys, seed });
        let hexagons = example("hexagons")?.hexagons()?;
        let manhattan = example("manhattan")?.manhattan()?;
        let mut scenarios = Vec::new();
        for published in PUBLISHED {
            scenarios.push(example(published.0)?.scenario(published)?);
        }
        Ok(Self { format: FORMAT, seed, seeds: SEEDS, hexagons, manhattan, scenarios })
    }
}

impl Example {
    fn finish(&self, method: Method, offset: u32) -> Result<Run, EngineError> {
        let seed = Some(self.seed.wrapping_add(offset.into()));
        let mut run =
            Run::new(&self.prepared, SolverKeys { seed, method: Some(method), ..self.keys })?;
        run.finish()?;
        Ok(run)
    }

    /// Measures the disk design of every seed.
    fn each<T: Send>(&self, measure: fn(&mut Run) -> T) -> Result<Vec<T>, EngineError> {
        let one = |offset| Ok(measure(&mut self.finish(Method::Paper, offset)?));
        (0..SEEDS).into_par_iter().map(one).collect()
    }

    fn hexagons(&self) -> Result<Hexagons, EngineError> {
        let outcomes = self.each(|run| (finds_centres(run), iterations(run)))?;
        let iterations = outcomes.iter().map(|&(_, iterations)| f64::from(iterations)).collect();
        Ok(Hexagons {
            found: outcomes.iter().filter(|(found, _)| *found).count() as u32,
            within: FOUND_WITHIN,
            median_iterations: median_and_least(iterations).0,
            published_iterations: PUBLISHED_ITERATIONS,
        })
    }

    fn manhattan(&self) -> Result<Manhattan, EngineError> {
        let (median_cost, best_cost) = median_and_least(self.each(cost)?);
        Ok(Manhattan { median_cost, best_cost, exact_cost: DIAMONDS_COST })
    }

    fn scenario(&self, published: (&'static str, u32, u32, f64)) -> Result<Scenario, EngineError> {
        let (example, scenario, side, published_gap_percent) = published;
        let (costs, counts): (_, Vec<_>) =
            self.each(|run| (cost(run), run.status().terminals))?.into_iter().unzip();
        let (median, best) = median_and_least(costs);
        let mut refined = self.finish(Method::Refined, 0)?;
        let estimate = refined.figures().estimate.unwrap_or_default();
        let gap = |cost| percent_above(cost, estimate.cost).unwrap_or_default();
        Ok(Scenario {
            example,
            scenario,
            side,
            estimate,
            terminals: counts[0],
            published_gap_percent,
            median_gap_percent: gap(median),
            best_gap_percent: gap(best),
            refined_gap_percent: gap(cost(&mut refined)),
        })
    }
}

fn cost(run: &mut Run) -> f64 {
    run.evaluate().cost.total
}

fn iterations(run: &Run) -> u32 {
    run.figures().disks.map_or(0, |disks| disks.iterations)
}

fn finds_centres(run: &Run) -> bool {
    let around = (0..6).map(|sixth| {
        let (sine, cosine) = libm::sincos(f64::from(sixth) * std::f64::consts::FRAC_PI_3);
        [cosine, sine]
    });
    let terminals = run.markers();
    let is_found = |[x, y]: Position| {
        terminals.iter().any(|Marker { at, .. }| libm::hypot(at[0] - x, at[1] - y) < FOUND_WITHIN)
    };
    around.chain([[0.0; 2]]).all(is_found)
}

fn median_and_least(mut values: Vec<f64>) -> (f64, f64) {
    values.sort_by(f64::total_cmp);
    ((values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0, values[0])
}
