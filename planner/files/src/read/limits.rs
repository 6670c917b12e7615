//! How much input may hold. Each limit is checked before the memory for it is taken.

use super::error::{Fault, Result};
use super::notes::figure;

pub(super) struct Limit {
    pub most: u64,
    what: &'static str,
    mend: &'static str,
}

pub(super) const FILE_BYTES: Limit = Limit {
    most: 2_000_000_000,
    what: "bytes",
    mend: "keep only the rows and columns that are needed",
};
pub(super) const PROBLEM_FILE_BYTES: Limit =
    Limit { most: 20_000_000, what: "bytes", mend: "move long lists into files of their own" };
pub(super) const ROWS: Limit = Limit {
    most: 20_000_000,
    what: "rows",
    mend: "add up nearby customers, by postcode for example",
};
pub(super) const COLUMNS: Limit =
    Limit { most: 4_096, what: "columns", mend: "keep only the columns that are needed" };
pub(super) const VERTICES: Limit =
    Limit { most: 20_000_000, what: "vertices", mend: "simplify the outlines" };
pub(super) const CELLS: Limit = Limit {
    most: 500_000_000,
    what: "cells",
    mend: "keep only the rows and columns that are needed",
};
pub(super) const RASTER_CELLS: Limit = Limit {
    most: 1_000_000_000,
    what: "raster cells",
    mend: "cut it to the region, or sum it to larger cells with `gdalwarp -r sum`",
};
/// Brackets within brackets, in WKT.
pub(super) const NESTING: i64 = 32;

impl Limit {
    #[inline]
    pub fn check(&self, count: impl TryInto<u64>) -> Result<()> {
        if count.try_into().is_ok_and(|count| count <= self.most) { Ok(()) } else { self.refuse() }
    }

    #[cold]
    fn refuse(&self) -> Result<()> {
        let Self { most, what, mend } = self;
        Err(Fault::TooLarge
            .because(format!("is past the limit of {} {what}; {mend}", figure(*most as f64))))
    }
}
