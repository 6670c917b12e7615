//! Demand as a caller states it.

use crate::estimate::{Smoother, smooth};
use crate::features::CUSTOMERS;
use crate::problem::{Customers, DemandKind, Field};

/// What is to be served, per period.
#[derive(Clone, Copy)]
pub struct Demand<'a> {
    pub(crate) kind: DemandKind<'a>,
    /// Reached only from here, so that firmware without customers does not link it.
    pub(crate) smoother: Option<Smoother>,
}

impl<'a> Demand<'a> {
    /// λ(x): demand per unit of area, throughout the region.
    pub const fn density(density: &'a dyn Field) -> Self {
        Self { kind: DemandKind::Density(density), smoother: None }
    }

    /// Customers at `places`, each with its weight. They may lie outside the region.
    pub const fn points(places: &'a [[f64; 2]], weights: &'a [f64]) -> Self {
        let smoother = if CUSTOMERS { Some(smooth as Smoother) } else { None };
        Self { kind: DemandKind::Points(Customers { places, weights }), smoother }
    }
}
