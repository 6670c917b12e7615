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
mod names;
mod normal;
mod place;
mod plane;
mod pricing;
mod rates;
mod requirements;
mod site_checks;
mod solver_keys;
mod travel;
mod validate;

pub use coordinates::{Coordinates, DistanceUnit, Metric};
pub use definition::Problem;
pub use demand::{Demand, Field, Points};
pub use error::{MAX_COORDINATE, MAX_VALUE, ProblemError};
pub use formula::Formula;
pub use georeference::Georeference;
pub use identity::SiteFinder;
pub use interval::Interval;
pub use names::Names;
pub use normal::{Model, Terms};
pub use place::{NamedPlace, OwnTerms};
pub use plane::Plane;
pub use pricing::{Pricing, Tangent};
pub use rates::{CostRates, Daganzo};
pub(crate) use requirements::ROUNDING;
pub use requirements::{Objective, Requirements};
pub use solver_keys::{Method, SolverKeys, StepRule};
pub use travel::{Matrix, MatrixRow, Roads, Travel};
