//! Demand, as a density or as customers.

use crate::estimate::{Smoother, smooth};

/// A quantity that varies from place to place. Numbers and closures are fields.
///
/// For a design to be the same on every target, compute with `libm` and plain arithmetic only.
pub trait Field: Sync {
    /// The value at `place`, which lies `depot_distance` from the nearest depot (0 without one).
    fn at(&self, place: [f64; 2], depot_distance: f64) -> f64;
}

impl Field for f64 {
    fn at(&self, _: [f64; 2], _: f64) -> f64 {
        *self
    }
}

impl<F: Fn([f64; 2], f64) -> f64 + Sync> Field for F {
    fn at(&self, place: [f64; 2], depot_distance: f64) -> f64 {
        self(place, depot_distance)
    }
}

/// What is to be served, per period.
#[derive(Clone, Copy)]
pub struct Demand<'a>(pub(crate) DemandKind<'a>);

#[derive(Clone, Copy)]
pub(crate) enum DemandKind<'a> {
    Density(&'a dyn Field),
    Points(Customers<'a>),
}

#[derive(Clone, Copy)]
pub(crate) struct Customers<'a> {
    pub places: &'a [[f64; 2]],
    pub weights: &'a [f64],
    /// Reached only from here, so that firmware without customers does not link it.
    pub smoother: Smoother,
}

impl<'a> Demand<'a> {
    /// λ(x): demand per unit of area, throughout the region.
    pub const fn density(density: &'a dyn Field) -> Self {
        Self(DemandKind::Density(density))
    }

    /// Customers at `places`, each with its weight. They may lie outside the region.
    pub const fn points(places: &'a [[f64; 2]], weights: &'a [f64]) -> Self {
        Self(DemandKind::Points(Customers { places, weights, smoother: smooth }))
    }

    #[inline(always)]
    pub(crate) fn customers(&self) -> Option<Customers<'a>> {
        match self.0 {
            DemandKind::Points(customers) if crate::features::CUSTOMERS => Some(customers),
            _ => None,
        }
    }

    #[inline(always)]
    pub(crate) fn places(&self) -> &'a [[f64; 2]] {
        self.customers().map_or(&[], |customers| customers.places)
    }
}
