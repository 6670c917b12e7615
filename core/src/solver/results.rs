//! What a solver reports.

use crate::cost::Cost;
use crate::design::Site;

/// What the next step will do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Stage {
    /// Move the disks.
    Disks,
    /// Tessellate the region, and price the disk design.
    Partition,
    /// Lower the true cost.
    Refine,
    /// Nothing: the design is finished and priced.
    Done,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Stop {
    /// No disk overlaps or protrudes by more than the tolerance.
    Equilibrium,
    /// The disks found no equilibrium in the steps that they are allowed.
    StepLimit,
    /// The refinement had found nothing cheaper for a long while.
    Converged,
    /// The refinement used up its effort.
    EffortSpent,
    /// The design was changed by hand.
    Edited,
}

/// Where a run stands. Distances are in the problem's unit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Progress {
    /// What the next step will do.
    pub stage: Stage,
    /// Why the run has ended, if it has.
    pub stop: Option<Stop>,
    /// The steps taken in all stages.
    pub steps: u64,
    /// The steps that moved disks.
    pub iterations: u32,
    /// The k of equation (4b).
    pub k: f64,
    /// Whether k rises by itself.
    pub auto_k: bool,
    /// μ: the last step of the disks, or the longest allowed under the adaptive rule.
    pub step: f64,
    /// ε: the overlap that counts as none.
    pub tolerance: f64,
    /// The worst overlap or protrusion when the disks last moved.
    pub overlap: f64,
    /// The disks that are smaller than equation (4b) asks, because the region is too narrow.
    pub squeezed: u32,
    /// The share of the refinement's effort that is spent, from 0 to 1.
    pub refined: f64,
}

/// A terminal and its disk.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Terminal {
    /// Where it stands.
    pub at: [f64; 2],
    /// What it stands on.
    pub site: Site,
    /// It neither moves nor closes.
    pub pinned: bool,
    /// It stands at the one depot that supplies it, so that its customers get direct delivery.
    pub direct: bool,
    /// The radius of its disk, in the problem's metric.
    pub radius: f64,
    /// The inbound cost of one more unit of demand; 0 under [`Rule::Radius`](crate::Rule::Radius).
    pub surcharge: f64,
    /// The resultant force on its disk, in units of f; 0 once the disks are at rest.
    pub force: [f64; 2],
    /// Its disk's worst overlap or protrusion; 0 once the disks are at rest.
    pub overlap: f64,
}

/// What a terminal serves.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Service {
    /// Its throughput.
    pub demand: f64,
    /// The size of its influence area, within the region.
    pub area: f64,
    /// The mean distance travelled to a unit of its demand.
    pub mean_distance: f64,
    /// The greatest distance travelled to any of its demand.
    pub max_distance: f64,
    /// Its part of the cost.
    pub cost: Cost,
}
