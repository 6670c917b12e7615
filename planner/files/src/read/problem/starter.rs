//! The commented problem file that `init` writes.

use std::fmt::Write;
use std::path::Path;

use catchment_geo::polygon::Bounds;
use catchment_study::problem::{Objective, Problem};
use serde::Serialize;

use super::load::{load, load_source};
use super::origin::is_problem_file;
use super::resolve::Loaded;
use crate::read::error::{InputError, printable};
use crate::read::notes::Notes;
use crate::read::options::{Overrides, Reading};
use crate::read::source::Source;

const DEFAULT_TERMINALS: u32 = 5;

/// A problem file that solves as it is: for the demand in `file`, or else for a uniform square.
///
/// Paths are written as given, so the text belongs in the current folder.
pub fn starter(file: Option<&Path>, flags: &Overrides) -> Result<String, InputError> {
    let unwritten = [
        ("--sourcing", flags.sourcing.is_some()),
        ("--max-moves", flags.max_moves.is_some()),
        ("--open or --close", !(flags.open.is_empty() && flags.close.is_empty())),
        ("--vehicle-capacity", flags.vehicle_capacity.is_some()),
        ("--vehicle", flags.vehicle.is_some()),
        ("--set or --scenario", !flags.set.is_empty() || flags.scenario.is_some()),
    ];
    if let Some((flag, _)) = unwritten.into_iter().find(|it| it.1) {
        return Err(InputError::new(format!(
            "init does not write {flag}; add its key to the file afterwards"
        )));
    }
    let loaded = match (file, &flags.matrix) {
        (Some(file), _) => Some(read(file, flags)?),
        (None, matrix) => matrix.as_deref().map(|matrix| load(matrix, flags)).transpose()?,
    };
    let mut text = String::from("# A problem for catchment. Paths are relative to this file.\n");
    for line in loaded.iter().flat_map(|loaded| &loaded.understood) {
        let _ = writeln!(text, "# {}", printable(line));
    }
    let geographic = loaded.as_ref().is_some_and(|Loaded { problem, .. }| {
        problem.coordinates.is_geographic() && problem.georeference.is_none()
    });
    let [x, y] = loaded.as_ref().map_or([0.0; 2], middle);
    let depot = if geographic {
        format!("# lon = {x:.3}\n# lat = {y:.3}")
    } else {
        format!("# x = {x:.3}\n# y = {y:.3}")
    };
    let terminals = terminals_key(flags, loaded.as_ref().map(|loaded| &loaded.problem));
    let chosen = loaded.map(|loaded| loaded.chosen).unwrap_or_default();
    let _ = write!(
        text,
        include_str!("starter.toml"),
        system = system_keys(flags, geographic),
        region = region_keys(file.is_some() || flags.matrix.is_some(), flags),
        demand = demand_keys(file, flags.reading.clone().or(chosen), flags.matrix.is_some()),
        travel = travel_keys(flags),
        objective = choice(flags.objective)
            .map_or("# objective = \"cost\"".into(), |it| format!("objective = \"{it}\"")),
        min_throughput = optional("min_throughput", flags.min_throughput, "1e5"),
        existing = file_key("existing", flags.existing.as_deref(), "sites.csv"),
        candidates = file_key("candidates", flags.candidates.as_deref(), "plots.csv"),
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
        return Err(InputError::new(
            "a problem file cannot refer to standard input; save the demand and name that file",
        ));
    }
    let source = Source::open(file, &mut notes)?;
    if is_problem_file(&source) {
        let message =
            "is a problem file already; name a file of demand, such as a CSV of customers";
        return Err(InputError::new(message).in_file(&source.name));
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
    problem.bounds().map_or([0.0; 2], |Bounds { min, max }| {
        problem.in_files([0, 1].map(|axis| (min[axis] + max[axis]) / 2.0))
    })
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
            "# unit = \"km\"                   # converts a known system, or else names the unit of x and y\n".into()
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

/// The number asked for; none where the sites' costs or limits decide it; or else a few.
fn terminals_key(flags: &Overrides, problem: Option<&Problem>) -> String {
    let few = |problem: &Problem| {
        let (design, places) = (&problem.design, problem.points().map(|it| &it.positions[..]));
        let most = match design.candidates.len() {
            0 => places.map_or(DEFAULT_TERMINALS, distinct),
            _ => design.sites().count() as u32,
        };
        DEFAULT_TERMINALS.min(most).max(design.existing.len() as u32)
    };
    let count = flags.terminals.or(problem.map(few)).unwrap_or(DEFAULT_TERMINALS);
    let decided = problem
        .is_some_and(|it| it.has_fixed_costs() || it.design.objective == Objective::Terminals);
    let decided = decided
        && flags.objective.is_none_or(|it| [Objective::Cost, Objective::Terminals].contains(&it));
    format!("{}terminals = {count}", if decided && flags.terminals.is_none() { "# " } else { "" })
}

fn file_key(name: &str, file: Option<&Path>, example: &str) -> String {
    let given = file.map(|file| key(name, &file.to_string_lossy()).trim_end().to_owned());
    given.unwrap_or_else(|| format!("# {name} = \"{example}\""))
}

fn travel_keys(flags: &Overrides) -> String {
    match (&flags.matrix, &flags.matrix_column) {
        (Some(file), Some(column)) => {
            let [file, column] = [&*file.to_string_lossy(), column].map(toml::Value::from);
            format!("matrix = {{ file = {file}, column = {column} }}")
        }
        (file, _) => file_key("matrix", file.as_deref(), "distances.csv"),
    }
}

fn demand_keys(file: Option<&Path>, reading: Reading, has_matrix: bool) -> String {
    if has_matrix && file.is_none() {
        return "# file = \"customers.csv\"        # without one, each customer of the matrix counts once\n".into();
    }
    let Some(file) = file else {
        return "density = 1                     # per unit of area: a number, or a formula in x, y and R\n\
                # file = \"customers.csv\"        # in place of `density`: points, polygons or a raster\n"
            .into();
    };
    let settings: String =
        reading.given().map(|(name, value)| format!("{name} = {value}\n")).collect();
    key("file", &file.to_string_lossy()) + &settings
}

/// How a choice is written as a flag or a key.
fn choice(value: Option<impl Serialize>) -> Option<String> {
    serde_json::to_value(value?).ok()?.as_str().map(str::to_owned)
}
