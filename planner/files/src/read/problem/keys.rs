//! The problem file as written, before any file that it names is read.

use std::fmt;
use std::path::PathBuf;

use catchment_study::problem::{
    Daganzo, Field, Metric, Objective, ServiceLevel, SolverKeys, Sourcing, Vehicles,
};
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use crate::read::options::{
    CoordinateKind, Reading, TableFile, name_or_number, name_or_table, one_or_many,
};
use crate::read::roads::RoadKeys;
use crate::read::table::orders::OrderColumns;
use crate::read::table::terms::TermColumns;

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct Keys {
    pub name: Option<String>,
    pub coordinates: Option<CoordinateKind>,
    pub unit: Option<String>,
    pub metric: Metric,
    pub direction: f64,
    pub stretch: Option<f64>,
    pub region: RegionKeys,
    pub demand: DemandKeys,
    pub depots: Option<SiteList>,
    pub travel: TravelKeys,
    pub cost: CostKeys,
    pub design: DesignKeys,
    pub solver: SolverKeys,
    pub currency: Option<String>,
    pub period: Option<String>,
    pub quantity: Option<String>,
    pub co2: Option<Co2Keys>,
    pub vehicles: Option<Vehicles>,
    /// The name and the weight of each scenario, in the order of the file.
    #[serde(skip)]
    pub scenarios: Vec<(String, f64)>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct Co2Keys {
    pub inbound: f64,
    pub transfer: f64,
    pub outbound: f64,
    pub direct: Option<f64>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct RegionKeys {
    pub polygon: Option<Vec<Vec<f64>>>,
    pub file: Option<PathBuf>,
    pub exclude: Option<PathBuf>,
    #[serde(flatten)]
    pub reading: Reading,
}

#[derive(Debug, Default, Deserialize)]
pub(crate) struct DemandKeys {
    pub density: Option<Field>,
    pub file: Option<PathBuf>,
    pub scale: Option<f64>,
    #[serde(flatten)]
    pub columns: OrderColumns,
    #[serde(flatten)]
    pub reading: Reading,
}

#[derive(Debug, Default, Deserialize)]
pub(crate) struct CostKeys {
    pub terminal: Option<f64>,
    pub outbound: Option<f64>,
    pub inbound: Option<f64>,
    pub circuity: Option<f64>,
    pub daganzo: Option<Daganzo>,
    pub transfer: Option<f64>,
    pub handling: Option<f64>,
    pub inventory: Option<f64>,
    pub unserved: Option<f64>,
    pub discount: Option<f64>,
    #[serde(default, deserialize_with = "name_or_table")]
    pub tariff: Option<TableFile>,
}

#[derive(Debug, Default, Deserialize)]
pub(crate) struct DesignKeys {
    pub terminals: Option<u32>,
    pub min_terminals: Option<u32>,
    pub max_terminals: Option<u32>,
    pub influence_area: Option<Field>,
    pub max_distance: Option<f64>,
    pub max_distance_share: Option<f64>,
    pub capacity: Option<f64>,
    pub min_throughput: Option<f64>,
    pub objective: Option<Objective>,
    pub sourcing: Option<Sourcing>,
    #[serde(default)]
    pub service: Vec<ServiceLevel>,
    pub max_moves: Option<u32>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub open: Vec<String>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub close: Vec<String>,
    pub existing: Option<SiteList>,
    pub candidates: Option<SiteList>,
}

#[derive(Debug, Default, Deserialize)]
pub(crate) struct TravelKeys {
    #[serde(default, deserialize_with = "name_or_table")]
    pub matrix: Option<TableFile>,
    #[serde(default, deserialize_with = "name_or_table")]
    pub lanes: Option<TableFile>,
    #[serde(flatten)]
    pub on_roads: RoadKeys,
}

/// Sites in a file of their own, or written out.
#[derive(Debug)]
pub(crate) enum SiteList {
    File(Box<SiteFile>),
    Written(Vec<SiteKeys>),
}

#[derive(Debug, Default, Deserialize)]
pub(crate) struct SiteFile {
    pub file: PathBuf,
    #[serde(flatten)]
    pub columns: TermColumns,
    #[serde(flatten)]
    pub reading: Reading,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SiteKeys {
    pub name: Option<String>,
    /// A town, postal code or address, in place of coordinates.
    pub place: Option<String>,
    pub x: Option<f64>,
    pub y: Option<f64>,
    pub lon: Option<f64>,
    pub lat: Option<f64>,
    pub fixed_cost: Option<f64>,
    pub capacity: Option<f64>,
    pub min_throughput: Option<f64>,
    pub share: Option<f64>,
    pub unit_cost: Option<f64>,
    pub opening_cost: Option<f64>,
    pub closing_cost: Option<f64>,
    pub tier: Option<f64>,
    #[serde(default, deserialize_with = "name_or_number")]
    pub product: Option<String>,
    #[serde(default, deserialize_with = "name_or_number")]
    pub size: Option<String>,
    #[serde(default, deserialize_with = "name_or_number")]
    pub first_period: Option<String>,
    #[serde(default, deserialize_with = "name_or_number")]
    pub last_period: Option<String>,
}

impl<'de> Deserialize<'de> for SiteList {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_any(SiteListVisitor)
    }
}

struct SiteListVisitor;

impl<'de> Visitor<'de> for SiteListVisitor {
    type Value = SiteList;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a file name, a table with `file`, or a list of sites")
    }

    fn visit_str<E>(self, file: &str) -> Result<SiteList, E> {
        Ok(SiteList::File(Box::new(SiteFile { file: file.into(), ..SiteFile::default() })))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<SiteList, A::Error> {
        Deserialize::deserialize(MapAccessDeserializer::new(map)).map(SiteList::File)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<SiteList, A::Error> {
        Deserialize::deserialize(SeqAccessDeserializer::new(list)).map(SiteList::Written)
    }
}
