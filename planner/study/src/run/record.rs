//! A run as it is saved.

use std::sync::Arc;

use catchment_core::ENGINE_REVISION;
use serde::{Deserialize, Serialize};

use crate::engine::{Checkpoint, Run, Script};
use crate::figures::{Cost, Figures};
use crate::prepared::Prepared;
use crate::problem::SolverKeys;
use crate::solution::Solution;

/// The newest format. A run that has only the keys of the first is saved in that.
pub const FORMAT: u32 = 3;

pub struct SavedRun {
    pub record: Record,
    pub prepared: Arc<Prepared>,
}

/// All of a saved run but its problem.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub format: u32,
    pub engine_revision: u32,
    pub solver: SolverKeys,
    #[serde(flatten)]
    pub script: Script,
    pub checkpoints: Vec<Checkpoint>,
    pub digest: String,
    pub cost: Cost,
    /// Runs of the first release have none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub figures: Option<Figures>,
    pub design: Solution,
}

impl SavedRun {
    /// A run as it stands, finished or not.
    pub fn of(run: &mut Run) -> Self {
        let is_first = run.prepared().problem.fits_first_format() && run.keys().fit_first_format();
        let record = Record {
            format: if is_first { 1 } else { FORMAT },
            engine_revision: ENGINE_REVISION,
            solver: run.keys().settled(),
            script: run.script().clone(),
            checkpoints: run.checkpoints().to_vec(),
            cost: run.evaluate().cost,
            digest: run.digest(),
            figures: Some(run.figures()),
            design: run.solution(),
        };
        Self { record, prepared: Arc::clone(run.prepared()) }
    }
}

impl Record {
    /// Why this engine cannot derive the design again, if it cannot.
    pub fn foreign(&self) -> Option<String> {
        (self.engine_revision != ENGINE_REVISION).then(|| {
            format!(
                "this run was saved by engine revision {}, and this is revision {ENGINE_REVISION}, \
                 so it cannot be re-derived; its stored design is shown and priced instead",
                self.engine_revision
            )
        })
    }

    /// What to know of a stored proof from an engine whose sums of loads were not exact.
    pub fn doubtful_proof(&self, prepared: &Prepared) -> Option<String> {
        let (figures, design) = (self.figures.as_ref()?, &prepared.problem.design);
        let has_proof = figures.bound_search.is_none() && figures.bound.is_some()
            || figures.infeasibility.as_ref().is_some_and(|found| found.proof.is_some());
        let limits_loads = design.has_capacity() || design.has_min_throughput();
        (self.engine_revision < 3 && has_proof && limits_loads).then(|| {
            "that revision's proofs could be false where a limit on throughput is met exactly; give \
             another --seed to solve and prove it again"
                .into()
        })
    }
}
