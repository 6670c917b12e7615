//! What is to be designed, in the caller's own units.

mod check;
mod costs;
mod demand;
mod instance;
mod limits;
mod metric;
mod region;

pub use costs::{CostModel, Costs, Daganzo};
pub use demand::Field;
pub(crate) use demand::{Customers, DemandKind};
pub(crate) use instance::Instance;
pub(crate) use limits::{ROUNDING, ServiceLimits};
pub use metric::Metric;
pub(crate) use metric::Norm;
pub use region::Region;
