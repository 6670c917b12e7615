//! The refinement's inner loops, in single precision, on blocks of sixteen places.

mod block;
mod columns;
mod limit_pass;
mod pass;
mod weiszfeld;

pub(crate) use block::{
    BLOCK_WORDS, Block, LANES, Member, Space, Spot, from_spot, greatest, least, seal, to_spot,
};
pub(crate) use columns::{TerminalColumns, WINDOW};
pub use limit_pass::LimitPass;
pub(crate) use limit_pass::{DistancePenalty, Task};
pub(crate) use pass::{Job, OwnCost, SITES_PER_PASS};
pub use pass::{Pass, run_plain};
pub(crate) use weiszfeld::WeiszfeldSums;
