//! What a position means, and how distance is measured between two.

use serde::{Deserialize, Serialize};

/// What the numbers in a position mean.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case", deny_unknown_fields)]
pub enum Coordinates {
    /// `[x, y]`, in a unit whose name may be known.
    Planar {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        unit: Option<String>,
    },
    /// `[longitude, latitude]`, with distances along the great circle.
    Geographic {
        #[serde(default)]
        unit: DistanceUnit,
    },
    /// Places are known only by their names in a matrix. Every position is `[0, 0]`.
    Absent,
}

impl Default for Coordinates {
    fn default() -> Self {
        Self::Planar { unit: None }
    }
}

impl Coordinates {
    pub fn is_geographic(&self) -> bool {
        matches!(self, Self::Geographic { .. })
    }

    pub fn is_absent(&self) -> bool {
        *self == Self::Absent
    }

    /// The unit of distance in a road network's lengths, which on the globe are metres.
    pub fn road_lengths_per_unit(&self) -> f64 {
        match self {
            Self::Geographic { unit: DistanceUnit::Km } => 1000.0,
            Self::Geographic { unit: DistanceUnit::Miles } => 1609.344,
            Self::Geographic { unit: DistanceUnit::Metres } => 1.0,
            Self::Geographic { unit: DistanceUnit::Feet } => 0.3048,
            _ => 1.0,
        }
    }

    /// The name of the unit of distance on the map, if it has one.
    pub fn unit_name(&self) -> Option<&str> {
        match self {
            Self::Planar { unit } => unit.as_deref(),
            Self::Geographic { unit: DistanceUnit::Km } => Some("km"),
            Self::Geographic { unit: DistanceUnit::Miles } => Some("miles"),
            Self::Geographic { unit: DistanceUnit::Metres } => Some("m"),
            Self::Geographic { unit: DistanceUnit::Feet } => Some("ft"),
            Self::Absent => None,
        }
    }
}

/// The unit of distance on the globe.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DistanceUnit {
    #[default]
    Km,
    Miles,
    /// These two are kept from projected files.
    Metres,
    Feet,
}

impl DistanceUnit {
    /// The mean radius of the Earth in this unit.
    pub fn earth_radius(self) -> f64 {
        const EARTH_RADIUS_KM: f64 = 6371.0088;
        const MILE_KM: f64 = 1.609344;
        match self {
            Self::Km => EARTH_RADIUS_KM,
            Self::Metres => EARTH_RADIUS_KM * 1000.0,
            Self::Feet => EARTH_RADIUS_KM * 1000.0 / 0.3048,
            Self::Miles => EARTH_RADIUS_KM / MILE_KM,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Metric {
    #[default]
    Euclidean,
    Manhattan,
}
