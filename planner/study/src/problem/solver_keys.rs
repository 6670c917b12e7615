//! The `[solver]` table: how to search, as opposed to what to solve.

pub use catchment_core::{Method, StepRule};
use catchment_select::Settings;
use serde::{Deserialize, Serialize};

use super::error::{ProblemError, not_negative, positive};

/// The solver's settings. An absent one takes a default that scales with the problem.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SolverKeys {
    pub seed: Option<u64>,
    pub method: Option<Method>,
    /// Work to spend on refinement, as a multiple of the default.
    pub effort: Option<f64>,
    pub rule: Option<StepRule>,
    /// The first k of equation (4b).
    pub k: Option<f64>,
    pub delta_k: Option<f64>,
    /// How far a disk moves in one iteration, in the problem's unit of distance.
    pub step: Option<f64>,
    /// The greatest overlap at equilibrium, in the problem's unit of distance.
    pub tolerance: Option<f64>,
    pub perturbation: Option<f64>,
    /// Also prove a bound where terminals may stand anywhere, or on any road.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub bound: bool,
}

impl SolverKeys {
    pub fn seed(&self) -> u64 {
        self.seed.unwrap_or(1)
    }

    pub fn effort(&self) -> f64 {
        self.effort.unwrap_or(1.0)
    }

    /// For a search among sites, of a network or of routes, with a `share` of the effort.
    pub(crate) fn search(&self, share: f64, start: Vec<usize>) -> Settings {
        Settings { effort: share * self.effort(), start, ..Settings::new(self.seed()) }
    }

    /// These keys, with the seed and the method written out.
    pub fn settled(self) -> Self {
        Self { seed: Some(self.seed()), method: Some(self.method.unwrap_or_default()), ..self }
    }

    /// These keys, for a search that gets a `share` of the effort.
    pub(crate) fn with_effort_times(self, share: f64) -> Self {
        Self { effort: Some(share * self.effort()), ..self }
    }

    /// Checks that every setting given is in range.
    pub fn validate(&self) -> Result<(), ProblemError> {
        for (key, value) in [
            ("solver.effort", self.effort),
            ("solver.k", self.k),
            ("solver.delta_k", self.delta_k),
            ("solver.step", self.step),
            ("solver.tolerance", self.tolerance),
        ] {
            value.map_or(Ok(()), |value| positive(key, value))?;
        }
        not_negative("solver.perturbation", self.perturbation.unwrap_or(0.0))
    }
}
