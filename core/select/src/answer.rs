//! What the solver finds.

use alloc::vec::Vec;

use crate::distances::Near;

/// The share of its value by which a design that is called optimal may miss the best.
pub const TOLERANCE: f64 = 1e-7;

/// Open sites and who serves whom. It keeps every term of its problem, as
/// [`Loads`](crate::Loads) judges them.
#[derive(Clone, Debug, PartialEq)]
pub struct Design {
    /// The open sites, ascending.
    pub open: Vec<usize>,
    /// Each customer's site and distance. Only coverage may leave a customer without one.
    pub serving: Vec<Option<Near>>,
    /// The fixed costs of the open sites and the costs of the pairs.
    pub cost: f64,
    /// The objective: the cost, the demand covered, the greatest distance or the terminals.
    pub value: f64,
}

/// What the solver is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// Listing each customer's nearest sites.
    Listing,
    /// Looking for designs by local search.
    Searching,
    /// Raising the Lagrangian bound.
    Bounding,
    /// Closing the gap by branching, and by solving neighbourhoods again.
    Branching,
    /// Lowering the cost among designs of the same objective value.
    BreakingTies,
    /// Nothing more.
    Done,
}

/// Why the solver stopped.
#[derive(Clone, Debug, PartialEq)]
pub enum Stop<C = Cause> {
    /// The design is proved to be within [`TOLERANCE`] of the best.
    Optimal,
    /// There is a design, and a gap between it and the bound.
    EffortSpent,
    /// It is proved that there is no design.
    Impossible(C),
    /// No design was found, and there may be one.
    NoneFound,
}

/// Why there is no design.
#[derive(Clone, Debug, PartialEq)]
pub enum Cause {
    /// These customers have no pair with any site, or none within `max_distance`.
    OutOfReach(Vec<usize>),
    /// Each of these customers has more demand than any site in its reach can hold.
    TooLarge(Vec<usize>),
    /// More terminals are asked for than there are usable sites, or fewer than exist already.
    Terminals,
    /// The largest sites, as many as may open, cannot hold the demand.
    Capacity,
    /// The terminals that must open need more throughput than there is demand, or than they hold.
    MinThroughput,
    /// The terms cannot all be kept at once, as branch and bound shows.
    Terms,
}
