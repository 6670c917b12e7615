//! Demand, as a density or as customers.

use crate::features::CUSTOMERS;

/// A quantity that varies from place to place. Numbers and closures are fields.
///
/// For a design to be the same on every target, compute with `libm` and plain arithmetic only.
pub trait Field: Sync {
    /// The value at `place`, which lies `depot_distance` from the nearest depot (0 without one).
    fn at(&self, place: [f64; 2], depot_distance: f64) -> f64;

    /// Its one value, if it has the same everywhere. Samples cannot show that, so only a density
    /// that says so here has a [`Proof`](crate::Proof) that a limit cannot be met.
    fn constant(&self) -> Option<f64> {
        None
    }
}

impl Field for f64 {
    fn at(&self, _: [f64; 2], _: f64) -> f64 {
        *self
    }

    fn constant(&self) -> Option<f64> {
        Some(*self)
    }
}

impl<F: Fn([f64; 2], f64) -> f64 + Sync> Field for F {
    fn at(&self, place: [f64; 2], depot_distance: f64) -> f64 {
        self(place, depot_distance)
    }
}

#[derive(Clone, Copy)]
pub(crate) enum DemandKind<'a> {
    Density(&'a dyn Field),
    Points(Customers<'a>),
}

#[derive(Clone, Copy)]
pub(crate) struct Customers<'a> {
    pub places: &'a [[f64; 2]],
    pub weights: &'a [f64],
}

impl<'a> DemandKind<'a> {
    #[inline(always)]
    pub(crate) fn customers(&self) -> Option<Customers<'a>> {
        match *self {
            DemandKind::Points(customers) if CUSTOMERS => Some(customers),
            _ => None,
        }
    }

    #[inline(always)]
    pub(crate) fn places(&self) -> &'a [[f64; 2]] {
        self.customers().map_or(&[], |customers| customers.places)
    }
}
