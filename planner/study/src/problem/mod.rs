//! A resolved problem: self-contained, in the user's own coordinates, and stored whole in a saved run.
//!
//! [`Plane`] turns its positions into the flat coordinates that the solver works in.

mod fields;
mod formula;
mod names;
mod plane;
mod solver_keys;
mod validate;

use catchment_geo::Position;
use catchment_geo::polygon::{self, Polygon};
use serde::{Deserialize, Serialize};

pub use formula::Formula;
pub use names::Names;
pub use plane::Plane;
pub use solver_keys::{Method, Rule, SolverKeys};
pub use validate::{MAX_COORDINATE, MAX_VALUE, ProblemError};

/// Everything that a design depends on, apart from the solver's settings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Problem {
    pub name: String,
    pub coordinates: Coordinates,
    pub metric: Metric,
    /// The street grid or the long axis, in degrees anticlockwise from the x axis.
    pub direction: f64,
    /// How many times longer than wide an influence area should be.
    pub stretch: f64,
    /// Valid polygons that do not overlap. `None` is the padded convex hull of the demand.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub region: Option<Vec<Polygon>>,
    /// Where demand is served but no terminal stands.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub exclude: Vec<Polygon>,
    pub demand: Demand,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub depots: Vec<Site>,
    pub cost: Cost,
    pub design: Design,
}

impl Default for Problem {
    fn default() -> Self {
        Self {
            name: String::new(),
            coordinates: Coordinates::default(),
            metric: Metric::default(),
            direction: 0.0,
            stretch: 1.0,
            region: None,
            exclude: Vec::new(),
            demand: Demand::Points(Points::default()),
            depots: Vec::new(),
            cost: Cost::default(),
            design: Design::default(),
        }
    }
}

/// What the numbers in a [`Position`] mean.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Coordinates {
    /// `[x, y]`, in a unit whose name may be known.
    Planar {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        unit: Option<String>,
    },
    /// `[longitude, latitude]`, with distances along the great circle.
    Geographic {
        #[serde(default)]
        unit: DistanceUnit,
    },
}

impl Default for Coordinates {
    fn default() -> Self {
        Self::Planar { unit: None }
    }
}

impl Coordinates {
    pub fn is_geographic(&self) -> bool {
        matches!(self, Self::Geographic { .. })
    }

    /// The name of the unit of distance, if it has one.
    pub fn unit_name(&self) -> Option<&str> {
        match self {
            Self::Planar { unit } => unit.as_deref(),
            Self::Geographic { unit: DistanceUnit::Km } => Some("km"),
            Self::Geographic { unit: DistanceUnit::Miles } => Some("miles"),
        }
    }
}

/// The unit of distance on the globe.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DistanceUnit {
    #[default]
    Km,
    Miles,
}

impl DistanceUnit {
    /// The mean radius of the Earth in this unit.
    pub fn earth_radius(self) -> f64 {
        const EARTH_RADIUS_KM: f64 = 6371.0088;
        const MILE_KM: f64 = 1.609344;
        match self {
            Self::Km => EARTH_RADIUS_KM,
            Self::Miles => EARTH_RADIUS_KM / MILE_KM,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Metric {
    #[default]
    Euclidean,
    Manhattan,
}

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
    pub fn formula(&self) -> Result<Formula, formula::FormulaError> {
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

/// A depot, an existing terminal or a candidate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Site {
    pub position: Position,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
}

/// The terms of the cost per period, which add up.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Cost {
    /// Per open terminal.
    pub terminal: f64,
    /// Per unit of demand and of distance, from terminal to customer.
    pub outbound: f64,
    /// Per unit of demand and of distance, from depot to terminal.
    pub inbound: f64,
    /// Distance by road over distance by the metric.
    pub circuity: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub daganzo: Option<Daganzo>,
}

impl Default for Cost {
    fn default() -> Self {
        Self { terminal: 0.0, outbound: 0.0, inbound: 0.0, circuity: 1.0, daganzo: None }
    }
}

/// The parameters of the paper's equation (5).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Daganzo {
    pub a: f64,
    pub b: f64,
    pub a_prime: f64,
    pub b_prime: f64,
    pub v_max: f64,
}

/// What the planner asks of the network.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Design {
    /// The number of terminals, existing ones included.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub terminals: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_terminals: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_terminals: Option<u32>,
    /// A*(x), given directly.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub influence_area: Option<Field>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_distance: Option<f64>,
    /// The share of demand, above 0 and up to 1, that must lie within `max_distance`.
    pub max_distance_share: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity: Option<f64>,
    /// Terminals that stay open where they are.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub existing: Vec<Site>,
    /// If there are any, new terminals stand only here.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub candidates: Vec<Site>,
}

impl Default for Design {
    fn default() -> Self {
        Self {
            terminals: None,
            min_terminals: None,
            max_terminals: None,
            influence_area: None,
            max_distance: None,
            max_distance_share: 1.0,
            capacity: None,
            existing: Vec::new(),
            candidates: Vec::new(),
        }
    }
}

impl Design {
    /// Asks for exactly `count` terminals, whatever was asked before.
    pub fn fix_count(&mut self, count: u32) {
        (self.terminals, self.min_terminals, self.max_terminals) = (Some(count), None, None);
    }
}

impl Problem {
    /// The customers, unless demand is a density.
    pub fn points(&self) -> Option<&Points> {
        match &self.demand {
            Demand::Points(points) => Some(points),
            Demand::Density(_) => None,
        }
    }

    /// The least box around the customers and the region.
    pub fn bounds(&self) -> Option<polygon::Bounds> {
        let customers = self.points().map_or(&[][..], |points| &points.positions);
        let outline = polygon::vertices(self.region.as_deref().unwrap_or_default());
        polygon::Bounds::of(customers.iter().copied().chain(outline))
    }

    /// Depots, existing terminals and candidates.
    fn sites(&self) -> impl Iterator<Item = &Site> + Clone {
        self.depots.iter().chain(&self.design.existing).chain(&self.design.candidates)
    }

    /// The positions of customers and sites.
    fn places(&self) -> impl Iterator<Item = Position> + Clone {
        let customers = self.points().map_or(&[][..], |points| &points.positions);
        customers.iter().copied().chain(self.sites().map(|site| site.position))
    }
}
