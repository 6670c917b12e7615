//! The tuned numbers of the search. Changing any of them changes digests.
//!
//! None is derived. They were set by trial, as `docs/site-search.md` says, so each says only what
//! it trades off. Work is counted in about nanoseconds.

// Effort and memory

/// The work of one step. Less makes a screen answer sooner.
pub const STEP_WORK: u64 = 8_000_000;

/// The most pairs in a listing. Each takes about 80 bytes with the copies that the search makes.
pub const MOST_PAIRS: usize = 5_000_000;

/// Up to this many pairs are listed whole, which saves listing again.
pub const FEW_PAIRS: usize = 250_000;

/// The sites that a truncated list has beyond its terminals' share of them.
pub const SPARE_SITES: usize = 16;

/// The memory for open nodes. Beyond it the search goes depth first.
pub const TREE_BYTES: usize = 100 << 20;

/// The work after which a search gives up. On drawn sparse matrices of 300,000 pairs, three times as
/// much gained nothing.
pub fn budget(customers: usize, sites: usize, sparse_pairs: Option<usize>, effort: f64) -> u64 {
    let by_size = 2e7 * libm::sqrt(customers as f64 * sites as f64);
    let by_pairs = sparse_pairs.map_or(f64::INFINITY, |pairs| 3e3 * pairs as f64);
    (effort * (2e9 + by_size.min(by_pairs)).min(10e9)).min(1e18) as u64
}

/// The passes over the model that local search gets before the first bound. More give the volume
/// algorithm a better aim, and delay an easy proof.
pub const FIRST_EXPLORATION: u64 = 30;

/// What a unit of fruitless work counts for, where one of branching counts 1: in local search, and
/// in neighbourhood search, where it is divided by the terminals but stays above the third.
pub const LOCAL_SEARCH_PRICE: f64 = 4.0;
pub const NEIGHBOURHOOD_PRICE: f64 = 20.0;
pub const LEAST_NEIGHBOURHOOD_PRICE: f64 = 0.3;

// Shortlists

/// A sample with every site has about this share of the pairs of a shortlist with every customer.
pub const SAMPLE_SHARE: f64 = 0.6;

/// The weight of the best earlier multipliers when sites are priced. More is steadier, and slower.
pub const SMOOTHING: f64 = 0.5;

// Column generation

/// The pairs of a customer in the shortlist that it starts from.
pub const FIRST_ROW: usize = 12;

/// The iterations of the relaxation in a round. The later half are averaged.
pub const GENERATION_ITERATIONS: u32 = 120;

/// The sites that a round adds for each terminal: by their values, and of those around which prices
/// were lowered.
pub const NEW_COLUMNS: usize = 3;
pub const REPAIRED_COLUMNS: usize = 5;

/// A closed site is kept while its value is within this many times a terminal's share of the gap.
pub const KEPT_WITHIN: f64 = 5.0;

/// It ends this near to the relaxation's cost. A design this near to the bound gets a quarter of
/// the work.
pub const GENERATION_GAP: f64 = 3e-4;
pub const SMALL_GAP: f64 = 1e-4;

/// A node is sifted if it has so many sites for each terminal, in at most so many rounds. It branches
/// once its relaxation has less than the third share of the gap to give.
pub const SIFTED_SITES: usize = 40;
pub const SIFTING_ROUNDS: usize = 8;
pub const SIFTING_PROGRESS: f64 = 0.3;

// The volume algorithm

/// How one ascent goes.
pub struct Schedule {
    pub iterations: usize,
    /// The greatest weight of a new subgradient in the average.
    pub weight: f64,
    /// The factor on the step after a gain along the average.
    pub growth: f64,
    /// The failures after which the step is shortened.
    pub patience: usize,
    /// It ends once a `window` of iterations closes less than the share `progress` of the gap.
    pub window: usize,
    pub progress: f64,
}

/// The root's bound serves every node, so it is taken further. A node branches once it slows.
pub const ROOT_SCHEDULE: Schedule = Schedule {
    iterations: 300,
    weight: 0.15,
    growth: 1.2,
    patience: 5,
    window: 100,
    progress: 0.01,
};
pub const NODE_SCHEDULE: Schedule =
    Schedule { iterations: 300, weight: 0.2, growth: 1.2, patience: 6, window: 15, progress: 0.1 };

impl Schedule {
    /// A longer and smoother one, for a node whose last ascents stalled.
    pub fn after(self, stalls: u32) -> Self {
        let weight = self.weight / libm::sqrt(f64::from(1 << stalls));
        Self { window: self.window << stalls, weight, ..self }
    }
}

/// An ascent has stalled if it closes less than this share of the gap. So many stalls are counted.
pub const STALL: f64 = 0.03;
pub const MOST_STALLS: u32 = 3;

/// The root ascends again while an ascent closes this share of the gap.
pub const ROOT_PROGRESS: f64 = 0.05;

/// The first step as a share of Polyak's, and the least with which the root and a node go on.
pub const FIRST_STEP: f64 = 0.1;
pub const ROOT_STEP: f64 = 0.02;
pub const NODE_STEP: f64 = 0.15;

/// With N given, multipliers start this far from a customer's cheapest terminal to its second.
pub const FIRST_PRICE: f64 = 0.4;

/// A step aims at most this share above the bound. As the gap closes it still aims at the second
/// share of its first aim, but no further beyond the incumbent than the third share of that.
pub const AIM: f64 = 0.1;
pub const LEAST_AIM: f64 = 0.5;
pub const LEAST_AIM_BEYOND: f64 = 0.1;

/// The least weight of a new subgradient, as a share of the greatest. Less smooths more.
pub const LEAST_WEIGHT: f64 = 0.1;

/// What a customer's demand and a constant add to the scale of its multiplier, beside its height.
pub const SCALE_BY_DEMAND: f64 = 0.2;
pub const SCALE_FLOOR: f64 = 0.02;

/// The scale of a move of all multipliers in proportion to demand. From 3 to 30 were alike on drawn
/// problems with tight capacities, and left two thirds of the gap that 0 did.
pub const RENT_SCALE: f64 = 5.0;

/// The scale of the multiplier on far demand, over that of all customers together.
pub const FAR_SCALE: f64 = 4.0;

/// The most that a least throughput pays for a unit of demand in a site's quick bound, as a share of
/// the mean multiplier. More is tighter, and scans longer rows.
pub const SHORTFALL_BONUS: f64 = 0.5;

/// A knapsack that takes more states than this is cut short, with a weaker bound.
pub const KNAPSACK_STATES: usize = 4_000;

// Branching

/// Up to this many sites are each tested against the total capacity, which takes two knapsacks.
pub const PROBED_SITES: usize = 128;

/// Below this many terminals, a fractional number of them is branched on first.
pub const COUNT_BRANCHING: f64 = 30.0;

/// Pairs are branched on once no site is further than this from open or closed.
pub const FRACTIONAL_SITE: f64 = 0.05;

/// A site has a substitute if another earns this share as much from its customers. A radius is then
/// branched on, if it has at least the second share of the customer on each side.
pub const SUBSTITUTE_SHARE: f64 = 0.8;
pub const RADIUS_SHARE: f64 = 0.2;

/// Rounding takes at most one part in this many of the work of branching.
pub const ROUNDING_PERIOD: u64 = 10;

// Local and neighbourhood search

/// The first penalty on a unit of overload, over the mean regret, and its least growth in a round.
/// Higher ones meet the limits sooner, at more cost.
pub const FIRST_PENALTY: f64 = 0.3;
pub const PENALTY_GROWTH: f64 = 1.4;

/// The rounds without a fall in the violation after which an assignment is given up.
pub const PENALTY_ROUNDS: usize = 10;

/// Ejection chains begin once the mean violation is within this many mean demands.
pub const CHAIN_VIOLATION: f64 = 2.0;

/// The customers of a terminal that one chain may try to eject.
pub const EJECTED: usize = 48;

/// Under limits on loads, a rise of up to this share of one terminal's cost may be accepted.
pub const THRESHOLD: f64 = 0.02;

/// The work for the first neighbourhood, and the factor for each next one.
pub const NEIGHBOURHOOD_WORK: f64 = 1e7;
pub const NEIGHBOURHOOD_WORK_GROWTH: f64 = 1.005;

/// The factor on the size after a search that was cut short. About two in three then finish.
pub const NEIGHBOURHOOD_SHRINKAGE: f64 = 0.92;

// Prices on capacity

/// Capacities are kept by prices where a terminal has this many customers. With fewer, the size of
/// each matters more than the price.
pub const PRICED_CUSTOMERS: usize = 30;

/// The terminals among which a customer chooses, and the rounds in which prices are set.
pub const PRICED_CHOICES: usize = 12;
pub const PRICE_ROUNDS: usize = 80;

/// Prices aim this many mean demands below a capacity, which leaves room for whole customers.
pub const PRICE_MARGIN: f64 = 0.5;

/// A price's first and longest step, over the mean regret, and the factor on the longest in a round.
pub const FIRST_PRICE_STEP: f64 = 0.05;
pub const LONGEST_PRICE_STEP: f64 = 0.5;
pub const PRICE_STEP_DECAY: f64 = 0.95;

/// The factor on a price's step while it keeps its direction, and when it turns.
pub const PRICE_STEP_FACTORS: [f64; 2] = [1.3, -0.6];

/// At those prices: the share of the usual penalty that is added to them, the greatest loss with
/// which a chain begins, over that penalty, and the passes of a descent.
pub const PRICED_PENALTY: f64 = 0.3;
pub const PRICED_CHAIN_LOSS: f64 = 0.1;
pub const PRICED_PASSES: usize = 4;

/// Location and allocation at those prices end once a turn saves less than this share.
pub const PRICED_PROGRESS: f64 = 3e-4;
