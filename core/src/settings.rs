//! How a problem is solved. The defaults scale with the problem.

use crate::error::{Error, non_negative, positive, require};
use crate::features::STORED;

/// The greatest k. Disks are then a thousandth of their ideal size.
pub(crate) const MAX_K: f64 = 1e7;

/// Which stages run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Method {
    /// The paper's design, refined under the true cost.
    #[default]
    Refined,
    /// The paper's design as it is.
    Paper,
}

/// How disks move, and how k rises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum StepRule {
    /// Disks move in proportion to their overlap, and k rises with it.
    Adaptive,
    /// Section 2.2 to the letter, with a constant step.
    Constant,
    /// Section 2.2 to the letter, with a step that falls as 1/√m.
    Decreasing,
}

/// How a problem is solved. Start from [`Settings::new`] and set the fields that apply.
///
/// Distances are in the problem's own unit. A field left at `None` scales with the problem.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Settings {
    /// The seed of every random choice.
    pub seed: u64,
    /// Which stages run.
    pub method: Method,
    /// The work that the refinement may do, as a multiple of the default.
    pub effort: f64,
    /// How disks move. By default it is constant if `step` is given, and adaptive if not.
    pub rule: Option<StepRule>,
    /// The first k of equation (4b).
    pub k: Option<f64>,
    /// Δk: how much k rises when there is no equilibrium.
    pub delta_k: Option<f64>,
    /// μ: the constant step, the first of the decreasing ones, or the longest adaptive one.
    pub step: Option<f64>,
    /// ε: the overlap that counts as none.
    pub tolerance: Option<f64>,
    /// δ: the random displacement at each step.
    pub perturbation: Option<f64>,
    /// Refine without storing a sample of the demand. It needs far less memory and far more time,
    /// gives another design, and cannot be combined with [`Limits`](crate::Limits).
    pub frugal: bool,
    /// Room for this many terminals added by hand. It changes no design.
    pub spare_terminals: u32,
}

impl Settings {
    /// The defaults, with `seed`.
    pub const fn new(seed: u64) -> Self {
        Self {
            seed,
            method: Method::Refined,
            effort: 1.0,
            rule: None,
            k: None,
            delta_k: None,
            step: None,
            tolerance: None,
            perturbation: None,
            frugal: false,
            spare_terminals: 0,
        }
    }

    #[inline(always)]
    pub(crate) fn frugal(&self) -> bool {
        !STORED || self.frugal
    }

    pub(crate) fn step_rule(&self) -> StepRule {
        let implied = if self.step.is_some() { StepRule::Constant } else { StepRule::Adaptive };
        self.rule.unwrap_or(implied)
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        require((0.0..=1e4).contains(&self.effort), "effort", "from 0 to 10000")?;
        require(self.k.is_none_or(valid_k), "k", "from 0.1 to 1e7")?;
        require(self.spare_terminals <= 10_000, "spare_terminals", "at most 10000")?;
        for (name, value) in
            [("delta_k", self.delta_k), ("step", self.step), ("tolerance", self.tolerance)]
        {
            value.map_or(Ok(()), |value| positive(name, value))?;
        }
        self.perturbation.map_or(Ok(()), |value| non_negative("perturbation", value))
    }
}

pub(crate) fn valid_k(k: f64) -> bool {
    (0.1..=MAX_K).contains(&k)
}

impl Default for Settings {
    fn default() -> Self {
        Self::new(1)
    }
}
