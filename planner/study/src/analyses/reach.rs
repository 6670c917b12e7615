//! A stop that no shift can reach.

use crate::error::EngineError;
use crate::figures::Proof;
use crate::run::Run;
use crate::solution::Node;

/// Refuses a problem whose run has proved that no shift reaches one of its stops. Beside other designs,
/// that is only a limit that is not met.
pub fn check_reach(run: &Run) -> Result<(), EngineError> {
    let (prepared, found) = (run.prepared(), run.figures().infeasibility);
    let Some(Proof::OutOfReach(stops)) = found.and_then(|it| it.proof) else { return Ok(()) };
    let is_stop = |&&stop: &&u32| (stop as usize) < prepared.customers.len();
    match stops.first().filter(is_stop).filter(|_| prepared.problem.builds_routes()) {
        Some(&stop) => Err(EngineError::NoRoutes(format!(
            "no vehicle can drive from any site to {} and back within a shift; raise \
             vehicles.max_time, add a site near it, or leave it out with --where",
            prepared.name_of(Node::Customer(stop), &[])
        ))),
        None => Ok(()),
    }
}
