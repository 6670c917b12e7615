//! Where a run stands, as far as that is known without pricing.

use catchment_select::Phase;

use crate::figures::Stop;

/// What the next step will do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Move the disks.
    Disks,
    /// Tessellate the region, and price the disk design.
    Partition,
    /// Lower the true cost, with terminals anywhere.
    Refine,
    /// Choose among sites, and raise the bound.
    Choose,
    Done,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Status {
    pub stage: Stage,
    pub stop: Option<Stop>,
    /// The steps taken in all stages.
    pub steps: u64,
    pub terminals: u32,
    /// The share of the refinement's effort that is spent, from 0 to 1.
    pub refined: f64,
    /// What a choice among sites is doing.
    pub phase: Option<Phase>,
    /// How the disks move, in a problem that has any.
    pub motion: Option<DiskMotion>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DiskMotion {
    /// The k of equation (4b).
    pub k: f64,
    /// Whether k rises by itself.
    pub auto_k: bool,
    /// μ: the last step of the disks, or the longest allowed under the adaptive rule.
    pub step: f64,
}

/// A terminal and its disk in the plane, as a map draws them.
pub type Marker = catchment_core::Terminal;
