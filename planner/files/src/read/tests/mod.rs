//! Files as people save them, loaded whole and held against known answers.

mod addresses;
mod formats;
mod geometry;
mod limits;
mod matrices;
mod mutation;
mod problem_files;
mod rasters;
mod rows;
mod systems;
mod tables;
mod unused;

use std::path::{Path, PathBuf};

use catchment_study::problem::Points;

use super::notes::Notes;
use super::problem::load::load_source;
use super::source::Source;
use super::{InputError, Loaded, Overrides, load};

/// The places and the demand in `fixtures/files/shops.csv`.
const SHOPS: [(&str, f64, f64, f64); 6] = [
    ("Orléans", 47.9, 1.91, 1160.0),
    ("Nancy", 48.69, 6.18, 1045.5),
    ("Périgueux", 45.18, 0.72, 300.0),
    ("Rennes", 48.11, -1.68, 2250.0),
    ("Béziers", 43.34, 3.22, 790.0),
    ("Dijon", 47.32, 5.04, 12400.0),
];

type Outcome = Result<Loaded, InputError>;

/// The options that `--flag value` pairs stand for.
fn flags(line: &str) -> Overrides {
    let words: Vec<&str> = line.split_whitespace().collect();
    let option = |pair: &[&str]| {
        let value = pair[1].parse().map_or(pair[1].into(), serde_json::Value::Number);
        (pair[0].trim_start_matches('-').replace('-', "_"), value)
    };
    serde_json::from_value(words.chunks(2).map(option).collect()).unwrap()
}

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/files").join(name)
}

fn open(name: &str, line: &str) -> Outcome {
    load(&fixture(name), &flags(line))
}

fn read(bytes: impl AsRef<[u8]>, line: &str) -> Outcome {
    load_source(Source::in_memory("given", bytes.as_ref().to_vec()), &flags(line), Notes::default())
}

/// Writes `files` into a new folder, and loads the first.
fn read_together(files: &[(&str, &str)], line: &str) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    load(&folder.path().join(files[0].0), &flags(line))
}

/// Loads a problem of `customers` and a `matrix`. Further `keys` may name `sites` as `s.csv`.
fn with_matrix(customers: &str, matrix: &str, sites: &str, keys: &str, line: &str) -> Outcome {
    let keys = format!("demand.file = 'c.csv'\ntravel.matrix = 'm.csv'\n{keys}");
    let files = [("p.toml", &*keys), ("c.csv", customers), ("m.csv", matrix), ("s.csv", sites)];
    read_together(&files, &format!("--terminals 1 {line}"))
}

/// A table of the shops, from a row in which `{name}`, `{lat}`, `{lon}` and `{demand}` stand.
fn shops(header: &str, row: &str) -> String {
    let line = |(name, lat, lon, demand): (&str, f64, f64, f64)| {
        let row = row.replace("{name}", name).replace("{demand}", &demand.to_string());
        row.replace("{lat}", &lat.to_string()).replace("{lon}", &lon.to_string()) + "\n"
    };
    format!("{header}{}", SHOPS.map(line).concat())
}

fn clean() -> String {
    shops("name,lat,lon,demand\n", "{name},{lat},{lon},{demand}")
}

fn points(loaded: &Loaded) -> &Points {
    loaded.problem.points().unwrap()
}

fn total(loaded: &Loaded) -> f64 {
    points(loaded).weights.iter().sum()
}

#[track_caller]
fn assert_near(got: f64, wanted: f64, share: f64) {
    assert!((got - wanted).abs() <= share * wanted.abs(), "{got} should be {wanted}");
}

#[track_caller]
fn assert_shops(outcome: Outcome, label: &str) -> Loaded {
    let loaded = outcome.unwrap_or_else(|error| panic!("{label}: {error}"));
    assert!(loaded.problem.coordinates.is_geographic(), "{label}");
    assert_eq!(points(&loaded).weights, SHOPS.map(|shop| shop.3), "{label}");
    assert_eq!(loaded.rows.as_ref().unwrap().len(), SHOPS.len(), "{label}");
    for (at, (_, lat, lon, _)) in points(&loaded).positions.iter().zip(SHOPS) {
        assert!((at[0] - lon).abs() + (at[1] - lat).abs() < 1e-9, "{label}: {at:?}");
    }
    loaded
}

/// The message must hold each of the `words`, which are parted by `|`.
#[track_caller]
fn assert_refused(outcome: Outcome, words: &str) {
    let Err(error) = outcome else { panic!("read, but should be refused with {words}") };
    let message = error.to_string();
    assert!(words.split('|').all(|word| message.contains(word)), "{message} lacks {words}");
}

#[track_caller]
fn assert_warns(loaded: &Loaded, words: &str) {
    let has_all = |warning: &String| words.split('|').all(|word| warning.contains(word));
    assert!(loaded.warnings.iter().any(has_all), "{:?} lacks {words}", loaded.warnings);
}
