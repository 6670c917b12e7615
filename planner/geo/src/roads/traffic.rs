//! How a road is driven, and by what.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Street,
    /// A motorway or a tunnel. A place is snapped to a street instead, if one is near.
    Through,
    /// No place is snapped to it, and no terminal stands on it.
    Ferry,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    Open,
    /// Closed to through traffic: only for the beginning and the end of a route.
    Local,
    Closed,
}

/// Each pair is for the way from a road's first point to its last, and for the way back.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Traffic {
    pub kind: Kind,
    pub access: [Access; 2],
    /// In km/h, or in units an hour on a plane whose unit is not known. They are above zero.
    pub speeds: [f32; 2],
    /// The seconds lost to signals and gates by a vehicle that drives on from its end.
    pub waits: [u8; 2],
}

impl Traffic {
    pub const fn new(kind: Kind, speed: f32, one_way: bool) -> Self {
        let back = if one_way { Access::Closed } else { Access::Open };
        Self { kind, access: [Access::Open, back], speeds: [speed; 2], waits: [0; 2] }
    }
}

/// The traffic of each road. A run of roads that are alike, such as those of one way, holds it once.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Traffics {
    runs: Vec<Traffic>,
    of_road: Vec<u32>,
}

impl Traffics {
    pub fn push(&mut self, traffic: Traffic) {
        if self.runs.last() != Some(&traffic) {
            self.runs.push(traffic);
        }
        self.of_road.push(self.runs.len() as u32 - 1);
    }

    pub fn iter(&self) -> impl Iterator<Item = &Traffic> {
        self.of_road.iter().map(|&run| &self.runs[run as usize])
    }

    /// Shows `change` each road's index and traffic.
    pub fn change(&mut self, mut change: impl FnMut(usize, &mut Traffic)) {
        for (road, mut traffic) in std::mem::take(self).iter().copied().enumerate() {
            change(road, &mut traffic);
            self.push(traffic);
        }
    }
}

impl std::ops::Index<usize> for Traffics {
    type Output = Traffic;

    fn index(&self, road: usize) -> &Traffic {
        &self.runs[self.of_road[road] as usize]
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum VehicleKind {
    #[default]
    Car,
    Truck,
}

/// Its weight is in tonnes, and its sizes are in metres.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Vehicle {
    pub kind: VehicleKind,
    pub weight: f32,
    pub height: f32,
    pub width: f32,
    pub length: f32,
}

impl Vehicle {
    /// A large car, or the largest rigid truck with three axles that the European Union allows.
    pub const fn usual(kind: VehicleKind) -> Self {
        match kind {
            VehicleKind::Car => Self { kind, weight: 2.0, height: 2.0, width: 1.9, length: 4.8 },
            VehicleKind::Truck => {
                Self { kind, weight: 26.0, height: 4.0, width: 2.5, length: 12.0 }
            }
        }
    }

    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }
}

impl Default for Vehicle {
    fn default() -> Self {
        Self::usual(VehicleKind::Car)
    }
}
