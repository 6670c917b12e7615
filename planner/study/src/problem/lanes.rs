//! Lanes: the ways between depots, sites and customers, each with its own terms.

use serde::{Deserialize, Serialize};

use super::names::Names;

/// Which two kinds of place goods move between.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Leg {
    /// From a depot to a site.
    Inbound,
    /// From a site to a site.
    Transfer,
    /// From a site to a customer.
    #[default]
    Outbound,
    /// From a depot to a customer.
    Direct,
}

impl Leg {
    pub const ALL: [Self; 4] = [Self::Inbound, Self::Transfer, Self::Outbound, Self::Direct];

    pub fn name(self) -> &'static str {
        ["inbound", "transfer", "outbound", "direct"][self as usize]
    }

    pub fn leaves_depot(self) -> bool {
        matches!(self, Self::Inbound | Self::Direct)
    }

    pub fn reaches_customer(self) -> bool {
        matches!(self, Self::Outbound | Self::Direct)
    }
}

/// Where there are rows for a leg, goods take no other way on it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Lanes {
    /// Sites are known by their names, so that the lanes hold for any list of them.
    pub sites: Names,
    pub modes: Names,
    /// Ascending by leg, `from`, `to`, mode and product.
    pub rows: Vec<Lane>,
    /// The name of the unit of the rows' distances, if it is known.
    pub unit: Option<String>,
    /// The rows' times stand for distance in limits and service figures.
    pub by_time: bool,
}

/// Each end is an index into the depots, the customers or the lanes' sites, as its leg says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Lane {
    pub leg: Leg,
    pub from: u32,
    pub to: u32,
    /// Without one it carries each product that has no row of its own for this pair and mode.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub product: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mode: Option<u32>,
    /// For each unit. Without it, the lane is priced by its distance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub distance: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity: Option<f64>,
    /// For each unit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub co2: Option<f64>,
}

impl Lane {
    /// What it shares with the rows for other products on the same way.
    pub fn way(&self) -> (Leg, u32, u32, Option<u32>) {
        (self.leg, self.from, self.to, self.mode)
    }
}

impl Lanes {
    pub fn has(&self, leg: Leg) -> bool {
        self.rows.binary_search_by_key(&leg, |lane| lane.leg).is_ok()
    }

    /// The distance or the time that limits apply to, if the row gives it.
    pub fn measure(&self, lane: &Lane) -> Option<f64> {
        if self.by_time { lane.time } else { lane.distance }
    }

    /// Whether the row at `index` carries a product.
    pub fn carries(&self, index: usize, product: u32) -> bool {
        let lane = &self.rows[index];
        let mut own = self.rows[index + 1..].iter().take_while(|other| other.way() == lane.way());
        lane.product.map_or_else(|| own.all(|it| it.product != Some(product)), |it| it == product)
    }
}
