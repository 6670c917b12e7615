//! What is known of a table beyond its cells: how a spreadsheet shows them, and where they came from.

use std::ops::RangeInclusive;

use super::error::InputError;

/// Stands in a cell whose formula has no stored value.
pub(crate) const UNCALCULATED: &str = "#FORMULA";

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Markup {
    /// The numbers of the rows that are hidden or filtered out, in order.
    pub hidden: Vec<RangeInclusive<u32>>,
    pub merges: Vec<Merge>,
    /// The numbers of the rows that `--where` has removed, in order.
    pub removed: Vec<u32>,
    /// It is a router's reply, whose first two columns number the sites and the customers.
    pub is_reply: bool,
    pub joined: Option<Joined>,
}

/// Cells that are shown as one. Each of its rows has the value, in its first column.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Merge {
    /// Row numbers, from 1.
    pub rows: RangeInclusive<u32>,
    /// Column indexes, from 0.
    pub columns: RangeInclusive<usize>,
}

/// The columns that `--join` added.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Joined {
    pub first_column: usize,
    /// The name of their own file.
    pub file: String,
    /// The number of each row that has a partner, in order, and that of the partner.
    pub partners: Vec<[u32; 2]>,
    /// What that file calls a row.
    pub noun: &'static str,
    /// The separator of their own file.
    pub separator: Option<u8>,
    /// The refusal to give if they hold the demand, since several rows have the same partner.
    pub repeated: Option<InputError>,
}

impl Markup {
    pub fn is_hidden(&self, number: u32) -> bool {
        let next = self.hidden.partition_point(|rows| *rows.end() < number);
        self.hidden.get(next).is_some_and(|rows| rows.contains(&number))
    }

    /// How `column` was joined, if it was.
    pub fn joined(&self, column: usize) -> Option<&Joined> {
        self.joined.as_ref().filter(|joined| column >= joined.first_column)
    }
}
