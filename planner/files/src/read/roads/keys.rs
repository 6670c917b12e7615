//! The keys of `[travel]` that concern roads.

use std::collections::BTreeMap;
use std::path::PathBuf;

use catchment_geo::roads::Measure;
use serde::Deserialize;

use super::speeds::Speed;
use crate::read::options::Reading;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct RoadKeys {
    pub roads: Option<RoadFile>,
    pub measure: Option<Measure>,
    pub max_snap: Option<f64>,
    pub join_within: Option<f64>,
    pub speed_column: Option<String>,
    pub oneway_column: Option<String>,
    pub speeds: BTreeMap<String, Speed>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "give a file name, or a table with `file`")]
pub(crate) enum RoadFile {
    Named(PathBuf),
    WithKeys {
        file: PathBuf,
        #[serde(flatten)]
        reading: Box<Reading>,
    },
}
