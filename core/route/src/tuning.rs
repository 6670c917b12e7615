//! The tuned numbers. Changing any of them changes digests.
//!
//! *Compared* marks a value that was run beside others on some of 30 drawn problems of 100 to 700 stops, at
//! a tenth or so of the default effort. Differences under 0.1% were noise. The others were set by
//! trial. Work is in about nanoseconds, and a cost of 1 is the mean cost of a part's node.

// Effort

/// The work for n stops is this times n^1.5, up to `FULL_WORK_STOPS`: about 15 CPU seconds for 200.
pub(crate) const SMALL_WORK: f64 = 4e6;
pub(crate) const FULL_WORK_STOPS: usize = 600;
/// The work for each further stop.
pub(crate) const LARGE_WORK: f64 = 3e6;

/// The shares of the work for the first choice of sites, the first routes, and the two races of
/// sites. Routing takes the rest, and is all that fixed sites get.
pub(crate) const START_SHARE: f64 = 0.05;
pub(crate) const FIRST_ROUTES_SHARE: f64 = 0.03;
pub(crate) const EXPLORE_SHARE: f64 = 0.35;
pub(crate) const EXCHANGE_SHARE: f64 = 0.2;
pub(crate) const ROUTING_SHARE: f64 = 0.37;

/// The most jobs of a step, and the work that they share.
pub(crate) const BATCH: usize = 8;
pub(crate) const STEP_WORK: u64 = 20_000_000;

// The start

/// δ is found from so many nearest stops. Compared with 3 and 6: the estimate was as good.
pub(crate) const DENSITY_NEIGHBOURS: usize = 4;
/// Sites are ranked by the estimate at this multiple of δ. Compared with 1, which favours too few
/// terminals, and with 100: they were 0.5% and 0.3% worse than 2 and 4.
pub(crate) const RANKING_DENSITY: f64 = 3.0;
/// Savings join a stop only to so many nearest ones.
pub(crate) const SAVINGS_NEIGHBOURS: usize = 16;
/// The candidates that are added where terminals stand anywhere: at least, and for each given site.
pub(crate) const ADDED_SITES: (usize, usize) = (64, 4);
/// The points that one move of a terminal tries.
pub(crate) const RELOCATION_TRIALS: usize = 96;

// Parts

/// The stops of a part that is routed. Compared with 140, which was 0.3% worse, and with 400.
pub(crate) const ROUTING_PART: usize = 300;
/// The stops of a part whose sites are chosen, in a problem of more than `MAX_NODES`.
pub(crate) const LOCATION_PART: usize = 400;
/// The fewest routes of a part, or the fewest terminals if its sites are chosen.
pub(crate) const MIN_PART_GROUPS: usize = 3;
/// The most nodes of a part. Its tables then take 4 to 16 MB.
pub(crate) const MAX_NODES: usize = 1000;
/// The most closed sites of a part.
pub(crate) const MAX_CANDIDATES: usize = 64;
/// A long run is divided anew after this work for each stop, but at most so many times.
pub(crate) const ROUND_WORK: f64 = 1e5;
pub(crate) const MAX_ROUNDS: u32 = 40;

// Races

/// A race has an entrant for this much of its work for each stop, and at most so many. Compared
/// with 1e5, which was 0.1% worse.
pub(crate) const ENTRANT_WORK: f64 = 3.5e5;
pub(crate) const MAX_ENTRANTS: usize = 63;
/// A part with fewer nodes than this needs less for each, in proportion.
pub(crate) const ENTRANT_NODES: f64 = 100.0;
/// The share of a race's work that finds its entrants.
pub(crate) const SHORTLIST_SHARE: f64 = 0.1;
/// A choice is raced if its estimate is within this of the best, for each node and for so many
/// more, since the estimate is poor on few.
pub(crate) const ESTIMATE_MARGIN: f64 = 0.06;
pub(crate) const MARGIN_NODES: usize = 60;
/// The most passes that price capacities. Compared: 8 and 24 did as well.
pub(crate) const PRICE_PASSES: usize = 16;
/// The most sites that are drawn to restore the capacity of a choice.
pub(crate) const REPAIR_ATTEMPTS: usize = 24;
/// A site with a lower fixed cost may open during a run.
pub(crate) const CHEAP_SITE: f64 = 1.0;

// Annealing

/// The first temperature, in mean legs, of a run with a millisecond for each stop. Compared: 0.08
/// was 0.2% worse, and 0.2 to 0.5 were alike.
pub(crate) const FIRST_TEMPERATURE: f64 = 0.35;
/// The first temperature grows as this power of a run's work.
pub(crate) const TEMPERATURE_POWER: f64 = 0.25;
/// Compared: 0.004 and 0.03 did as well.
pub(crate) const LAST_TEMPERATURE: f64 = 0.01;
pub(crate) const ITERATIONS_AT_TEMPERATURE: u32 = 64;

/// The mean of the nodes removed, the longest string, and the insertions for each that passes over
/// its best place, as Christiaens and Vanden Berghe give them. Compared with 7 or 14, and with 20.
pub(crate) const MEAN_REMOVED: f64 = 10.0;
pub(crate) const MAX_STRING: f64 = 10.0;
pub(crate) const BLINK_PERIOD: usize = 100;
/// One ruin in so many takes twice as many strings, which lets nearly full routes pass load along.
/// It was chosen on one of Tuzun and Burke's problems, where longer strings did not help.
pub(crate) const WIDE_RUIN_PERIOD: usize = 5;
/// The mean of the nodes that a split string leaves.
pub(crate) const SPLIT_END: usize = 10;
/// Strings are taken near so many nodes.
pub(crate) const RUIN_NEIGHBOURS: usize = 64;
/// A node is tried on the routes of so many nearest ones. Compared: 10 and 40 did as well.
pub(crate) const INSERTION_NEIGHBOURS: usize = 20;
/// One ruin in so many moves a route to another terminal. Compared: 5 did as well.
pub(crate) const REROOT_PERIOD: usize = 20;

/// The first price of passing a limit by a mean node's load or time.
pub(crate) const FIRST_PENALTY: f64 = 3.0;
/// The share of iterations that should keep a limit. Compared: 0.1 to 0.4 were alike.
pub(crate) const FEASIBLE_SHARE: f64 = 0.2;
/// The iterations between two changes of the prices.
pub(crate) const PENALTY_PERIOD: u32 = 100;
/// The first and the last relative change, and the factor by which it shrinks. Compared with steady
/// changes: 0.02 lost tight choices of sites in short runs, and 0.1 was 0.1% worse in long ones.
pub(crate) const FIRST_PENALTY_STEP: f64 = 0.15;
pub(crate) const LAST_PENALTY_STEP: f64 = 0.025;
pub(crate) const PENALTY_SETTLING: f64 = 0.98;
/// After this share of a run without keeping every limit, prices rise by this factor at each
/// temperature. A slight excess would otherwise outlast a short run.
pub(crate) const INFEASIBLE_SHARE: f64 = 0.3;
pub(crate) const PRESSING_FACTOR: f64 = 1.5;

// The work of each operation, from a profile

pub(crate) const ITERATION_WORK: u64 = 100;
pub(crate) const SITE_WORK: u64 = 3;
pub(crate) const STRING_WORK: u64 = 40;
pub(crate) const CALL_WORK: u64 = 4;
pub(crate) const INSERTION_WORK: u64 = 25;
pub(crate) const ROUTE_WORK: u64 = 4;
pub(crate) const SCAN_WORK: u64 = 8;
pub(crate) const CHOICE_WORK: u64 = 300;
pub(crate) const PAIR_WORK: u64 = 2;
pub(crate) const REGRET_WORK: u64 = 25;
