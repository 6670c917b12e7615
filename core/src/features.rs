//! The Cargo features that firmware turns off to save flash. None changes a design: a problem that
//! needs a missing one is refused.
//!
//! The stages ask through the methods here, so that the compiler can drop what lies behind them.

use crate::error::require;
use crate::refine::limits::Enforcer;
use crate::{Error, Field, Limits, Problem, Region, Settings};

pub(crate) const CUSTOMERS: bool = cfg!(feature = "customers");
pub(crate) const MANHATTAN: bool = cfg!(feature = "manhattan");
pub(crate) const OWN_COST: bool = cfg!(feature = "own-cost");
pub(crate) const RINGS: bool = cfg!(feature = "rings");
pub(crate) const SITES: bool = cfg!(feature = "sites");
pub(crate) const SPHERE: bool = cfg!(feature = "sphere");
pub(crate) const STORED: bool = cfg!(feature = "stored-sample");

pub(crate) fn check(problem: &Problem<'_>, settings: &Settings) -> Result<(), Error> {
    let points = matches!(problem.demand.0, crate::problem::DemandKind::Points(_));
    let round = problem.metric.norm == crate::problem::Norm::Euclidean;
    let open =
        problem.existing.is_empty() && problem.candidates.is_empty() && problem.exclude.is_none();
    let one_ring = |region: &Region<'_>| region.breaks.is_empty();
    let own = problem.cost_model.is_some() || problem.influence_area.is_some();
    let enabled = |holds, name| require(holds, name, "enabled as a feature of catchment-core");
    enabled(CUSTOMERS || !points, "customers")?;
    enabled(MANHATTAN || round, "manhattan")?;
    enabled(OWN_COST || !own, "own-cost")?;
    enabled(
        RINGS || one_ring(&problem.region) && problem.exclude.as_ref().is_none_or(one_ring),
        "rings",
    )?;
    enabled(SITES || open, "sites")?;
    enabled(SPHERE || problem.metric.sphere_radius.is_none(), "sphere")?;
    enabled(STORED || settings.frugal, "stored-sample")
}

impl<'a> Problem<'a> {
    #[inline(always)]
    pub(crate) fn influence_area(&self) -> Option<&'a dyn Field> {
        if OWN_COST { self.influence_area } else { None }
    }

    #[inline(always)]
    pub(crate) fn existing(&self) -> &'a [[f64; 2]] {
        if SITES { self.existing } else { &[] }
    }

    #[inline(always)]
    pub(crate) fn candidates(&self) -> &'a [[f64; 2]] {
        if SITES { self.candidates } else { &[] }
    }
}

impl<'a> Region<'a> {
    #[inline(always)]
    pub(crate) fn breaks(&self) -> &'a [u32] {
        if RINGS { self.breaks } else { &[] }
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
