//! What is to be served.

use catchment_geo::Position;
use serde::{Deserialize, Serialize};

use super::formula::{Formula, FormulaError};
use super::names::Names;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Demand {
    /// Demand per unit of area, over the region.
    Density(Field),
    Points(Points),
}

/// A value that may vary from place to place.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "a number, or a formula in quotes")]
pub enum Field {
    Number(f64),
    Formula(String),
}

impl Field {
    /// The value in a form that can be evaluated. It cannot fail in a validated problem.
    pub fn formula(&self) -> Result<Formula, FormulaError> {
        match self {
            Self::Number(value) => Ok(Formula::from(*value)),
            Self::Formula(text) => Formula::parse(text),
        }
    }
}

/// Customers, column by column.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Points {
    pub positions: Vec<Position>,
    /// Demand at each position. Zeros are kept, so that customers stay in step with their rows.
    pub weights: Vec<f64>,
    /// One name for each position, or none at all.
    #[serde(skip_serializing_if = "Names::is_empty")]
    pub names: Names,
    /// The points stand for polygons or raster cells, not for the rows of a table.
    pub spread: bool,
}
