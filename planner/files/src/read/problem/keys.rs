//! The problem file as written, before any file that it names is read.

use std::fmt;
use std::path::PathBuf;

use catchment_study::problem::{Daganzo, Field, Metric, Objective, SolverKeys};
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::spelling;
use crate::read::error::{Fault, Result};
use crate::read::options::{CoordinateKind, Reading, name_or_number};
use crate::read::roads::RoadKeys;

const FORMAT: i64 = 1;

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
    pub reading: Reading,
}

#[derive(Debug, Default, Deserialize)]
pub(crate) struct CostKeys {
    pub terminal: Option<f64>,
    pub outbound: Option<f64>,
    pub inbound: Option<f64>,
    pub circuity: Option<f64>,
    pub daganzo: Option<Daganzo>,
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
    pub existing: Option<SiteList>,
    pub candidates: Option<SiteList>,
}

#[derive(Debug, Default, Deserialize)]
pub(crate) struct TravelKeys {
    #[serde(default, deserialize_with = "name_or_table")]
    pub matrix: Option<MatrixFile>,
    #[serde(flatten)]
    pub on_roads: RoadKeys,
}

#[derive(Clone, Debug, Default, Deserialize)]
pub(crate) struct MatrixFile {
    pub file: PathBuf,
    /// The column of values in a long matrix.
    #[serde(default, deserialize_with = "name_or_number")]
    pub column: Option<String>,
    #[serde(flatten)]
    pub reading: Reading,
}

fn name_or_table<'de, D: Deserializer<'de>>(
    from: D,
) -> std::result::Result<Option<MatrixFile>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "give a file name, or a table with `file`")]
    enum Written {
        Name(PathBuf),
        Table(Box<MatrixFile>),
    }
    Ok(Some(match Written::deserialize(from)? {
        Written::Name(file) => MatrixFile { file, ..MatrixFile::default() },
        Written::Table(keys) => *keys,
    }))
}

/// Sites in a file of their own, or written out.
#[derive(Debug)]
pub(crate) enum SiteList {
    File(Box<SiteFile>),
    Written(Vec<SiteKeys>),
}

#[derive(Debug, Deserialize)]
pub(crate) struct SiteFile {
    pub file: PathBuf,
    #[serde(flatten)]
    pub reading: Reading,
}

#[derive(Clone, Debug, Deserialize)]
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
}

impl Keys {
    pub fn parse(text: &str) -> Result<Self> {
        let refuse = |error: toml::de::Error| {
            let start = error.span().map_or(0, |span| span.start);
            let line = spelling::line_at(text, start);
            let written = text.lines().nth(line - 1).unwrap_or_default().trim();
            let message = format!(
                "{}, in {}{}",
                plain_words(error.message()),
                crate::read::error::quoted(written),
                remedy(written)
            );
            Fault::Malformed.because(message).at(format!("line {line}"))
        };
        let document = toml::de::DeTable::parse(text).map_err(refuse)?;
        if let Some(format) = document.get_ref().get("format")
            && text[format.span()].parse() != Ok(FORMAT)
        {
            let message = format!(
                "`format` is {}, and this version reads format {FORMAT}; write `format = {FORMAT}`, or use a newer catchment",
                &text[format.span()]
            );
            return Err(Fault::Invalid
                .because(message)
                .at(format!("line {}", spelling::line_at(text, format.span().start))));
        }
        spelling::check(text, document.get_ref(), "")?;
        Self::deserialize(toml::de::Deserializer::from(document)).map_err(refuse)
    }
}

/// The usual reasons why a line that looks right is not TOML.
fn remedy(line: &str) -> &'static str {
    if line.contains(['\u{a0}', '“', '”', '‘', '’']) {
        "; retype it with plain spaces and straight quotes"
    } else if line.contains('\\') {
        "; put a Windows path in single quotes"
    } else if line
        .as_bytes()
        .windows(3)
        .any(|three| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']))
        && !line.contains('[')
    {
        "; write numbers with a decimal point and no commas"
    } else {
        "; correct that line"
    }
}

/// A message from the parser, without the names of Rust's types.
fn plain_words(message: &str) -> String {
    [
        ("expected f64", "expected a number"),
        ("expected u32", "expected a whole number, not negative"),
        ("expected u64", "expected a whole number, not negative"),
        ("expected a sequence", "expected a list in [ ]"),
        ("unknown variant", "unknown choice"),
        ("missing field", "missing key"),
    ]
    .iter()
    .fold(message.trim().to_owned(), |text, (jargon, plain)| text.replace(jargon, plain))
    .split("expected struct")
    .take(2)
    .enumerate()
    .map(|(index, part)| if index == 0 { part } else { "expected a table of keys" })
    .collect()
}

impl<'de> Deserialize<'de> for SiteList {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        from.deserialize_any(SiteListVisitor)
    }
}

struct SiteListVisitor;

impl<'de> Visitor<'de> for SiteListVisitor {
    type Value = SiteList;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a file name, a table with `file`, or a list of sites")
    }

    fn visit_str<E>(self, file: &str) -> std::result::Result<SiteList, E> {
        Ok(SiteList::File(Box::new(SiteFile { file: file.into(), reading: Reading::default() })))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> std::result::Result<SiteList, A::Error> {
        Deserialize::deserialize(MapAccessDeserializer::new(map)).map(SiteList::File)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> std::result::Result<SiteList, A::Error> {
        Deserialize::deserialize(SeqAccessDeserializer::new(list)).map(SiteList::Written)
    }
}
