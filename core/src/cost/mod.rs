//! The true cost Z_D of a design: equations (1) and (13).

mod conditions;
mod pricing;
mod totals;

pub use conditions::Conditions;
pub(crate) use conditions::conditions;
pub use pricing::Delivery;
pub(crate) use pricing::{Pricing, PricingCursor, defers_areas, pricing_cells};
pub use totals::Cost;
pub(crate) use totals::ServiceTotals;
