//! A run as it is saved.

use std::sync::Arc;

use catchment_core::{Cost, ENGINE_REVISION};
use serde::{Deserialize, Serialize};

use super::{Action, Checkpoint, Recorded, Run, Script, StoredDesign};
use crate::engine::Prepared;
use crate::problem::SolverKeys;

/// Rises when an older release could not read the file.
pub const FORMAT: u32 = 1;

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
    pub design: StoredDesign,
}

impl SavedRun {
    /// A run as it stands, finished or not.
    pub fn of(run: &mut Run) -> Self {
        let record = Record {
            format: FORMAT,
            engine_revision: ENGINE_REVISION,
            solver: run.keys().settled(),
            script: run.script().clone(),
            checkpoints: run.checkpoints().to_vec(),
            cost: run.price(|solver| solver.price()),
            digest: run.digest(),
            design: StoredDesign::of(run),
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

    /// A script that takes up the stored design, which any engine revision can follow.
    pub fn restoring(&self) -> Script {
        let action = Action::Restore { design: self.design.clone() };
        Script { actions: vec![Recorded { step: 0, action }], steps: 0 }
    }
}
