//! Depots, existing terminals and candidates.

use catchment_geo::Position;
use serde::{Deserialize, Serialize};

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
}

impl NamedPlace {
    pub fn new(position: Position, name: Option<String>) -> Self {
        Self { position, name, ..Self::default() }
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
        }
    }
}
