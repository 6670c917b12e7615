//! The options that say how to read a file, and those that override a problem file. Plain data.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use catchment_geo::roads::{Measure, Network, VehicleKind};
use catchment_study::problem::{Objective, Sourcing};
use serde::{Deserialize, Deserializer, Serialize};

use super::data_frame::DataFrames;

/// Flags that take the place of keys in the problem file.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
pub struct Overrides {
    pub terminals: Option<u32>,
    /// The outline within which terminals stand (GeoJSON or shapefile)
    pub region: Option<PathBuf>,
    /// The farthest that a customer may be from its terminal
    pub max_distance: Option<f64>,
    /// The most demand that one terminal may serve
    pub capacity: Option<f64>,
    pub min_throughput: Option<f64>,
    pub objective: Option<Objective>,
    pub sourcing: Option<Sourcing>,
    pub max_moves: Option<u32>,
    pub vehicle_capacity: Option<f64>,
    /// Listed sites that must be open, and closed.
    #[serde(deserialize_with = "one_or_many")]
    pub open: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub close: Vec<String>,
    /// The scenario of the problem file that is solved.
    pub scenario: Option<String>,
    /// Keys of the problem file, each as `KEY=VALUE`.
    #[serde(deserialize_with = "one_or_many")]
    pub set: Vec<String>,
    pub candidates: Option<PathBuf>,
    pub existing: Option<PathBuf>,
    pub matrix: Option<PathBuf>,
    pub matrix_column: Option<String>,
    /// The unit of distance, or its name where x and y are in no known system
    pub unit: Option<String>,
    /// What the coordinates are, where the files leave it open
    pub coordinates: Option<CoordinateKind>,
    pub roads: Option<PathBuf>,
    pub measure: Option<Measure>,
    pub max_snap: Option<f64>,
    pub vehicle: Option<VehicleKind>,
    #[serde(flatten)]
    pub reading: Reading,
    #[serde(skip)]
    pub frames: DataFrames,
    #[serde(skip)]
    pub progress: Progress,
    #[serde(skip)]
    pub roads_read: RoadsRead,
}

/// The roads that have been read, each under all that its reading depended on, so that the scenarios
/// of a problem read them once. It changes nothing, so all are equal.
#[derive(Clone, Default)]
pub struct RoadsRead(pub(crate) Arc<Mutex<BTreeMap<String, Arc<Network>>>>);

impl PartialEq for RoadsRead {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl std::fmt::Debug for RoadsRead {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("RoadsRead")
    }
}

/// Is told the share of a long file that has been read. It changes nothing, so all are equal.
#[derive(Clone, Default)]
pub struct Progress(pub Option<Arc<dyn Fn(f64) + Send + Sync>>);

impl Progress {
    pub(crate) fn tell(&self, share: f64) {
        self.0.iter().for_each(|tell| tell(share));
    }
}

impl PartialEq for Progress {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl std::fmt::Debug for Progress {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Progress")
    }
}

/// `file`, and the keys of [`Reading`] that may stand beside it.
pub(crate) const READING_KEYS: &str = "file weight lon lat x y wkt postal town address country names sheet layer \
    encoding separator decimal raster no_data where join join_on crs";

/// How to read one file. Each field is both a flag and a key beside `file`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Reading {
    /// The column (or raster band) of demand, by name or number; `none` counts each row as 1
    #[serde(deserialize_with = "name_or_number")]
    pub weight: Option<String>,
    /// The column of longitudes
    #[serde(deserialize_with = "name_or_number")]
    pub lon: Option<String>,
    /// The column of latitudes
    #[serde(deserialize_with = "name_or_number")]
    pub lat: Option<String>,
    /// The column of planar x
    #[serde(deserialize_with = "name_or_number")]
    pub x: Option<String>,
    /// The column of planar y
    #[serde(deserialize_with = "name_or_number")]
    pub y: Option<String>,
    /// The column that holds WKT
    #[serde(deserialize_with = "name_or_number")]
    pub wkt: Option<String>,
    /// The column of postal codes
    #[serde(deserialize_with = "name_or_number")]
    pub postal: Option<String>,
    /// The column of towns
    #[serde(deserialize_with = "name_or_number")]
    pub town: Option<String>,
    /// The column of full addresses
    #[serde(deserialize_with = "name_or_number")]
    pub address: Option<String>,
    /// The country of postal codes and towns, where no column gives it
    pub country: Option<String>,
    /// The column of place names
    #[serde(deserialize_with = "name_or_number")]
    pub names: Option<String>,
    /// The sheet of a workbook, or the layer of a file that has several, by name or number
    #[serde(alias = "layer", deserialize_with = "name_or_number")]
    pub sheet: Option<String>,
    /// The text encoding, such as windows-1250 or shift_jis
    pub encoding: Option<String>,
    /// The character between cells, or `tab` or `space`
    pub separator: Option<String>,
    /// The decimal mark
    pub decimal: Option<Decimal>,
    /// What the cells of a raster hold
    pub raster: Option<RasterKind>,
    /// The value of a raster's cells that have no data, or `none`
    #[serde(deserialize_with = "word_or_value")]
    pub no_data: Option<String>,
    /// Conditions that a row must meet
    #[serde(
        rename = "where",
        deserialize_with = "one_or_many",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub conditions: Vec<String>,
    /// A second file, sheet or layer, whose columns are added
    #[serde(deserialize_with = "name_or_number")]
    pub join: Option<String>,
    /// The column by which the two are joined
    #[serde(deserialize_with = "name_or_number")]
    pub join_on: Option<String>,
    /// The coordinate system of a file that states none
    #[serde(deserialize_with = "name_or_number")]
    pub crs: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CoordinateKind {
    Planar,
    Geographic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Decimal {
    #[serde(alias = ".")]
    Point,
    #[serde(alias = ",")]
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RasterKind {
    Counts,
    Densities,
}

/// A key that names a table, and how to read it.
#[derive(Clone, Debug, Default, Deserialize)]
pub(crate) struct TableFile {
    pub file: PathBuf,
    /// The column of values in a long matrix.
    #[serde(default, deserialize_with = "name_or_number")]
    pub column: Option<String>,
    #[serde(flatten)]
    pub reading: Reading,
}

pub(crate) fn name_or_table<'de, D: Deserializer<'de>>(
    from: D,
) -> Result<Option<TableFile>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "give a file name, or a table with `file`")]
    enum Written {
        Name(PathBuf),
        Table(Box<TableFile>),
    }
    Ok(Some(match Written::deserialize(from)? {
        Written::Name(file) => TableFile { file, ..TableFile::default() },
        Written::Table(keys) => *keys,
    }))
}

pub(crate) fn name_or_number<'de, D: Deserializer<'de>>(
    from: D,
) -> Result<Option<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "give a name in quotes, or a number from 1")]
    enum Choice {
        Name(String),
        Number(u32),
    }
    Ok(Some(match Choice::deserialize(from)? {
        Choice::Name(name) => name,
        Choice::Number(number) => number.to_string(),
    }))
}

fn word_or_value<'de, D: Deserializer<'de>>(from: D) -> Result<Option<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "give a number, or \"none\"")]
    enum Choice {
        Word(String),
        Value(f64),
    }
    Ok(Some(match Choice::deserialize(from)? {
        Choice::Word(word) => word,
        Choice::Value(value) => value.to_string(),
    }))
}

pub(crate) fn one_or_many<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "give one in quotes, or a list of them")]
    enum Choice {
        One(String),
        Many(Vec<String>),
    }
    Ok(match Choice::deserialize(from)? {
        Choice::One(one) => vec![one],
        Choice::Many(many) => many,
    })
}

impl Reading {
    /// These settings, with `keys` for what they leave open.
    pub(crate) fn or(self, keys: Self) -> Self {
        let place = if self.names_position() { self.clone() } else { keys.clone() };
        Self {
            weight: self.weight.or(keys.weight),
            country: self.country.or(keys.country),
            names: self.names.or(keys.names),
            sheet: self.sheet.or(keys.sheet),
            encoding: self.encoding.or(keys.encoding),
            separator: self.separator.or(keys.separator),
            decimal: self.decimal.or(keys.decimal),
            raster: self.raster.or(keys.raster),
            no_data: self.no_data.or(keys.no_data),
            conditions: if self.conditions.is_empty() { keys.conditions } else { self.conditions },
            join: self.join.or(keys.join),
            join_on: self.join_on.or(keys.join_on),
            crs: self.crs.or(keys.crs),
            ..place
        }
    }

    /// The key and the value of each setting that is given, with the conditions last.
    pub(crate) fn given(&self) -> impl Iterator<Item = (&'static str, toml::Value)> {
        let mut values = toml::Table::try_from(self).unwrap_or_default();
        let keys = READING_KEYS.split_whitespace().filter(|&key| key != "where").chain(["where"]);
        keys.filter_map(move |key| Some((key, values.remove(key)?)))
    }

    pub(crate) fn names_position(&self) -> bool {
        self.names_coordinates() || self.names_places()
    }

    /// Whether it names a column to look up in the gazetteer.
    pub(crate) fn names_places(&self) -> bool {
        [&self.postal, &self.town, &self.address].iter().any(|column| column.is_some())
    }

    pub(crate) fn names_coordinates(&self) -> bool {
        [&self.lon, &self.lat, &self.x, &self.y, &self.wkt].iter().any(|column| column.is_some())
    }
}
