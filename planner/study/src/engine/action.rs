//! What a user can do to a design between steps.

use catchment_geo::Position;
use serde::{Deserialize, Serialize};

use crate::solution::Solution;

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
        design: Solution,
    },
}
