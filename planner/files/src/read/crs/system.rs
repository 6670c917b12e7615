//! What one file says about its coordinates.

use catchment_geo::crs::Crs;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum System {
    /// It declares longitude and latitude.
    Degrees,
    /// It declares nothing, but such files usually hold degrees and its numbers fit.
    LikelyDegrees,
    /// It has x and y in no stated system.
    Plain,
    Projected(Projected),
}

impl System {
    pub(crate) fn label(&self) -> String {
        match self {
            Self::Degrees | Self::LikelyDegrees => "longitude and latitude".into(),
            Self::Plain => "planar x and y".into(),
            Self::Projected(projected) => projected.label.clone(),
        }
    }

    /// Its projected system, if at least the unit of that is known.
    pub(crate) fn crs(&self) -> Option<&Crs> {
        if let Self::Projected(projected) = self { projected.crs.as_ref() } else { None }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Projected {
    pub label: String,
    /// None if only its name or its code is known.
    pub crs: Option<Crs>,
}

impl From<Crs> for Projected {
    fn from(crs: Crs) -> Self {
        Self { label: crs.label.clone(), crs: Some(crs) }
    }
}
