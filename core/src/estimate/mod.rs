//! The continuum approximation: A*(x), N* and Z_C*, by equations (2) and (14).

mod fit;
mod integrals;
mod smooth;

pub(crate) use integrals::estimate;
pub(crate) use smooth::{Smoother, smooth};
