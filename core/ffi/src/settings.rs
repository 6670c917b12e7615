//! Settings as C states them.

use catchment_core::{Method, Settings, StepRule};

use crate::pointer::growing;
use crate::problem::given;
use crate::status::{CatchmentStatus, Outcome};

/// Which stages run.
#[repr(u32)]
pub enum CatchmentMethod {
    /// The paper's design, refined under the true cost.
    Refined = 0,
    /// The paper's design as it is.
    Paper = 1,
}

/// How disks move.
#[repr(u32)]
pub enum CatchmentStepRule {
    /// Constant if `step` is given, and adaptive if not.
    Default = 0,
    /// In proportion to their overlap.
    Adaptive = 1,
    /// By the paper's constant step.
    Constant = 2,
    /// By the paper's decreasing step.
    Decreasing = 3,
}

/// How a problem is solved. The defaults scale with the problem.
#[repr(C)]
pub struct CatchmentSettings {
    size: usize,
    /// A `CatchmentMethod`.
    method: u32,
    /// A `CatchmentStepRule`.
    rule: u32,
    /// Unless zero, the refinement stores no sample: far less memory, and another design.
    frugal: u32,
    /// The seed of every random choice. The `catchment` program's default is 1.
    seed: u64,
    /// The work that the refinement may do. The default is 1.
    effort: f64,
    /// The first k.
    k: f64,
    /// How much k rises when there is no equilibrium.
    delta_k: f64,
    /// How far a disk moves in one step.
    step: f64,
    /// The overlap that counts as none.
    tolerance: f64,
    /// The random displacement at each step, or -1 for none.
    perturbation: f64,
    /// Room for this many terminals from `catchment_add_terminal`. It changes no design.
    spare_terminals: u64,
}
growing!(CatchmentSettings, perturbation);

impl CatchmentSettings {
    pub(crate) fn settings(&self) -> Outcome<Settings> {
        let mut settings = Settings::new(self.seed);
        settings.method = match self.method {
            code if code == CatchmentMethod::Refined as u32 => Method::Refined,
            code if code == CatchmentMethod::Paper as u32 => Method::Paper,
            _ => return Err(CatchmentStatus::Invalid),
        };
        settings.rule = match self.rule {
            code if code == CatchmentStepRule::Default as u32 => None,
            code if code == CatchmentStepRule::Adaptive as u32 => Some(StepRule::Adaptive),
            code if code == CatchmentStepRule::Constant as u32 => Some(StepRule::Constant),
            code if code == CatchmentStepRule::Decreasing as u32 => Some(StepRule::Decreasing),
            _ => return Err(CatchmentStatus::Invalid),
        };
        settings.frugal = self.frugal != 0;
        settings.effort = given(self.effort).unwrap_or(settings.effort);
        (settings.k, settings.delta_k) = (given(self.k), given(self.delta_k));
        (settings.step, settings.tolerance) = (given(self.step), given(self.tolerance));
        settings.perturbation =
            if self.perturbation == -1.0 { Some(0.0) } else { given(self.perturbation) };
        settings.spare_terminals = self.spare_terminals.try_into().unwrap_or(u32::MAX);
        Ok(settings)
    }
}
