//! Settings that test the proof without the luck of its heuristics, and the faults that they find.

use crate::answer::Design;
use crate::tuning::{
    FEW_PAIRS, KNAPSACK_STATES, MOST_PAIRS, SIFTED_SITES, SPARE_SITES, TREE_BYTES,
};

/// The default is the search as users have it. Lower thresholds send tiny problems along the paths
/// of large ones.
#[derive(Clone, Debug, PartialEq)]
pub struct Audit {
    /// Without them, branching alone must find the optimum.
    pub heuristics: bool,
    /// A design of the problem. The search stops at the first step that wrongly cuts it off.
    pub known: Option<Design>,
    /// Up to this many pairs are listed whole.
    pub few_pairs: usize,
    /// With more pairs than this, the search runs on a shortlist of sites.
    pub most_pairs: usize,
    /// The sites that a truncated list has beyond its terminals' share of them.
    pub spare_sites: usize,
    /// A knapsack that takes more states is cut short, with a weaker bound.
    pub knapsack_states: usize,
    /// A node with so many sites for each terminal is sifted.
    pub sifted_sites: usize,
    /// With more bytes of open nodes, the search goes depth first.
    pub tree_bytes: usize,
}

impl Default for Audit {
    fn default() -> Self {
        Self {
            heuristics: true,
            known: None,
            few_pairs: FEW_PAIRS,
            most_pairs: MOST_PAIRS,
            spare_sites: SPARE_SITES,
            knapsack_states: KNAPSACK_STATES,
            sifted_sites: SIFTED_SITES,
            tree_bytes: TREE_BYTES,
        }
    }
}

/// The step of the proof that a design contradicts. It is a fault of the program, or of distances
/// that disagree with each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// Propagation found no solution in a node that holds the known design.
    Propagation,
    /// The Lagrangian bound of such a node is above the design's cost.
    NodeBound,
    /// Reduced costs ruled out a site or a pair of the known design.
    ReducedCosts,
    /// The bound on the whole problem is better than a design, or says that there is none.
    Bound,
}
