//! Refuses a problem or settings that this build cannot solve.

use crate::error::{Error, require};
use crate::features::{CUSTOMERS, MANHATTAN, OWN_COST, RINGS, SITES, SPHERE, STORED};
use crate::problem::{DemandKind, Instance, Norm, Region};
use crate::settings::Settings;

#[inline(never)]
pub(crate) fn check_input(problem: &Instance<'_>, settings: &Settings) -> Result<(), Error> {
    check_features(problem, settings)?;
    problem.check()?;
    settings.check()?;
    require(!settings.frugal || !problem.limits.are_set(), "frugal", "off where there are limits")
}

fn check_features(problem: &Instance<'_>, settings: &Settings) -> Result<(), Error> {
    let points = matches!(problem.demand, DemandKind::Points(_));
    let round = problem.metric.norm == Norm::Euclidean;
    let open = problem.existing.is_empty()
        && problem.candidates.is_empty()
        && problem.exclude.is_none()
        && problem.depot_shares.is_empty();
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
