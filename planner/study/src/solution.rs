//! A design as plain data, which any engine revision can show and price.

use catchment_geo::Position;
use serde::{Deserialize, Serialize};

/// Where the terminals stand, and who serves whom.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Solution {
    pub rule: Rule,
    pub terminals: Vec<Terminal>,
    /// Each customer's terminal, if it has one. Where this is empty, the rule decides.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub assigned: Vec<Option<u32>>,
}

impl Solution {
    /// These terminals, with each customer left to the least cost.
    pub fn of(terminals: Vec<Terminal>) -> Self {
        Self { terminals, ..Self::default() }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Terminal {
    /// In the user's coordinates.
    pub position: Position,
    pub site: Site,
    /// It neither moves nor closes.
    pub pinned: bool,
    /// The radius of its disk, or 0 in a problem that is solved without disks.
    pub radius: f64,
    /// The inbound cost of one more unit of demand.
    pub surcharge: f64,
}

impl Terminal {
    pub fn on(site: Site, position: Position) -> Self {
        Self { position, site, pinned: site.is_existing(), ..Self::default() }
    }

    /// What tells its site from the others of its problem.
    pub(crate) fn key(&self) -> (Site, [u64; 2]) {
        (self.site, self.position.map(f64::to_bits))
    }
}

/// What a terminal stands on. The index is into the problem's list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Site {
    #[default]
    Free,
    Existing(u32),
    Candidate(u32),
    Depot(u32),
    Customer(u32),
}

impl Site {
    pub fn is_existing(self) -> bool {
        matches!(self, Self::Existing(_))
    }
}

/// Which terminal serves a place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rule {
    /// That of least distance / radius: the paper's weighted Voronoi tessellation.
    Radius,
    /// That of least outbound rate × distance + surcharge, of those within `max_distance` if any is.
    #[default]
    Surcharge,
}
