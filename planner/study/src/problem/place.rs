//! Depots, existing terminals and candidates.

use catchment_geo::Position;
use serde::{Deserialize, Serialize};

use crate::wording::name_or_place;

/// A depot, an existing terminal or a candidate.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct NamedPlace {
    pub position: Position,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The index of a site in the problem's matrix.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub in_matrix: Option<u32>,
    #[serde(default, skip_serializing_if = "OwnTerms::is_empty")]
    pub terms: OwnTerms,
    /// The share of every terminal's goods that a depot supplies.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub share: Option<f64>,
    /// Its alternatives, of which one opens. Their terms come before `terms`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sizes: Vec<Size>,
    /// If there are any, it handles no other products.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub products: Vec<ProductTerms>,
    /// It supplies other sites, and no customers.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_upper_tier: bool,
    /// It must be open, or closed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub forced: Option<bool>,
    /// It is closed before the first of these periods, and after the second.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub first_period: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub last_period: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Size {
    pub name: String,
    pub terms: OwnTerms,
}

/// What holds for one product at a depot or a site, beside the terms of the whole.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ProductTerms {
    pub product: u32,
    pub capacity: Option<f64>,
    pub unit_cost: Option<f64>,
}

impl NamedPlace {
    pub fn new(position: Position, name: Option<String>) -> Self {
        Self { position, name, ..Self::default() }
    }

    /// What a message calls it: its name, or else its place.
    pub fn label(&self) -> String {
        name_or_place(self.name.as_deref(), self.position)
    }

    /// Its own terms at one of its sizes.
    pub fn terms_of(&self, size: u32) -> OwnTerms {
        self.sizes.get(size as usize).map_or(self.terms, |size| size.terms.or(self.terms))
    }

    /// The capacity for a product, and what a unit of it costs beside the cost of the whole.
    pub fn product_terms(&self, product: u32) -> (f64, f64) {
        match self.products.iter().find(|terms| terms.product == product) {
            Some(own) => (own.capacity.unwrap_or(f64::INFINITY), own.unit_cost.unwrap_or(0.0)),
            None => (if self.products.is_empty() { f64::INFINITY } else { 0.0 }, 0.0),
        }
    }

    /// The most that it ships of all products, if that or its `overall` capacity is limited.
    pub fn whole_capacity(&self, overall: f64) -> Option<f64> {
        let by_product = self.products.iter().map(|it| it.capacity.unwrap_or(f64::INFINITY));
        let most = by_product.reduce(|a, b| a + b).map_or(overall, |sum| sum.min(overall));
        most.is_finite().then_some(most)
    }

    /// Whether it has terms that only a network of flows can honour.
    pub(super) fn has_network_terms(&self) -> bool {
        self.sizes.len() > 1
            || !self.products.is_empty()
            || self.is_upper_tier
            || self.first_period.or(self.last_period).is_some()
    }

    /// Whether it may be open in a period.
    pub fn is_available(&self, period: usize) -> bool {
        let periods = self.first_period.unwrap_or(0)..=self.last_period.unwrap_or(u32::MAX);
        self.forced != Some(false) && periods.contains(&(period as u32))
    }

    /// Takes from another listing of the same site whatever this one leaves open.
    pub fn inherit(&mut self, other: &Self) {
        self.terms = self.terms.or(other.terms);
        if self.sizes.is_empty() {
            self.sizes.clone_from(&other.sizes);
        }
        if self.products.is_empty() {
            self.products.clone_from(&other.products);
        }
        self.name = self.name.take().or_else(|| other.name.clone());
        self.is_upper_tier |= other.is_upper_tier;
        self.last_period = self.last_period.or(other.last_period);
    }
}

/// What holds at one site in place of the problem's value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct OwnTerms {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fixed_cost: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_throughput: Option<f64>,
    /// For each unit that leaves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit_cost: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub opening_cost: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub closing_cost: Option<f64>,
}

impl OwnTerms {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// These terms, with those of `other` for what they leave open.
    pub fn or(self, other: Self) -> Self {
        Self {
            fixed_cost: self.fixed_cost.or(other.fixed_cost),
            capacity: self.capacity.or(other.capacity),
            min_throughput: self.min_throughput.or(other.min_throughput),
            unit_cost: self.unit_cost.or(other.unit_cost),
            opening_cost: self.opening_cost.or(other.opening_cost),
            closing_cost: self.closing_cost.or(other.closing_cost),
        }
    }

    pub(super) fn values(self) -> impl Iterator<Item = f64> {
        let Self { fixed_cost, capacity, min_throughput, unit_cost, opening_cost, closing_cost } =
            self;
        [fixed_cost, capacity, min_throughput, unit_cost, opening_cost, closing_cost]
            .into_iter()
            .flatten()
    }
}
