//! The tuned numbers of the start under limits. Changing any of them changes digests.
//!
//! They were set by trial on the towns of the fixtures, for the least spread between seeds.

/// With more terminals, the choice takes longer than it saves.
pub const MOST_TERMINALS: u32 = 120;
/// With more customers, pricing each trial on all of them takes longer than the whole refinement.
pub const MOST_CUSTOMERS: usize = 200_000;

/// The choices that are refined, each from the best design so far.
pub const ROUNDS: u32 = 3;
/// Under a distance limit they are made afresh, and one more recombines them. Their number is the
/// first of these over N, held between the other two. On two sets of towns with 24 and 30 terminals,
/// seeds spanned 0.9% and 1.0% after 3 rounds, and 0.15% and 0.3% after 7. More but shorter ones
/// were less steady.
pub const FRESH_ROUNDS: [u32; 3] = [210, 3, 7];
/// The work of one choice for each terminal, in the unit of `catchment-select`.
pub const CHOICE_WORK: f64 = 1.5e7;
/// The share of the effort that refines the disks, and that which refines a choice.
pub const FIRST_TRIAL: f64 = 0.1;
pub const TRIAL: f64 = 0.15;
/// A choice that leaves a place beyond this multiple of the limit is made once more, with that place.
pub const EXCESS: f64 = 1.03;
/// The factor on the limit in a choice, so that a refined design at the limit can be chosen.
pub const SLACK: f64 = 1.001;

/// The fewest clusters for each terminal, and the most in all. The heaviest are sites too.
pub const CLUSTERS_EACH: usize = 30;
pub const MOST_CLUSTERS: usize = 8000;
/// The most that a cluster spans, over the distance limit, and that it holds, over the capacity.
pub const CLUSTER_EXTENT: f64 = 0.25;
pub const CLUSTER_LOAD: f64 = 0.05;
/// The spacing of the lattice of sites, and the side of the cells whose outermost places must be in
/// reach, over the distance limit.
pub const SPACING: f64 = 0.17;
pub const CELL_SIDE: f64 = 0.4;
