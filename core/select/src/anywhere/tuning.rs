//! The numbers that set the search's speed and the bound's closeness. None affects its truth.
//!
//! Unless it says otherwise, each was chosen by the work needed on the fixtures' towns, p654, 2,000
//! even points and the paper's scenarios, where half or twice the value is about as good.

/// The work in a step: about ten milliseconds.
pub const STEP_WORK: u64 = 5_000_000;
/// No round starts after this much work, and so much for each cluster. The town sets need a third.
pub const BASE_WORK: f64 = 5e8;
pub const CLUSTER_WORK: f64 = 1.2e5;
pub const MOST_ROUNDS: u32 = 40;

/// The search ends this near, as a share of cost, to the best bound of its kind: for customers, and
/// for clusters, which have themselves lost about 0.3%.
pub const PRECISION: f64 = 5e-5;
pub const CLUSTER_PRECISION: f64 = 1e-3;
/// Prices are checked whenever the search has come this many times nearer.
pub const CHECK_RATIO: f64 = 12.0;

/// Clusters for each terminal. Their loss is about 1.5 / this of the outbound cost.
pub const CLUSTERS_EACH: f64 = 400.0;
/// The fewest and the most in all. The most take about 300 MB.
pub const CLUSTERS: [f64; 2] = [5_000.0, 400_000.0];
/// So many customers are never merged.
pub const UNMERGED: f64 = 100_000.0;

/// Iterations of the relaxation in a round. The later half are averaged.
pub const ITERATIONS: u32 = 120;

/// Branching resolves gains to this share of what the last round left.
pub const TOLERANCE: f64 = 0.35;
/// A square above the level is not split once its gain is known to this share of a terminal's cost.
pub const PEAK_DOUBT: f64 = 0.03;
/// Peaks are thinned to these shares of their radius, before and after climbing.
pub const SPACING: [f64; 2] = [0.2, 0.1];
/// The most sites added in a round, for each terminal.
pub const NEW_SITES: f64 = 5.0;
pub const CLIMB_STEPS: u32 = 4;
/// A closed site is kept while it is within this many times what the round left.
pub const KEPT_WITHIN: f64 = 15.0;
