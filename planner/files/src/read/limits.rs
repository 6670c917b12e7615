//! How much input may hold. Each limit is checked before the memory for it is taken.

use super::error::{Fault, Result};
use super::notes::figure;

pub(crate) struct Limit {
    pub most: u64,
    what: &'static str,
    remedy: &'static str,
}

pub(crate) const FILE_BYTES: Limit = Limit {
    most: 2_000_000_000,
    what: "bytes",
    remedy: "keep only the rows and columns that are needed",
};
pub(crate) const PROBLEM_FILE_BYTES: Limit =
    Limit { most: 20_000_000, what: "bytes", remedy: "move long lists into files of their own" };
pub(crate) const ROWS: Limit = Limit {
    most: 20_000_000,
    what: "rows",
    remedy: "add up nearby customers, by postcode for example",
};
pub(crate) const COLUMNS: Limit =
    Limit { most: 4_096, what: "columns", remedy: "keep only the columns that are needed" };
pub(crate) const VERTICES: Limit =
    Limit { most: 20_000_000, what: "vertices", remedy: "simplify the outlines" };
pub(crate) const CELLS: Limit = Limit {
    most: 500_000_000,
    what: "cells",
    remedy: "keep only the rows and columns that are needed",
};
pub(crate) const RASTER_CELLS: Limit = Limit {
    most: 1_000_000_000,
    what: "raster cells",
    remedy: "cut it to the region, or sum it to larger cells with `gdalwarp -r sum`",
};
/// Brackets within brackets, in WKT.
pub(crate) const NESTING: i64 = 32;

impl Limit {
    #[inline]
    pub fn check(&self, count: impl TryInto<u64>) -> Result<()> {
        if count.try_into().is_ok_and(|count| count <= self.most) { Ok(()) } else { self.refuse() }
    }

    #[cold]
    fn refuse(&self) -> Result<()> {
        let Self { most, what, remedy } = self;
        Err(Fault::TooLarge
            .because(format!("is past the limit of {} {what}; {remedy}", figure(*most as f64))))
    }
}
