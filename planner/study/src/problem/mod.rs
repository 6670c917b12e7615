//! A resolved problem: self-contained, in the user's own coordinates, and stored whole in a saved run.
//!
//! [`Plane`] turns its positions into the flat coordinates that the core works in.

mod coordinates;
mod definition;
mod demand;
mod error;
mod fields;
mod first_format;
mod formula;
mod functions;
mod georeference;
mod identity;
mod interval;
mod labels;
mod lanes;
mod names;
mod network;
mod normal;
mod orders;
mod place;
mod plane;
mod pricing;
mod rates;
mod requirements;
mod site_checks;
mod solver_keys;
mod travel;
mod validate;
mod vehicles;

pub use coordinates::{Coordinates, DistanceUnit, Metric};
pub use definition::Problem;
pub use demand::{Demand, Field, Points};
pub use error::{MAX_COORDINATE, MAX_VALUE, ProblemError};
pub use formula::Formula;
pub use georeference::Georeference;
pub use identity::{SiteFinder, name_key};
pub use interval::Interval;
pub use labels::Labels;
pub use lanes::{Lane, Lanes, Leg};
pub use names::Names;
pub use normal::{Model, Terms};
pub(crate) use orders::charge;
pub use orders::{Order, Orders, TariffBand};
pub use place::{NamedPlace, OwnTerms, ProductTerms, Size};
pub use plane::Plane;
pub use pricing::{Pricing, Tangent};
pub use rates::{CostRates, Daganzo, Vehicles};
pub(crate) use requirements::ROUNDING;
pub use requirements::{Objective, Requirements, ServiceLevel, Sourcing};
pub use solver_keys::{Method, SolverKeys, StepRule};
pub use travel::{Matrix, MatrixRow, Roads, Travel};
