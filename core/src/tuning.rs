//! The tuned numbers of the disks and the refinement. Changing any of them changes digests.
//!
//! None is derived. *Compared* marks a value that was run beside another in the benchmarks, with
//! what was seen. The others were set by trial, and each says only what it trades off.
//! Work is counted in blocks of sixteen places read.

// Smoothing and disks

/// A patch of smoothed demand that would hold more terminals than this is cut. Compared with 0.7:
/// the estimate came nearer the refined cost.
pub(crate) const PATCH_TERMINALS: f64 = 0.25;

/// The fewest terminals that start on a lattice. With fewer, the boundary matters more than the
/// tiling.
pub(crate) const LATTICE_TERMINALS: u32 = 60;

/// The adaptive steps at each k for a density: the first over N, held between the other two. More
/// give a tighter packing, in more time.
pub(crate) const STEPS_PER_K: (u32, u32, u32) = (3000, 12, 40);

/// The disks are first shaken for this many times the steps at one k. More find a better packing.
pub(crate) const SHAKING_PERIODS: u32 = 16;

/// The steps at each k, and of shaking, for customers, whose A* is too rough for a tight packing to
/// pay. More take longer, for a start that the refinement soon leaves.
pub(crate) const CUSTOMER_DISK_STEPS: u32 = 3;

/// Δk / k over the mean and over the worst relative overlap. Larger ends sooner, with smaller
/// disks.
pub(crate) const K_RISE: [f64; 2] = [0.25, 0.04];

/// The sixteenths of its velocity that a disk keeps, and that it keeps against an opposing push.
/// More crosses the region sooner, and oscillates longer.
pub(crate) const MOMENTUM: [i64; 2] = [13, 6];

/// The sixteenths of its push that a disk adds to its velocity. The same trade as [`MOMENTUM`].
pub(crate) const PUSH_GAIN: i64 = 9;

// Samples of the demand

/// The fewest and most places a terminal in the coarse sample of customers. Compared with 80: 32
/// found designs as cheap, with a fifth of the work.
pub(crate) const COARSE_CUSTOMERS: [u32; 2] = [32, 128];

/// The same under limits, where merged customers misstate distances and loads.
pub(crate) const COARSE_CUSTOMERS_LIMITED: u32 = 300;

/// Cells a terminal in the coarse and the fine sample of a density. More lower the sampling error,
/// and leave fewer trials.
pub(crate) const DENSITY_CELLS: [u32; 2] = [128, 400];

/// The same under a distance limit, which is tightened by the size of a cell.
pub(crate) const DENSITY_CELLS_LIMITED: [u32; 2] = [256, 1600];

/// Up to this many customers are reassigned after every step, so that no step raises their cost.
/// The pass grows with the sample.
pub(crate) const SMALL_SAMPLE: u32 = 2000;

/// Changes a terminal before a larger sample is reassigned. Fewer keep the windows' places
/// nearer their best terminals, in more passes.
pub(crate) const CHANGES_PER_REASSIGNMENT: u32 = 24;

// Effort

/// Hundredths of the work for: descent and search on the coarse sample, then descent, search and
/// descent on the fine one. Trials are cheaper on the first, and more exact on the second.
pub(crate) const PHASE_SHARES: [u32; 5] = [20, 55, 8, 12, 5];

/// The work at effort 1 for customers: a base, and a part for each terminal. Compared on seven sets
/// of towns with twelve seeds: at 10 to 50 terminals a base of 400,000 saved under 0.005% on average,
/// and at 200 half the work cost 0.05% more.
pub(crate) const CUSTOMER_WORK: [u64; 2] = [100_000, 5_000];

/// With N given and no inbound cost, the base falls as 1/N beyond this many terminals. On the same
/// towns, half the work cost on average 0.01% at 25 terminals, and 0.003% at 50. With N free and a
/// depot, one seed in twelve lost 0.2%.
pub(crate) const BASE_TERMINALS: u64 = 20;

/// The least work for each customer, so that many customers get enough passes.
pub(crate) const WORK_PER_CUSTOMER: u64 = 6;

/// Merged customers are searched singly only if that phase has work for this many passes over them,
/// which is about a trial for each terminal. Compared on three sets of towns: with fewer it saved
/// under 0.003%.
pub(crate) const FINE_SEARCH_PASSES: u64 = 150;

/// As [`CUSTOMER_WORK`] for a density, whose disks are nearly a finished design.
pub(crate) const DENSITY_WORK: [u64; 2] = [1_000_000, 700];

/// The same under a capacity alone, where a trial takes many more passes.
pub(crate) const CAPACITY_WORK: [u64; 2] = [6_000_000, 120_000];

/// The same under a distance limit. Compared on a million customers and 500 terminals: about half
/// of it cost 0.6% more.
pub(crate) const DISTANCE_WORK: [u64; 2] = [24_000_000, 400_000];

/// Further passes over the fine sample for each descent on it. More converge further, and each
/// reads all of the demand.
pub(crate) const FINAL_PASSES: u64 = 30;

/// Trials without progress that end the coarse and the fine search: a base, and a part for each
/// terminal. More find rarer savings.
pub(crate) const PATIENCE: [[f32; 2]; 2] = [[400.0, 30.0], [30.0, 4.0]];

/// For customers with N given and no inbound cost, the coarse search ends sooner: after the first
/// number of such trials, or the second times N² if that is more. The fine one is cut in proportion.
/// Compared on 35 sets of towns at 5 to 25 terminals, with a base that rose with N in its place: sets of
/// up to 1,000 cost 0.001% more, for about 40% less work, and larger ones cost 0.003% less.
pub(crate) const PAIR_PATIENCE: [f32; 2] = [80.0, 0.8];

/// A saving below this share of one terminal's outbound cost is no progress. Smaller searches
/// longer.
pub(crate) const PROGRESS: f32 = 3e-4;

/// A descent ends when a step saves less than this share of its window's outbound cost: in the
/// search (smaller leaves fewer trials), and in the last phase (near the rounding of `f32`).
pub(crate) const PRECISION: [f64; 2] = [3e-5, 2e-7];

// Trials

/// The least size of a window, and the number of sizes drawn from: while a limit is broken
/// (compared with the next: it met the limits in a fraction of the work), for customers, and for a
/// density, where a change spreads further.
pub(crate) const WINDOW_SIZES: [[u32; 2]; 3] = [[3, 5], [5, 9], [12, 18]];

/// Under limits one window in this many is wide. Wide ones pass demand further, at more work.
pub(crate) const WIDE_WINDOW_ODDS: u32 = 6;

/// One trial in this many begins by closing a terminal, and the others by opening one.
pub(crate) const CLOSE_ODDS: u32 = 3;

/// One opening trial in this many opens several terminals: anywhere, where that takes several
/// descents, and among candidates, where single swaps missed optima that enumeration found.
pub(crate) const MULTIPLE_OPENING_ODDS: [u32; 2] = [8, 3];

/// The terminals among which the best pair to relocate is sought. It bounds the time to plan a
/// trial.
pub(crate) const RELOCATION_SAMPLE: u32 = 256;

/// The relative noise on the losses by which a terminal is chosen to close: usually the first, but
/// one time in the second it is the third. More diversifies the search, and wastes more trials.
pub(crate) const LOSS_NOISE: (f64, u32, f64) = (0.5, 6, 8.0);

/// The factor on a Weiszfeld step. Any below 2 lowers the cost, and a larger one converges sooner.
pub(crate) const OVER_RELAXATION: f32 = 1.7;

/// The most steps in one descent. It bounds the work of a trial.
pub(crate) const DESCENT_STEPS: u32 = 40;

/// A descent is given up if this many times its last saving would not beat the best cost: for
/// customers, and for a density, whose descents converge more slowly. Less gives up more that would.
pub(crate) const REMAINING_SAVING: [f64; 2] = [4.0, 12.0];

// Limits

/// The penalty for exceeding the distance limit by its whole length, over that for exceeding it at
/// all. Larger favours several small violations over one large one.
pub(crate) const PENALTY_PER_REACH: f32 = 4.0;

/// The same for the capacity.
pub(crate) const PENALTY_PER_CAPACITY: f64 = 64.0;

/// The factor by which a trial raises the penalty on uncovered demand. Larger reaches the allowed
/// share sooner, and overshoots it more.
pub(crate) const PENALTY_GROWTH: f32 = 2.5;

/// The most locate-allocate steps in one descent. It bounds the work of a trial.
pub(crate) const LIMITED_DESCENT_STEPS: u32 = 24;

/// The relocations that a descent may try when it just misses a limit. Each costs another descent.
pub(crate) const REPAIRS: u32 = 2;

/// The fewest terminals in a window for row weighting. Smaller ones seldom have slack to find.
pub(crate) const ROW_WEIGHTING_WINDOW: u32 = 14;

/// The moves of row weighting for each terminal. More find rarer covers.
pub(crate) const ROW_WEIGHTING_ROUNDS: u32 = 16;

/// The most rounds of an auction. What overload is left falls to shifts and swaps.
pub(crate) const AUCTION_ROUNDS: u32 = 40;

/// The first increment of a price, over the mean distance, and its growth in each round. Larger
/// ends sooner, further from the best assignment.
pub(crate) const AUCTION_INCREMENT: (f64, f32) = (2e-3, 1.15);

/// The places for which a swap is sought. Each costs a pass over the window.
pub(crate) const EXCHANGES: usize = 16;

/// The most rounds of a pattern search, and the factor on its step after a round without a gain.
pub(crate) const PATTERN_SEARCH: (u32, f32) = (20, 0.35);

/// The share of the capacity to which a density is held, since another grid prices it. Lower is
/// safer, and may take a further terminal.
pub(crate) const GRID_CAPACITY: f64 = 0.997;

// Frugal runs. Comparisons are on the paper's scenarios and on random problems,
// by the cost that the host finds and the instructions that `tests/firmware/run` counts.

/// The squares of the grid that one step looks at, each of at most sixteen cells. A step of the
/// estimate then takes about 1.6 million instructions on a Cortex-M0.
pub(crate) const STEP_TILES: u32 = 4;

/// The terminals in a leaf of the design's index. Not compared: with no cache to miss, a scan of
/// this many is short, and the index is a fifth of the size.
pub(crate) const FRUGAL_LEAF: u32 = 32;

/// The steps at each k, and of shaking, for a density. On scenario 1 the mean disk design costs
/// 0.06% less with 12 and 200, and 0.08% less with 40 and 640, for 1.4 and 4.6 times the steps.
pub(crate) const FRUGAL_DISK_STEPS: [u32; 2] = [10, 120];

/// The steps between two evaluations of A* for a disk, at one k. Not compared: one evaluation costs
/// about as much as a step.
pub(crate) const FRUGAL_RESIZING: u32 = 16;

/// Cells a terminal on which a density is searched, and on which it is priced. With 160 the price
/// of the paper's scenarios is right to about 0.03%, with 200 to 0.02%, and with 600 to 0.005%.
pub(crate) const FRUGAL_CELLS: [u32; 2] = [32, 160];

/// The places read for each terminal at effort 1, for a density and for customers. For a density,
/// 1,600 cost up to 0.1% more on average, and 4,000 up to 0.06% less.
pub(crate) const FRUGAL_WORK: [u32; 2] = [2400, 6400];

/// The most passes in one descent, and in the last one on the grid that prices a density. Each of
/// those costs as much as five others.
pub(crate) const FRUGAL_PASSES: [u32; 2] = [40, 4];

/// Trials without progress that end the search, for each terminal. Not compared: only a few
/// customers leave work for so many.
pub(crate) const FRUGAL_PATIENCE: u32 = 20;

// Tours

/// k in a stop's local travel, k / √δ. It and the next were fitted to routes on 90 drawn instances.
pub(crate) const TOUR_LOCAL: f64 = 0.45;

/// The least line haul each way, in widths of a route's zone. Compared with none, and k = 0.49: the
/// mean error fell from 1.3% to 1.0%.
pub(crate) const TOUR_LEAST_HAUL: f64 = 1.07;
