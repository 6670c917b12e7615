//! How much input may hold. Each limit is checked before the memory for it is taken.

use super::error::{InputError, Result};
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
pub(crate) const DELIMITED_BYTES: Limit = Limit {
    most: 500_000_000,
    what: "bytes of delimited text",
    remedy: "keep only the rows and columns that are needed, or write it as Parquet",
};
pub(crate) const JSON_BYTES: Limit = Limit {
    most: 250_000_000,
    what: "bytes of JSON or KML",
    remedy: "convert it with `ogr2ogr out.gpkg FILE`",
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
/// A matrix may have a column for each customer.
pub(crate) const MATRIX_COLUMNS: Limit =
    Limit { most: 1_000_000, what: "columns", remedy: "give a matrix a row for each pair" };
pub(crate) const VERTICES: Limit =
    Limit { most: 20_000_000, what: "vertices", remedy: "simplify the outlines" };
pub(crate) const ROAD_POINTS: Limit = Limit {
    most: catchment_geo::roads::Network::MAX_POINTS as u64,
    what: "points on its roads",
    remedy: "cut it to the area with `osmium extract`, or keep the main roads with `osmium tags-filter`",
};
pub(crate) const ELEMENTS: Limit = Limit {
    most: 100_000_000,
    what: "roads and relations, or ways of any kind in a file that is not sorted",
    remedy: "cut it to the area with `osmium extract`, or sort it with `osmium sort`",
};
pub(crate) const ELEMENT_PARTS: Limit = Limit {
    most: 1_000_000,
    what: "tags, nodes and members in one element",
    remedy: "check that it is from OpenStreetMap",
};
pub(crate) const CELLS: Limit = Limit {
    most: 500_000_000,
    what: "cells",
    remedy: "keep only the rows and columns that are needed",
};
/// How much larger than its file a table may be in memory, unless it is delimited text.
pub(crate) const TABLE_GROWTH: Limit = Limit {
    most: 600_000_000,
    what: "bytes of cells beyond the size of the file",
    remedy: "keep only the rows and columns that are needed, or export it as CSV",
};
pub(crate) const RASTER_CELLS: Limit = Limit {
    most: 1_000_000_000,
    what: "raster cells",
    remedy: "cut it to the region, or sum it to larger cells with `gdalwarp -r sum`",
};
pub(crate) const RASTER_BYTES: Limit = Limit {
    most: 32_000_000_000,
    what: "bytes in a raster's tiles",
    remedy: "keep only the band that is needed",
};
pub(crate) const LAYERS: Limit =
    Limit { most: 10_000, what: "sheets or layers", remedy: "keep only the one that is needed" };
/// xls and ods are held whole, with the empty cells between those that are used.
pub(crate) const SHEET_CELLS: Limit = Limit {
    most: 8_000_000,
    what: "cells in an xls or ods workbook, or merged or uncalculated cells",
    remedy: "save it as CSV",
};
pub(crate) const WORKBOOK_TEXT: Limit = Limit {
    most: 200_000_000,
    what: "bytes of text and styles in a workbook",
    remedy: "save it as CSV",
};
pub(crate) const DEPTH: Limit = Limit { most: 128, what: "nested levels", remedy: "simplify it" };
/// Brackets within brackets, in WKT.
pub(crate) const NESTING: i64 = 32;

impl Limit {
    #[inline]
    pub fn check(&self, count: impl TryInto<u64>) -> Result<()> {
        if count.try_into().is_ok_and(|count| count <= self.most) { Ok(()) } else { self.refuse() }
    }

    #[cold]
    pub fn refuse(&self) -> Result<()> {
        let Self { most, what, remedy } = self;
        Err(InputError::new(format!(
            "is past the limit of {} {what}; {remedy}",
            figure(*most as f64)
        )))
    }
}
