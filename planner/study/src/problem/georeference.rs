//! The projected system in which the user's files are, and in which results are given.

use catchment_geo::Position;
use catchment_geo::crs::Crs;
use serde::{Deserialize, Serialize};

/// A problem's own positions are those in which distances are right: the files' coordinates in the
/// unit of distance, or longitude and latitude where their map distorts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Georeference {
    pub crs: Crs,
    /// How many of the files' units make one of the problem's. None if the problem is in degrees.
    pub scale: Option<f64>,
}

impl Georeference {
    /// The problem's position for a place in the files' coordinates, unless it is off the map.
    pub fn to_problem(&self, at: Position) -> Option<Position> {
        self.scale
            .map_or_else(|| self.crs.to_lon_lat(at), |scale| Some(at.map(|value| value / scale)))
    }

    /// The files' coordinates for a position of the problem. They are NaN off the map.
    pub fn to_files(&self, at: Position) -> Position {
        match self.scale {
            Some(1.0) => at,
            // Rounding gives a site back the digits that the user wrote.
            Some(scale) => at.map(|value| libm::round(value * scale * 1e6) / 1e6),
            None => self.crs.project(at).unwrap_or([f64::NAN; 2]),
        }
    }

    /// About a centimetre, in the problem's coordinates.
    pub fn centimetre(&self) -> f64 {
        self.scale.map_or(1e-7, |scale| 0.01 / self.crs.unit / scale)
    }

    /// Longitude and latitude for a position of the problem, if the system's place on the globe is
    /// known. They are NaN off the map.
    pub fn lon_lat(&self, at: Position) -> Option<Position> {
        self.crs.definition()?;
        let unproject = |_| self.crs.to_lon_lat(self.to_files(at)).unwrap_or([f64::NAN; 2]);
        Some(self.scale.map_or(at, unproject))
    }
}
