//! Tuned numbers. Work is counted in about nanoseconds.

pub const STEP_WORK: u64 = 8_000_000;
pub const MOST_PAIRS: usize = 5_000_000;
pub const FEW_PAIRS: usize = 250_000;
pub const KNAPSACK_NODES: usize = 2_000;
pub const PROBED_SITES: usize = 128;
pub const TREE_BYTES: usize = 100 << 20;
pub const EJECTED: usize = 48;
pub const PENALTY_ROUNDS: usize = 10;

pub fn budget(customers: usize, sites: usize, effort: f64) -> u64 {
    let size = libm::sqrt(customers as f64 * sites as f64);
    (effort * (2e9 + 2e7 * size).min(10e9)).min(1e18) as u64
}

pub struct Schedule {
    pub iterations: usize,
    pub weight: f64,
    pub growth: f64,
    pub patience: usize,
    pub window: usize,
    pub progress: f64,
}
pub fn root_schedule() -> Schedule {
    Schedule {
        iterations: knob(14, 300.0) as usize,
        weight: knob(15, 0.15),
        growth: knob(16, 1.2),
        patience: knob(17, 5.0) as usize,
        window: 100,
        progress: 0.01,
    }
}
pub fn node_schedule() -> Schedule {
    Schedule {
        iterations: knob(18, 300.0) as usize,
        weight: knob(19, 0.2),
        growth: knob(20, 1.2),
        patience: knob(21, 6.0) as usize,
        window: knob(22, 10.0) as usize,
        progress: knob(23, 0.1),
    }
}
pub fn knob(_: usize, default: f64) -> f64 {
    default
}
