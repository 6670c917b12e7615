//! The problems. Each is a constant, and so lies in flash.

use catchment_core::{Costs, Daganzo, Demand, Limits, Metric, Problem, Region, Settings};

const SQUARE: Region = Region::polygon(&[[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0]]);

/// The paper's scenarios at L = 10, with the depot at a corner.
const fn scenario(demand: Demand<'static>) -> Problem<'static> {
    let mut problem = Problem::new(SQUARE, demand);
    problem.depots = &[[0.0, 0.0]];
    problem.costs = Costs::daganzo(Daganzo::UNIT);
    problem.max_terminals = Some(22);
    problem
}

/// Scenario 1, whose estimate is 20 terminals.
pub const UNIFORM: Problem = scenario(Demand::density(&1.0));

/// Scenario 2, where demand falls away from the depot.
pub const FALLING: Problem =
    scenario(Demand::density(&|_, depot_distance| 1.0 / libm::sqrt(depot_distance)));

/// Seven hexagons of unit width.
pub const HEXAGONS: Problem = {
    /// Half the side of a hexagon.
    const H: f64 = 0.288_675_134_594_812_9;
    #[rustfmt::skip]
    const OUTLINE: [[f64; 2]; 18] = [
        [1.0, -4.0 * H], [1.0, -2.0 * H], [1.5, -H], [1.5, H], [1.0, 2.0 * H], [1.0, 4.0 * H],
        [0.5, 5.0 * H], [0.0, 4.0 * H], [-0.5, 5.0 * H], [-1.0, 4.0 * H], [-1.0, 2.0 * H],
        [-1.5, H], [-1.5, -H], [-1.0, -2.0 * H], [-1.0, -4.0 * H], [-0.5, -5.0 * H],
        [0.0, -4.0 * H], [0.5, -5.0 * H],
    ];
    let mut problem = Problem::new(Region::polygon(&OUTLINE), Demand::density(&1.0));
    problem.influence_area = Some(&(3.0 * H));
    problem.max_terminals = Some(8);
    problem
};

/// Nine diamonds under the Manhattan metric.
pub const MANHATTAN: Problem = {
    let diamond = Region::polygon(&[[3.0, 0.0], [6.0, 3.0], [3.0, 6.0], [0.0, 3.0]]);
    let mut problem = Problem::new(diamond, Demand::density(&1.0)).with_terminals(9);
    problem.metric = Metric::MANHATTAN;
    problem
};

const CUSTOMERS: usize = 40;

/// Places and weights from a low-discrepancy sequence, crowded toward one side.
pub const SCATTER: ([[f64; 2]; CUSTOMERS], [f64; CUSTOMERS]) = {
    let (mut places, mut weights) = ([[0.0; 2]; CUSTOMERS], [0.0; CUSTOMERS]);
    let mut index = 0;
    while index < CUSTOMERS {
        let turn = (index + 1) as f64;
        let (x, y) = (turn * 0.754_877_666 % 1.0, turn * 0.569_840_291 % 1.0);
        (places[index], weights[index]) = ([10.0 * x * x, 10.0 * y], (1 + index % 7) as f64);
        index += 1;
    }
    (places, weights)
};

/// Five terminals for forty customers.
pub const POINTS: Problem =
    Problem::new(SQUARE, Demand::points(&SCATTER.0, &SCATTER.1)).with_terminals(5);

/// The same customers on a sphere, where a cost per terminal decides their number.
pub const SPHERE: Problem = {
    let mut problem = Problem::new(SQUARE, POINTS.demand);
    problem.metric = Metric::great_circle(30.0);
    problem.costs.terminal = 20.0;
    problem.max_terminals = Some(12);
    problem
};

/// The same customers, under a distance limit and a capacity just above the mean load.
pub const LIMITED: Problem = {
    let mut problem = POINTS;
    problem.limits = Limits::NONE.max_distance(3.5, 1.0).capacity(33.0);
    problem
};

/// The least memory, at the default effort.
pub const FRUGAL: Settings = {
    let mut settings = Settings::new(1);
    settings.frugal = true;
    settings
};

/// The same, with less of a search.
pub const HASTY: Settings = {
    let mut settings = FRUGAL;
    settings.effort = 0.2;
    settings
};

/// The paper's own k, step and tolerance for the seven hexagons.
pub const LITERAL: Settings = {
    let mut settings = HASTY;
    (settings.k, settings.step, settings.tolerance) = (Some(3.4641), Some(0.01), Some(0.01));
    settings
};

/// The host's way of refining, at an effort that an emulator gets through in seconds.
pub const BRIEF: Settings = {
    let mut settings = Settings::new(1);
    settings.effort = 0.002;
    settings
};
