//! The commented problem file that `init` writes.

use std::fmt::Write;
use std::path::Path;

use catchment_geo::polygon::Bounds;

use super::load::load_source;
use super::origin::is_problem_file;
use super::resolve::Loaded;
use crate::read::error::{Fault, InputError, printable};
use crate::read::notes::Notes;
use crate::read::options::{Overrides, Reading, choice};
use crate::read::source::Source;

const DEFAULT_TERMINALS: u32 = 5;

/// A problem file that solves as it is: for the demand in `file`, or else for a uniform square.
///
/// Paths are written as given, so the text belongs in the current folder.
pub fn starter(file: Option<&Path>, flags: &Overrides) -> Result<String, InputError> {
    let loaded = file.map(|file| read(file, flags)).transpose()?;
    let mut text = String::from("# A problem for catchment. Paths are relative to this file.\n");
    for line in loaded.iter().flat_map(|loaded| &loaded.understood) {
        let _ = writeln!(text, "# {}", printable(line));
    }
    let geographic =
        loaded.as_ref().is_some_and(|loaded| loaded.problem.coordinates.is_geographic());
    let [x, y] = loaded.as_ref().map_or([0.0; 2], middle);
    let depot = if geographic {
        format!("# lon = {x:.3}\n# lat = {y:.3}")
    } else {
        format!("# x = {x:.3}\n# y = {y:.3}")
    };
    let places =
        loaded.as_ref().and_then(|loaded| loaded.problem.points()).map(|points| &points.positions);
    let terminals = flags
        .terminals
        .unwrap_or_else(|| places.map_or(DEFAULT_TERMINALS, |places| distinct(places)));
    let chosen = loaded.map(|loaded| loaded.chosen).unwrap_or_default();
    let _ = write!(
        text,
        include_str!("starter.toml"),
        system = system_keys(flags, geographic),
        region = region_keys(file.is_some(), flags),
        demand = demand_keys(file, flags.reading.clone().or(chosen)),
        depot = depot,
        terminals = terminals,
        max_distance = optional("max_distance", flags.max_distance, "150"),
        capacity = optional("capacity", flags.capacity, "1e6"),
    );
    Ok(text)
}

fn read(file: &Path, flags: &Overrides) -> Result<Loaded, InputError> {
    let mut notes = Notes::default();
    if file == Path::new("-") {
        return Err(Fault::Invalid.because(
            "a problem file cannot refer to standard input; save the demand and name that file",
        ));
    }
    let source = Source::open(file, &mut notes)?;
    if is_problem_file(&source) {
        let message =
            "is a problem file already; name a file of demand, such as a CSV of customers";
        return Err(Fault::Invalid.because(message).in_file(&source.name));
    }
    load_source(source, flags, notes)
}

/// The number of distinct places, counted up to the default number of terminals.
fn distinct(places: &[[f64; 2]]) -> u32 {
    let mut seen = Vec::new();
    for at in places {
        if seen.len() < DEFAULT_TERMINALS as usize && !seen.contains(at) {
            seen.push(*at);
        }
    }
    seen.len() as u32
}

fn middle(Loaded { problem, .. }: &Loaded) -> [f64; 2] {
    problem
        .bounds()
        .map_or([0.0; 2], |Bounds { min, max }| [0, 1].map(|axis| (min[axis] + max[axis]) / 2.0))
}

fn key(name: &str, value: &str) -> String {
    format!("{name} = {}\n", toml::Value::from(value))
}

fn optional(name: &str, value: Option<f64>, example: &str) -> String {
    let line = value
        .map_or_else(|| format!("# {name} = {example}"), |value| format!("{name} = {value:?}"));
    format!("{line:31}")
}

fn system_keys(flags: &Overrides, geographic: bool) -> String {
    let kind = choice(flags.coordinates).map(|kind| key("coordinates", &kind)).unwrap_or_default();
    kind + &match &flags.unit {
        Some(unit) => key("unit", unit),
        None if geographic => "unit = \"km\"                     # or \"miles\"\n".into(),
        None => {
            "# unit = \"km\"                   # the name of the unit that x and y are in\n".into()
        }
    }
}

fn region_keys(has_demand_file: bool, flags: &Overrides) -> String {
    match &flags.region {
        Some(file) => key("file", &file.to_string_lossy()),
        None if has_demand_file => "# file = \"outline.geojson\"      # without one, the outline of the demand\n".into(),
        None => "polygon = [[0, 0], [10, 0], [10, 10], [0, 10]]\n# file = \"outline.geojson\"      # in place of `polygon`\n".into(),
    }
}

fn demand_keys(file: Option<&Path>, reading: Reading) -> String {
    let Some(file) = file else {
        return "density = 1                     # per unit of area: a number, or a formula in x, y and R\n\
                # file = \"customers.csv\"        # in place of `density`: points, polygons or a raster\n"
            .into();
    };
    let settings: String =
        reading.given().map(|(name, value)| format!("{name} = {value}\n")).collect();
    key("file", &file.to_string_lossy()) + &settings
}
