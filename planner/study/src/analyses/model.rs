//! A problem's mixed-integer program, for another solver.

use std::sync::Arc;

use crate::discrete;
use crate::error::EngineError;
use crate::evaluation::Evaluator;
use crate::flows::NetworkInstance;
use crate::prepared::Prepared;
use crate::problem::{Objective, ProblemError};

/// In the MPS format.
pub fn model(prepared: &Arc<Prepared>) -> Result<String, EngineError> {
    let problem = &prepared.problem;
    let beyond = [
        ("demand.density", problem.points().is_none()),
        ("cost.daganzo", problem.cost.daganzo.is_some()),
        ("cost.inventory", problem.cost.inventory > 0.0),
        ("vehicles", problem.vehicles.is_some()),
        ("design.objective", problem.objective() != Objective::Cost),
    ];
    if let Some((key, _)) = beyond.into_iter().find(|it| it.1) {
        let fault = "cannot be written by --write-model, which states the least linear cost among customers";
        return Err(ProblemError::new(key, fault).into());
    }
    if problem.is_free() {
        return Err(EngineError::NeedsCandidates("--write-model"));
    }
    let sites = discrete::list(prepared, &Evaluator::new(prepared).siting()?);
    Ok(catchment_network::write_mps(&NetworkInstance::new(prepared, sites, false)?.network)?)
}
