//! The refinement's inner loops, in single precision, on blocks of sixteen places.

mod batch;
mod block;
mod choices;
mod columns;
mod distance_table;
mod gather;
mod limit_pass;
mod measure;
mod pass;
mod penalty;
mod simd;
#[cfg(test)]
mod tests;
mod weiszfeld;

pub(crate) use block::{
    BLOCK_WORDS, Block, Member, Space, Spot, ball, from_spot, onto_ground, seal, to_spot,
};
pub(crate) use columns::{TerminalColumns, WINDOW};
pub(crate) use distance_table::{DistanceTable, Ranking};
pub(crate) use gather::{Gather, Gathered};
pub use limit_pass::LimitPass;
pub(crate) use limit_pass::{AddUp, Choose, Distances, Savings, Task};
pub(crate) use measure::{Measure, OwnCost};
pub use pass::Pass;
pub(crate) use pass::{Job, SITES_PER_PASS};
pub(crate) use penalty::DistancePenalty;
pub(crate) use simd::{LANES, greatest, least};
pub use simd::{Portable, Simd};
pub(crate) use weiszfeld::WeiszfeldSums;
