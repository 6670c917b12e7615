//! What is asked, as plain data.

use alloc::vec::Vec;

use crate::audit::Audit;
use crate::distances::Distances;
use crate::error::Error;

/// A place where a terminal may stand. The default costs nothing and has no limits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Site {
    /// The cost of having a terminal here.
    pub fixed_cost: f64,
    /// The cost of each unit of throughput, such as the inbound haul.
    pub unit_cost: f64,
    /// The most demand that it may serve, or infinity.
    pub capacity: f64,
    /// The least demand that it must serve if it is open.
    pub min_throughput: f64,
    /// Whether it must be open.
    pub existing: bool,
}

impl Default for Site {
    fn default() -> Self {
        let capacity = f64::INFINITY;
        Self { fixed_cost: 0.0, unit_cost: 0.0, capacity, min_throughput: 0.0, existing: false }
    }
}

impl Site {
    /// Checks that no term is negative, and that none but the capacity is above `most`.
    pub fn check(&self, most: f64) -> Result<(), Error> {
        Error::check(
            "a site's term",
            [self.fixed_cost, self.unit_cost, self.min_throughput],
            most,
        )?;
        Error::check("a site's capacity", [self.capacity], f64::INFINITY)
    }
}

/// What makes one design better than another. Cost breaks the ties of the last three, as far as
/// the search finds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Objective {
    /// The least cost.
    #[default]
    Cost,
    /// The most demand served from within `max_distance`, which is then no limit. A customer beyond
    /// it is still served if an open terminal has a pair with it, and room.
    Coverage,
    /// The least greatest distance from a customer to its terminal.
    Farthest,
    /// The fewest terminals.
    Terminals,
}

/// Customers, sites and the terms of a design. Each customer is served by one terminal.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    /// Each customer's demand. One with none must still be served, and within any limit.
    pub demand: Vec<f64>,
    /// The candidates and the existing terminals.
    pub sites: Vec<Site>,
    /// A pair costs demand × (`outbound` × distance + the site's unit cost).
    pub outbound: f64,
    /// The fewest terminals, existing ones included.
    pub min_terminals: usize,
    /// The most terminals, existing ones included.
    pub max_terminals: usize,
    /// The farthest that a customer may be from its terminal, or infinity.
    pub max_distance: f64,
    /// The share of demand that must be within `max_distance`. Coverage ignores it.
    pub max_distance_share: f64,
    /// What is sought.
    pub objective: Objective,
}

impl Problem {
    /// The least cost at an outbound rate of 1, with any number of terminals and no distance limit.
    pub fn new(demand: Vec<f64>, sites: Vec<Site>) -> Self {
        Self {
            demand,
            sites,
            outbound: 1.0,
            min_terminals: 1,
            max_terminals: usize::MAX,
            max_distance: f64::INFINITY,
            max_distance_share: 1.0,
            objective: Objective::Cost,
        }
    }

    /// Asks for exactly this many terminals.
    #[must_use]
    pub fn with_terminals(self, count: usize) -> Self {
        Self { min_terminals: count, max_terminals: count, ..self }
    }

    pub(crate) fn check(&self, distances: &dyn Distances) -> Result<(), Error> {
        let shape = [distances.customers(), distances.sites()];
        Error::Length("distances").unless(shape == [self.demand.len(), self.sites.len()])?;
        check_lists(&self.demand, &self.sites, f64::MAX)?;
        Error::check("the outbound rate", [self.outbound], f64::MAX)?;
        Error::TERMINALS.unless(self.min_terminals.max(1) <= self.max_terminals)?;
        let farthest = if self.objective == Objective::Coverage { f64::MAX } else { f64::INFINITY };
        Error::check("max_distance", [self.max_distance], farthest)?;
        Error::check("max_distance_share", [self.max_distance_share], 1.0)
    }
}

/// Checks that there are customers and sites, with no demand or cost above `most`.
pub fn check_lists(demand: &[f64], sites: &[Site], most: f64) -> Result<(), Error> {
    let is_in_range = |count| (1..=1 << 29).contains(&count);
    Error::Length("customers").unless(is_in_range(demand.len()))?;
    Error::Length("sites").unless(is_in_range(sites.len()))?;
    Error::check("a demand", demand.iter().copied(), most)?;
    sites.iter().try_for_each(|site| site.check(most))
}

/// How to search. The searches for routes and networks read only the seed, the effort and the start.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// The seed of every random choice.
    pub seed: u64,
    /// The work after which the search gives up, as a multiple of the default.
    pub effort: f64,
    /// The work after which it gives up, in place of what `effort` would allow.
    pub work: Option<u64>,
    /// Sites to start from, if any. They need not make a design.
    pub start: Vec<usize>,
    /// For tests of the proof.
    pub audit: Audit,
}

impl Settings {
    /// The default effort, and no start.
    pub fn new(seed: u64) -> Self {
        Self { seed, effort: 1.0, work: None, start: Vec::new(), audit: Audit::default() }
    }

    /// Checks them for a problem with so many sites.
    pub fn check(&self, sites: usize) -> Result<(), Error> {
        Error::check("the effort", [self.effort], f64::MAX)?;
        Error::Other("a starting site is not listed")
            .unless(self.start.iter().all(|&it| it < sites))
    }
}
