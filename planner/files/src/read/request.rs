//! What a file is read for, and with which options.

use super::options::{CoordinateKind, Reading};

/// What a file is read for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Demand,
    Sites,
    Outline,
    /// Lines to travel on.
    Lines,
    /// Rows that need not be places.
    Table,
}

/// What a reader is asked for, and what the user has told it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request<'a> {
    pub role: Role,
    pub reading: &'a Reading,
    pub coordinates: Option<CoordinateKind>,
    /// A matrix gives the distances, so a table need not have coordinates.
    pub may_lack_positions: bool,
}

impl<'a> Request<'a> {
    pub fn new(role: Role, reading: &'a Reading, coordinates: Option<CoordinateKind>) -> Self {
        Self { role, reading, coordinates, may_lack_positions: false }
    }

    pub fn is_planar(&self) -> bool {
        self.coordinates == Some(CoordinateKind::Planar)
    }
}
