//! A problem as plain data.

use super::costs::{CostModel, Costs};
use super::demand::{DemandKind, Field};
use super::limits::ServiceLimits;
use super::metric::Metric;
use super::region::Region;
use crate::error::MAX_TERMINALS;
use crate::features::{OWN_COST, SITES};

/// The fields of a [`Problem`](crate::Problem), without its pointers to later stages.
///
/// The stages read optional parts through the methods, so that the compiler can drop the code of a
/// feature that is off.
#[derive(Clone, Copy)]
pub(crate) struct Instance<'a> {
    pub region: Region<'a>,
    pub demand: DemandKind<'a>,
    pub depots: &'a [[f64; 2]],
    pub depot_shares: &'a [f64],
    pub metric: Metric,
    pub costs: Costs,
    pub cost_model: Option<&'a dyn CostModel>,
    pub min_terminals: u32,
    pub max_terminals: Option<u32>,
    pub influence_area: Option<&'a dyn Field>,
    pub existing: &'a [[f64; 2]],
    pub candidates: &'a [[f64; 2]],
    pub exclude: Option<Region<'a>>,
    pub limits: ServiceLimits,
}

impl<'a> Instance<'a> {
    #[inline(always)]
    pub(crate) fn influence_area(&self) -> Option<&'a dyn Field> {
        if OWN_COST { self.influence_area } else { None }
    }

    #[inline(always)]
    pub(crate) fn existing(&self) -> &'a [[f64; 2]] {
        if SITES { self.existing } else { &[] }
    }

    #[inline(always)]
    pub(crate) fn candidates(&self) -> &'a [[f64; 2]] {
        if SITES { self.candidates } else { &[] }
    }

    #[inline(always)]
    pub(crate) fn depot_shares(&self) -> &'a [f64] {
        if SITES { self.depot_shares } else { &[] }
    }

    /// The fewest and the most terminals.
    pub(crate) fn count_bounds(&self) -> (u32, u32) {
        let least = self.min_terminals.max(self.existing().len() as u32).max(1);
        (least, self.max_terminals.unwrap_or(u32::MAX).min(MAX_TERMINALS))
    }
}

#[cfg(test)]
impl<'a> Instance<'a> {
    /// The least demand × distance with `count` terminals.
    pub fn of_customers(
        region: Region<'a>,
        places: &'a [[f64; 2]],
        weights: &'a [f64],
        count: u32,
    ) -> Self {
        Self {
            region,
            demand: DemandKind::Points(super::demand::Customers { places, weights }),
            depots: &[],
            depot_shares: &[],
            metric: Metric::EUCLIDEAN,
            costs: Costs::DISTANCE,
            cost_model: None,
            min_terminals: count,
            max_terminals: Some(count),
            influence_area: None,
            existing: &[],
            candidates: &[],
            exclude: None,
            limits: ServiceLimits::NONE,
        }
    }
}
