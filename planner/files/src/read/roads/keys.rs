//! The keys of `[travel]` that concern roads.

use std::collections::BTreeMap;

use catchment_geo::roads::{Measure, Vehicle, VehicleKind};
use serde::Deserialize;

use super::speeds::Speed;
use crate::read::error::{InputError, Result};
use crate::read::options::{TableFile, name_or_table};

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct RoadKeys {
    #[serde(deserialize_with = "name_or_table")]
    pub roads: Option<TableFile>,
    pub measure: Option<Measure>,
    pub max_snap: Option<f64>,
    pub join_within: Option<f64>,
    pub speed_column: Option<String>,
    pub oneway_column: Option<String>,
    pub speeds: BTreeMap<String, Speed>,
    pub vehicle: Option<VehicleKeys>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(untagged, expecting = "give \"car\" or \"truck\", or a table with `weight` and `height`")]
pub(crate) enum VehicleKeys {
    Named(VehicleKind),
    Sized {
        kind: Option<VehicleKind>,
        weight: Option<f32>,
        height: Option<f32>,
        width: Option<f32>,
        length: Option<f32>,
    },
}

/// In Europe a goods vehicle counts as heavy above this weight.
const CAR_TONNES: f32 = 3.5;

impl VehicleKeys {
    pub fn vehicle(self) -> Result<Vehicle> {
        let (kind, weight, height, width, length) = match self {
            Self::Named(kind) => return Ok(Vehicle::usual(kind)),
            Self::Sized { kind, weight, height, width, length } => {
                (kind, weight, height, width, length)
            }
        };
        let is_light = weight.is_some_and(|tonnes| tonnes <= CAR_TONNES);
        let kind = kind.unwrap_or(if is_light { VehicleKind::Car } else { VehicleKind::Truck });
        let usual = Vehicle::usual(kind);
        let checked = |key, given: Option<f32>, usual, most: f32, unit| match given {
            Some(value) if !(value > 0.0 && value <= most) => Err(InputError::new(format!(
                "`travel.vehicle.{key}` is {value}; give {unit} above zero, up to {most}"
            ))),
            _ => Ok(given.unwrap_or(usual)),
        };
        Ok(Vehicle {
            kind,
            weight: checked("weight", weight, usual.weight, 200.0, "tonnes")?,
            height: checked("height", height, usual.height, 6.0, "metres")?,
            width: checked("width", width, usual.width, 6.0, "metres")?,
            length: checked("length", length, usual.length, 60.0, "metres")?,
        })
    }
}
