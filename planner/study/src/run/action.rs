//! What a user can do to a run between its steps.

use catchment_core::{EditError, Solver};
use catchment_geo::Position;
use serde::{Deserialize, Serialize};

use super::StoredDesign;
use crate::problem::Plane;

/// Places are in the user's coordinates, and terminals are counted from 0.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "action", rename_all = "snake_case")]
pub enum Action {
    SetK {
        k: f64,
    },
    AutoK {
        on: bool,
    },
    Move {
        terminal: u32,
        to: Position,
    },
    Add {
        at: Position,
    },
    Remove {
        terminal: u32,
    },
    Pin {
        terminal: u32,
        pinned: bool,
    },
    Refine,
    /// Takes up a design that this engine did not derive.
    Restore {
        design: StoredDesign,
    },
}

/// An action, and the steps that were taken before it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Recorded {
    pub step: u64,
    #[serde(flatten)]
    pub action: Action,
}

impl Action {
    pub(super) fn apply(&self, solver: &mut Solver<'_>, plane: &Plane) -> Result<(), EditError> {
        match *self {
            Self::SetK { k } => solver.set_k(k)?,
            Self::AutoK { on } => solver.set_auto_k(on),
            Self::Move { terminal, to } => solver.move_terminal(terminal, plane.forward(to))?,
            Self::Add { at } => _ = solver.add_terminal(plane.forward(at))?,
            Self::Remove { terminal } => solver.remove_terminal(terminal)?,
            Self::Pin { terminal, pinned } => solver.pin_terminal(terminal, pinned)?,
            Self::Refine => solver.refine(),
            Self::Restore { ref design } => design.restore(solver, plane)?,
        }
        Ok(())
    }

    pub(super) fn terminals_restored(&self) -> u32 {
        if let Self::Restore { design } = self { design.terminals.len() as u32 } else { 0 }
    }
}
