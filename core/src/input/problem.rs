//! The problem as a caller states it.

use super::demand::Demand;
use super::limits::Limits;
use crate::problem::{CostModel, Costs, Field, Instance, Metric, Region};

/// A terminal design problem: equation (1) of the paper, with a planner's constraints.
///
/// Start from [`Problem::new`] and set the fields that apply.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Problem<'a> {
    /// Where terminals may stand, and where a density is served.
    pub region: Region<'a>,
    /// What is to be served.
    pub demand: Demand<'a>,
    /// A terminal is supplied from the nearest of these, unless they have shares.
    pub depots: &'a [[f64; 2]],
    /// Empty, or one for each depot: every terminal draws its goods from the depots in these
    /// proportions, which need not add up to 1. Its inbound distance is then the weighted mean of
    /// its distances from them. A [`Field`] still sees the distance from the nearest.
    pub depot_shares: &'a [f64],
    /// How distance is measured.
    pub metric: Metric,
    /// The built-in cost terms.
    pub costs: Costs,
    /// The caller's own cost terms, added to the built-in ones.
    pub cost_model: Option<&'a dyn CostModel>,
    /// The fewest terminals, existing ones included.
    pub min_terminals: u32,
    /// The most terminals, existing ones included.
    pub max_terminals: Option<u32>,
    /// A*(x), given in place of the one that the costs imply. It then decides N too.
    pub influence_area: Option<&'a dyn Field>,
    /// Terminals that stay open where they are.
    pub existing: &'a [[f64; 2]],
    /// If there are any, new terminals stand only on these.
    pub candidates: &'a [[f64; 2]],
    /// Zones where demand is served but no new terminal stands.
    pub exclude: Option<Region<'a>>,
    /// Limits on distance and throughput.
    pub limits: Limits,
}

impl<'a> Problem<'a> {
    /// The problem of least demand × distance. It still needs a number of terminals, or a cost
    /// that decides it.
    pub const fn new(region: Region<'a>, demand: Demand<'a>) -> Self {
        Self {
            region,
            demand,
            depots: &[],
            depot_shares: &[],
            metric: Metric::EUCLIDEAN,
            costs: Costs::DISTANCE,
            cost_model: None,
            min_terminals: 1,
            max_terminals: None,
            influence_area: None,
            existing: &[],
            candidates: &[],
            exclude: None,
            limits: Limits::NONE,
        }
    }

    /// The same problem with exactly `count` terminals.
    #[must_use]
    pub const fn with_terminals(mut self, count: u32) -> Self {
        self.min_terminals = count;
        self.max_terminals = Some(count);
        self
    }

    #[inline(always)]
    pub(crate) fn instance(&self) -> Instance<'a> {
        Instance {
            region: self.region,
            demand: self.demand.kind,
            depots: self.depots,
            depot_shares: self.depot_shares,
            metric: self.metric,
            costs: self.costs,
            cost_model: self.cost_model,
            min_terminals: self.min_terminals,
            max_terminals: self.max_terminals,
            influence_area: self.influence_area,
            existing: self.existing,
            candidates: self.candidates,
            exclude: self.exclude,
            limits: self.limits.values,
        }
    }
}
