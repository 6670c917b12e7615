//! What was done in a run.

use serde::{Deserialize, Serialize};

use super::action::Action;

/// An action, and the steps that were taken before it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Recorded {
    pub step: u64,
    #[serde(flatten)]
    pub action: Action,
}

/// What was done, in order. With the problem and the solver's keys it gives the design.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Script {
    pub actions: Vec<Recorded>,
    /// The steps taken in all.
    pub steps: u64,
}

impl Script {
    /// A script of `actions`, all before the first step.
    pub fn starting_with(actions: impl IntoIterator<Item = Action>) -> Self {
        let actions = actions.into_iter().map(|action| Recorded { step: 0, action });
        Self { actions: actions.collect(), steps: 0 }
    }

    /// Whether a run passes through the end of this script on its way through `other`.
    pub(crate) fn begins(&self, other: &Self) -> bool {
        let next = |later: &[Recorded]| later.first().map_or(other.steps, |action| action.step);
        other.actions.strip_prefix(&self.actions[..]).is_some_and(|it| self.steps <= next(it))
    }

    /// The most terminals in a design that it restores.
    pub(crate) fn terminals_restored(&self) -> u32 {
        let counts = self.actions.iter().map(|recorded| match &recorded.action {
            Action::Restore { design } => design.terminals.len() as u32,
            _ => 0,
        });
        counts.max().unwrap_or(0)
    }
}

/// The digest just after a step, before any action that followed it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Checkpoint {
    pub step: u64,
    pub digest: String,
}
