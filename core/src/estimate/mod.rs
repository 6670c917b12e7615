//! The continuum approximation: A*(x), N* and Z_C*, by equations (2) and (14).

mod cut;
mod estimator;
mod fit;
mod integrals;
mod quadrature;
mod smooth;
mod tours;

pub(crate) use estimator::Estimator;
pub(crate) use smooth::{Smoother, smooth};
pub use tours::{TourRates, TourShare, Vehicle};
