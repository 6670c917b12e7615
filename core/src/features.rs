//! The Cargo features that firmware turns off to save flash. None changes a design: a problem that
//! needs a missing one is refused.
//!
//! The stages ask through the methods here, so that the compiler can drop what lies behind them.

use crate::error::require;
use crate::refine::limits::Enforcer;
use crate::{Error, Limits, Problem, Settings};

pub(crate) const CUSTOMERS: bool = cfg!(feature = "customers");
pub(crate) const MANHATTAN: bool = cfg!(feature = "manhattan");
pub(crate) const OWN_COST: bool = cfg!(feature = "own-cost");
pub(crate) const SITES: bool = cfg!(feature = "sites");
pub(crate) const SPHERE: bool = cfg!(feature = "sphere");
pub(crate) const STORED: bool = cfg!(feature = "stored-sample");

pub(crate) fn check(problem: &Problem<'_>, settings: &Settings) -> Result<(), Error> {
    let points = matches!(problem.demand.0, crate::problem::DemandKind::Points(_));
    let round = problem.metric.norm == crate::problem::Norm::Euclidean;
    let open =
        problem.existing.is_empty() && problem.candidates.is_empty() && problem.exclude.is_none();
    let enabled = |holds, name| require(holds, name, "enabled as a feature of catchment-core");
    enabled(CUSTOMERS || !points, "customers")?;
    enabled(MANHATTAN || round, "manhattan")?;
    enabled(OWN_COST || problem.cost_model.is_none(), "own-cost")?;
    enabled(SITES || open, "sites")?;
    enabled(SPHERE || problem.metric.sphere_radius.is_none(), "sphere")?;
    enabled(STORED || settings.frugal, "stored-sample")
}

impl<'a> Problem<'a> {
    #[inline(always)]
    pub(crate) fn existing(&self) -> &'a [[f64; 2]] {
        if SITES { self.existing } else { &[] }
    }

    #[inline(always)]
    pub(crate) fn candidates(&self) -> &'a [[f64; 2]] {
        if SITES { self.candidates } else { &[] }
    }
}

impl Settings {
    #[inline(always)]
    pub(crate) fn frugal(&self) -> bool {
        !STORED || self.frugal
    }
}

impl Limits {
    /// Limits need a stored sample.
    #[inline(always)]
    pub(crate) fn enforcer(&self) -> Option<&'static Enforcer> {
        if STORED { self.enforcer } else { None }
    }
}
