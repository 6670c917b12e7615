//! The options that say how to read a file, and those that override a problem file. Each is declared
//! once, as a flag and as a keyword of Python. The doc comment of a field is its text in `--help`.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use catchment_geo::roads::{Measure, Network, VehicleKind};
use catchment_study::problem::{Objective, Sourcing};
use clap::{Args, ValueEnum};
use serde::{Deserialize, Deserializer, Serialize};

use super::choices;
use super::data_frame::DataFrames;

// A doc comment on a flattened struct would replace the description of its command.
#[derive(Args, Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
pub struct Overrides {
    /// Each command has its own flag, since `sweep` takes a range.
    #[arg(skip)]
    pub terminals: Option<u32>,
    /// The outline within which terminals stand (polygons in any vector format)
    #[arg(long, value_name = "FILE")]
    pub region: Option<PathBuf>,
    /// The farthest that a customer may be from its terminal
    #[arg(long, value_name = "DISTANCE", allow_negative_numbers = true)]
    pub max_distance: Option<f64>,
    /// The most demand that one terminal may serve
    #[arg(long, value_name = "DEMAND", allow_negative_numbers = true)]
    pub capacity: Option<f64>,
    /// The least demand that an open terminal must serve
    #[arg(long, value_name = "DEMAND", allow_negative_numbers = true)]
    pub min_throughput: Option<f64>,
    /// What makes one design better than another [default: cost]
    #[arg(long, value_parser = choices::objectives())]
    pub objective: Option<Objective>,
    /// How many sources a customer may have [default: single]
    #[arg(long, value_parser = choices::sourcings())]
    pub sourcing: Option<Sourcing>,
    /// The most existing terminals that may close [default: 0]
    #[arg(long, value_name = "K")]
    pub max_moves: Option<u32>,
    /// A listed site that must be open; may be repeated
    #[arg(long, value_name = "NAME")]
    #[serde(deserialize_with = "one_or_many")]
    pub open: Vec<String>,
    /// A listed site that must be closed; may be repeated
    #[arg(long, value_name = "NAME")]
    #[serde(deserialize_with = "one_or_many")]
    pub close: Vec<String>,
    /// Deliver by routes, each with at most this demand
    #[arg(long, value_name = "DEMAND", allow_negative_numbers = true)]
    pub vehicle_capacity: Option<f64>,
    /// Take the keys of the problem file's [scenarios.NAME]
    #[arg(long, value_name = "NAME")]
    pub scenario: Option<String>,
    /// Set any key of the problem file, as in cost.outbound=2.5; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    #[serde(deserialize_with = "one_or_many")]
    pub set: Vec<String>,
    /// The only sites for new terminals, with any costs and limits of their own
    #[arg(long, value_name = "FILE")]
    pub candidates: Option<PathBuf>,
    /// Terminals that are open today, and stay unless --max-moves lets them close
    #[arg(long, value_name = "FILE")]
    pub existing: Option<PathBuf>,
    /// Distances, times or tariffs from sites to customers, long or wide
    #[arg(long, value_name = "FILE")]
    pub matrix: Option<PathBuf>,
    /// The column of values in a long matrix
    #[arg(long, value_name = "COLUMN")]
    pub matrix_column: Option<String>,
    /// The roads to travel on: OpenStreetMap as PBF or XML, or lines in any vector format
    #[arg(long, value_name = "FILE")]
    pub roads: Option<PathBuf>,
    /// What is minimised and limited on roads; time is in minutes [default: distance]
    #[arg(long, value_parser = choices::measures())]
    pub measure: Option<Measure>,
    /// Refuse a place that is farther than this from any road
    #[arg(long, value_name = "DISTANCE", allow_negative_numbers = true)]
    pub max_snap: Option<f64>,
    /// Who drives on the roads; a truck is 26 t and 4 m high [default: car]
    #[arg(long, value_parser = choices::vehicles())]
    pub vehicle: Option<VehicleKind>,
    /// km or miles; where x and y are in no known system, the name of their own unit
    #[arg(long)]
    pub unit: Option<String>,
    /// What the coordinates are, where the files leave it open
    #[arg(long, value_name = "KIND", help_heading = READING)]
    pub coordinates: Option<CoordinateKind>,
    #[command(flatten)]
    #[serde(flatten)]
    pub reading: Reading,
    #[arg(skip)]
    #[serde(skip)]
    pub frames: DataFrames,
    #[arg(skip)]
    #[serde(skip)]
    pub progress: Progress,
    #[arg(skip)]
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

const READING: &str = "Reading the demand file";

// How to read one file. Each field is also a key beside `file`.
#[derive(Args, Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Reading {
    /// The column (or raster band) of demand, by name or number; `none` counts each row as 1
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    #[serde(deserialize_with = "name_or_number")]
    pub weight: Option<String>,
    /// The column of longitudes
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    #[serde(deserialize_with = "name_or_number")]
    pub lon: Option<String>,
    /// The column of latitudes
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    #[serde(deserialize_with = "name_or_number")]
    pub lat: Option<String>,
    /// The column of planar x
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    #[serde(deserialize_with = "name_or_number")]
    pub x: Option<String>,
    /// The column of planar y
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    #[serde(deserialize_with = "name_or_number")]
    pub y: Option<String>,
    /// The column that holds WKT
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    #[serde(deserialize_with = "name_or_number")]
    pub wkt: Option<String>,
    /// The column of postal codes
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    #[serde(deserialize_with = "name_or_number")]
    pub postal: Option<String>,
    /// The column of towns
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    #[serde(deserialize_with = "name_or_number")]
    pub town: Option<String>,
    /// The column of full addresses
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    #[serde(deserialize_with = "name_or_number")]
    pub address: Option<String>,
    /// The country of postal codes and towns, by name or code, where no column gives it
    #[arg(long, value_name = "COUNTRY", help_heading = READING)]
    pub country: Option<String>,
    /// The column of place names
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    #[serde(deserialize_with = "name_or_number")]
    pub names: Option<String>,
    /// The sheet of a workbook, or the layer of a file that has several, by name or number
    #[arg(long, visible_alias = "layer", help_heading = READING)]
    #[serde(alias = "layer", deserialize_with = "name_or_number")]
    pub sheet: Option<String>,
    /// The text encoding, such as windows-1250 or shift_jis
    #[arg(long, help_heading = READING)]
    pub encoding: Option<String>,
    /// The character between cells, or `tab` or `space`
    #[arg(long, value_name = "CHARACTER", help_heading = READING)]
    pub separator: Option<String>,
    /// The decimal mark
    #[arg(long, value_name = "MARK", help_heading = READING)]
    pub decimal: Option<Decimal>,
    /// What the cells of a raster hold
    #[arg(long, value_name = "KIND", help_heading = READING)]
    pub raster: Option<RasterKind>,
    /// The value of a raster's cells that have no data, or `none`
    #[arg(long, value_name = "VALUE", help_heading = READING, allow_hyphen_values = true)]
    #[serde(deserialize_with = "word_or_value")]
    pub no_data: Option<String>,
    /// Keep only the rows that match, as in 'type=Demand' or 'sales>0'; may be repeated
    #[arg(long = "where", value_name = "CONDITION", help_heading = READING)]
    #[serde(
        rename = "where",
        deserialize_with = "one_or_many",
        skip_serializing_if = "Vec::is_empty"
    )]
    pub conditions: Vec<String>,
    /// Add the columns of a second table, by the column that the two share
    #[arg(long, value_name = "FILE_OR_SHEET", help_heading = READING)]
    #[serde(deserialize_with = "name_or_number")]
    pub join: Option<String>,
    /// The column to join by, or 'COLUMN=COLUMN' where its titles differ
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    #[serde(deserialize_with = "name_or_number")]
    pub join_on: Option<String>,
    /// The coordinate system of a file that states none, such as EPSG:25830
    #[arg(long, value_name = "SYSTEM", help_heading = READING)]
    #[serde(deserialize_with = "name_or_number")]
    pub crs: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum CoordinateKind {
    Planar,
    Geographic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Decimal {
    #[serde(alias = ".")]
    #[value(alias = ".")]
    Point,
    #[serde(alias = ",")]
    #[value(alias = ",")]
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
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
