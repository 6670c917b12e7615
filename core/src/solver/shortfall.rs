//! Whether a design meets its limits, and if not, whether any design could.

use super::proof::{Proof, capacity_proof, distance_proof};
use super::state::Solver;
use crate::cost::ServiceTotals;
use crate::problem::ROUNDING;
use crate::storage::View;

/// One of the [`Limits`](crate::Limits).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Limit {
    /// The distance within which demand is served.
    MaxDistance,
    /// The throughput of a terminal.
    Capacity,
}

/// A limit that a design does not meet.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Shortfall {
    /// Which limit.
    pub limit: Limit,
    /// The demand that lies beyond the distance, or that is carried above the capacity.
    pub demand: f64,
    /// The greatest distance, or the greatest throughput.
    pub worst: f64,
    /// Why no design can meet it. Without a proof, one may exist that the search did not find.
    pub proof: Option<Proof>,
}

impl Solver<'_> {
    /// The limits that the design does not meet. It [prices](Self::price) the design if that is due.
    pub fn shortfalls(&mut self) -> impl Iterator<Item = Shortfall> + use<> {
        self.shortfalls_within(0.0)
    }

    /// The same, where the true outlines may lie `outline_error` from the problem's.
    #[doc(hidden)]
    pub fn shortfalls_within(
        &mut self,
        outline_error: f64,
    ) -> impl Iterator<Item = Shortfall> + use<> {
        let found = [self.distance_shortfall(), self.capacity_shortfall()];
        let proved = found.map(|shortfall| {
            let shortfall = shortfall?;
            let proof = match shortfall.limit {
                Limit::MaxDistance => distance_proof(&self.model, outline_error),
                Limit::Capacity => capacity_proof(&self.model, outline_error),
            };
            Some(Shortfall { proof, ..shortfall })
        });
        proved.into_iter().flatten()
    }

    pub(super) fn falls_short(&mut self) -> bool {
        self.model.problem.limits.apply()
            && self.distance_shortfall().or_else(|| self.capacity_shortfall()).is_some()
    }

    fn all_totals(&mut self) -> impl Iterator<Item = ServiceTotals> {
        self.price();
        View::new(&*self.scratch).truncated(self.design.count).iter()
    }

    fn distance_shortfall(&mut self) -> Option<Shortfall> {
        let limits = self.model.problem.limits;
        limits.distance?;
        let (mut all, mut demand, mut worst) = (0.0, 0.0, 0.0f64);
        for totals in self.all_totals() {
            (all, demand, worst) =
                (all + totals.demand, demand + totals.beyond, worst.max(totals.farthest));
        }
        let short = demand > (1.0 - limits.share) * all * (1.0 + ROUNDING);
        short.then_some(Shortfall { limit: Limit::MaxDistance, demand, worst, proof: None })
    }

    fn capacity_shortfall(&mut self) -> Option<Shortfall> {
        let capacity = self.model.problem.limits.capacity?;
        let (demand, worst) = self.all_totals().fold((0.0, 0.0f64), |(excess, worst), totals| {
            (excess + (totals.demand - capacity).max(0.0), worst.max(totals.demand))
        });
        (worst > capacity * (1.0 + ROUNDING)).then_some(Shortfall {
            limit: Limit::Capacity,
            demand,
            worst,
            proof: None,
        })
    }
}
