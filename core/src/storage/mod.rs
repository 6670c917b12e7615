//! Typed tables laid over the caller's words.
//!
//! All storage is one `&mut [u32]`. Values are copied in and out of it, so no cast is needed and
//! the layout is the same on every target.

mod arena;
mod fixed;
mod record;
mod table;

pub(crate) use arena::Arena;
pub use fixed::Storage;
pub(crate) use record::{Record, record};
pub(crate) use table::{Records, Table, View, item, part, part_mut, words};
