//! The flags that every command on a problem shares, and the plain options that they stand for.

use std::path::PathBuf;

use catchment_files::open::Options;
use catchment_files::read::{CoordinateKind, Decimal, Overrides, RasterKind, Reading};
use catchment_geo::roads::{Measure, VehicleKind};
use catchment_study::problem::{Method, Objective, Sourcing};
use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

#[derive(Args, Clone)]
pub(super) struct Shared {
    /// The seed of every random choice [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Which stages run [default: refined]
    #[arg(long, value_parser = methods())]
    method: Option<Method>,
    /// The work that the search may do, as a multiple of the default
    #[arg(long, value_name = "TIMES", allow_negative_numbers = true)]
    effort: Option<f64>,
    /// Also prove how much better any design could be, wherever its terminals stand
    #[arg(long)]
    bound: bool,
    #[command(flatten)]
    problem: ProblemFlags,
}

// A doc comment on a flattened struct would replace the description of its command.
#[derive(Args, Clone)]
pub(super) struct ProblemFlags {
    /// The outline within which terminals stand (polygons in any vector format)
    #[arg(long, value_name = "FILE")]
    region: Option<PathBuf>,
    /// The farthest that a customer may be from its terminal
    #[arg(long, value_name = "DISTANCE", allow_negative_numbers = true)]
    max_distance: Option<f64>,
    /// The most demand that one terminal may serve
    #[arg(long, value_name = "DEMAND", allow_negative_numbers = true)]
    capacity: Option<f64>,
    /// The least demand that an open terminal must serve
    #[arg(long, value_name = "DEMAND", allow_negative_numbers = true)]
    min_throughput: Option<f64>,
    /// What makes one design better than another [default: cost]
    #[arg(long, value_parser = objectives())]
    objective: Option<Objective>,
    /// How many sources a customer may have [default: single]
    #[arg(long, value_parser = sourcings())]
    sourcing: Option<Sourcing>,
    /// The most existing terminals that may close [default: 0]
    #[arg(long, value_name = "K")]
    max_moves: Option<u32>,
    /// A listed site that must be open; may be repeated
    #[arg(long, value_name = "NAME")]
    open: Vec<String>,
    /// A listed site that must be closed; may be repeated
    #[arg(long, value_name = "NAME")]
    close: Vec<String>,
    /// Deliver by routes, each with at most this demand
    #[arg(long, value_name = "DEMAND", allow_negative_numbers = true)]
    vehicle_capacity: Option<f64>,
    /// Take the keys of the problem file's [scenarios.NAME]
    #[arg(long, value_name = "NAME")]
    scenario: Option<String>,
    /// Set any key of the problem file, as in cost.outbound=2.5; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// The only sites for new terminals, with any costs and limits of their own
    #[arg(long, value_name = "FILE")]
    candidates: Option<PathBuf>,
    /// Terminals that are open today, and stay unless --max-moves lets them close
    #[arg(long, value_name = "FILE")]
    existing: Option<PathBuf>,
    /// Distances, times or tariffs from sites to customers, long or wide
    #[arg(long, value_name = "FILE")]
    matrix: Option<PathBuf>,
    /// The column of values in a long matrix
    #[arg(long, value_name = "COLUMN")]
    matrix_column: Option<String>,
    /// The roads to travel on: OpenStreetMap as PBF or XML, or lines in any vector format
    #[arg(long, value_name = "FILE")]
    roads: Option<PathBuf>,
    /// What is minimised and limited on roads; time is in minutes [default: distance]
    #[arg(long, value_parser = measures())]
    measure: Option<Measure>,
    /// Refuse a place that is farther than this from any road
    #[arg(long, value_name = "DISTANCE", allow_negative_numbers = true)]
    max_snap: Option<f64>,
    /// Who drives on the roads; a truck is 26 t and 4 m high [default: car]
    #[arg(long, value_parser = vehicles())]
    vehicle: Option<VehicleKind>,
    /// km or miles; where x and y are in no known system, the name of their own unit
    #[arg(long)]
    unit: Option<String>,
    /// What the coordinates are, where the files leave it open
    #[arg(long, value_name = "KIND", help_heading = READING, value_parser = coordinate_kinds())]
    coordinates: Option<CoordinateKind>,
    #[command(flatten)]
    reading: ReadingFlags,
}

const READING: &str = "Reading the demand file";

#[derive(Args, Clone)]
struct ReadingFlags {
    /// The column (or raster band) of demand, by name or number; `none` counts each row as 1
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    weight: Option<String>,
    /// The column of longitudes
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    lon: Option<String>,
    /// The column of latitudes
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    lat: Option<String>,
    /// The column of planar x
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    x: Option<String>,
    /// The column of planar y
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    y: Option<String>,
    /// The column that holds WKT
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    wkt: Option<String>,
    /// The column of postal codes
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    postal: Option<String>,
    /// The column of towns
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    town: Option<String>,
    /// The column of full addresses
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    address: Option<String>,
    /// The country of postal codes and towns, by name or code, where no column gives it
    #[arg(long, value_name = "COUNTRY", help_heading = READING)]
    country: Option<String>,
    /// The column of place names
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    names: Option<String>,
    /// The sheet of a workbook, or the layer of a file that has several, by name or number
    #[arg(long, visible_alias = "layer", help_heading = READING)]
    sheet: Option<String>,
    /// The text encoding, such as windows-1250 or shift_jis
    #[arg(long, help_heading = READING)]
    encoding: Option<String>,
    /// The character between cells, or `tab` or `space`
    #[arg(long, value_name = "CHARACTER", help_heading = READING)]
    separator: Option<String>,
    /// The decimal mark
    #[arg(long, value_name = "MARK", help_heading = READING, value_parser = decimal_marks())]
    decimal: Option<Decimal>,
    /// What the cells of a raster hold
    #[arg(long, value_name = "KIND", help_heading = READING, value_parser = raster_kinds())]
    raster: Option<RasterKind>,
    /// The value of a raster's cells that have no data, or `none`
    #[arg(long, value_name = "VALUE", help_heading = READING, allow_hyphen_values = true)]
    no_data: Option<String>,
    /// Keep only the rows that match, as in 'type=Demand' or 'sales>0'; may be repeated
    #[arg(long = "where", value_name = "CONDITION", help_heading = READING)]
    conditions: Vec<String>,
    /// Add the columns of a second table, by the column that the two share
    #[arg(long, value_name = "FILE_OR_SHEET", help_heading = READING)]
    join: Option<String>,
    /// The column to join by, or 'COLUMN=COLUMN' where its titles differ
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    join_on: Option<String>,
    /// The coordinate system of a file that states none, such as EPSG:25830
    #[arg(long, value_name = "SYSTEM", help_heading = READING)]
    crs: Option<String>,
}

impl Shared {
    /// INPUT, or else the matrix, which may stand in for it.
    pub fn input(&self, input: Option<PathBuf>) -> Option<PathBuf> {
        input.or_else(|| self.problem.matrix.clone())
    }

    /// Each command has its own `--terminals`, since `sweep` takes a range.
    pub fn options(self, terminals: Option<u32>) -> Options {
        let Self { seed, method, effort, bound, problem } = self;
        Options {
            seed,
            method,
            effort,
            bound,
            alternatives: None,
            overrides: problem.overrides(terminals),
        }
    }
}

impl ProblemFlags {
    pub fn overrides(self, terminals: Option<u32>) -> Overrides {
        Overrides {
            terminals,
            region: self.region,
            max_distance: self.max_distance,
            capacity: self.capacity,
            min_throughput: self.min_throughput,
            objective: self.objective,
            sourcing: self.sourcing,
            max_moves: self.max_moves,
            open: self.open,
            close: self.close,
            vehicle_capacity: self.vehicle_capacity,
            scenario: self.scenario,
            set: self.set,
            candidates: self.candidates,
            existing: self.existing,
            matrix: self.matrix,
            matrix_column: self.matrix_column,
            unit: self.unit,
            coordinates: self.coordinates,
            roads: self.roads,
            measure: self.measure,
            max_snap: self.max_snap,
            vehicle: self.vehicle,
            reading: self.reading.into(),
            ..Overrides::default()
        }
    }
}

impl From<ReadingFlags> for Reading {
    fn from(flags: ReadingFlags) -> Self {
        Self {
            weight: flags.weight,
            lon: flags.lon,
            lat: flags.lat,
            x: flags.x,
            y: flags.y,
            wkt: flags.wkt,
            postal: flags.postal,
            town: flags.town,
            address: flags.address,
            country: flags.country,
            names: flags.names,
            sheet: flags.sheet,
            encoding: flags.encoding,
            separator: flags.separator,
            decimal: flags.decimal,
            raster: flags.raster,
            no_data: flags.no_data,
            conditions: flags.conditions,
            join: flags.join,
            join_on: flags.join_on,
            crs: flags.crs,
        }
    }
}

/// A parser for a flag that takes one of a few words.
fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    choices: [(PossibleValue, T); N],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.clone().map(|(word, _)| word)).try_map(move |given| {
        let chosen = choices.iter().find(|(word, _)| word.matches(&given, false));
        chosen.map(|&(_, value)| value).ok_or("it is none of the choices")
    })
}

fn methods() -> impl TypedValueParser<Value = Method> {
    let word = |name, help| PossibleValue::new(name).help(help);
    one_of([
        (word("refined", "The disk model, then refinement under the true cost"), Method::Refined),
        (word("paper", "The disk model alone, as published"), Method::Paper),
    ])
}

fn objectives() -> impl TypedValueParser<Value = Objective> {
    let word = |name, help| PossibleValue::new(name).help(help);
    one_of([
        (word("cost", "The least cost"), Objective::Cost),
        (word("coverage", "The most demand within --max-distance"), Objective::Coverage),
        (word("farthest", "The least greatest distance"), Objective::Farthest),
        (word("terminals", "The fewest terminals that meet the limits"), Objective::Terminals),
    ])
}

fn sourcings() -> impl TypedValueParser<Value = Sourcing> {
    let word = |name, help| PossibleValue::new(name).help(help);
    one_of([
        (word("single", "One"), Sourcing::Single),
        (word("product", "One for each product"), Sourcing::Product),
        (word("split", "Any number"), Sourcing::Split),
    ])
}

fn measures() -> impl TypedValueParser<Value = Measure> {
    one_of([("distance".into(), Measure::Distance), ("time".into(), Measure::Time)])
}

fn vehicles() -> impl TypedValueParser<Value = VehicleKind> {
    one_of([("car".into(), VehicleKind::Car), ("truck".into(), VehicleKind::Truck)])
}

fn coordinate_kinds() -> impl TypedValueParser<Value = CoordinateKind> {
    one_of([
        ("planar".into(), CoordinateKind::Planar),
        ("geographic".into(), CoordinateKind::Geographic),
    ])
}

fn decimal_marks() -> impl TypedValueParser<Value = Decimal> {
    one_of([
        (PossibleValue::new("point").alias("."), Decimal::Point),
        (PossibleValue::new("comma").alias(","), Decimal::Comma),
    ])
}

fn raster_kinds() -> impl TypedValueParser<Value = RasterKind> {
    one_of([("counts".into(), RasterKind::Counts), ("densities".into(), RasterKind::Densities)])
}
