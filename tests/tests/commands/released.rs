//! What each release promised: its flags, JSON fields, output columns, problem files and saved runs.
//!
//! `fixtures/golden/frozen` has a folder for each release, which that release's own program wrote.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::folder::{Folder, Outcome, fixtures, list, near, number};

fn entries(folder: &Path, extension: Option<&str>) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> =
        paths.filter(|path| path.extension() == extension.map(AsRef::as_ref)).collect();
    paths.sort();
    assert!(!paths.is_empty(), "{} is empty", folder.display());
    paths
}

fn releases() -> Vec<PathBuf> {
    entries(&fixtures().join("golden/frozen"), None)
}

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap()
}

/// Runs the program among the problem files of `release`.
fn run_in(release: &Path, line: &str) -> Outcome {
    Folder::new().command(line).current_dir(release.join("problems")).output().unwrap().into()
}

/// Each leaf of `value` that is not null, as its path and its type.
fn leaves(value: &Value, path: &str, found: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Null => return,
        Value::Array(items) => {
            return items.iter().for_each(|item| leaves(item, &format!("{path}[]"), found));
        }
        Value::Object(fields) => {
            return fields.iter().for_each(|(key, it)| leaves(it, &format!("{path}.{key}"), found));
        }
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
    };
    found.insert(format!("{path} {kind}"));
}

#[test]
fn every_released_flag_is_still_there() {
    for release in releases() {
        for line in read(release.join("flags.txt")).lines() {
            let (command, flags) = line.split_once(' ').unwrap();
            let help = run_in(&release, &format!("{command} --help")).exits(0).stdout;
            let listed = |flag| {
                help.lines().any(|line| line.split_whitespace().take(2).any(|word| word == flag))
            };
            flags.split(' ').for_each(|flag| assert!(listed(flag), "{command} has no {flag}"));
        }
    }
}

#[test]
fn every_released_json_field_keeps_its_path_and_type() {
    for release in releases() {
        for section in read(release.join("json-paths.txt")).split("$ ").skip(1) {
            let (command, paths) = section.split_once('\n').unwrap();
            let lost_by = |command: &str| -> Vec<&str> {
                let mut found = BTreeSet::new();
                leaves(&run_in(&release, &format!("{command} --json")).json(), "", &mut found);
                paths.lines().filter(|&path| !found.contains(path)).collect()
            };
            let mut lost = lost_by(command);
            if let Some(run) = command.strip_prefix("replay ../") {
                // A run of revision 1 does not hold its disks' figures. One of this revision does.
                lost.retain(|path| {
                    !path.starts_with(".disks.") && !path.starts_with(".disk_cost.")
                });
                lost.extend(lost_by(&format!("replay ../../../{run}")));
            }
            assert!(lost.is_empty(), "`{command}` has lost {lost:?}");
        }
    }
}

#[test]
fn every_released_column_keeps_its_name_and_place() {
    for release in releases() {
        let folder = Folder::new();
        let mut sweep = folder.command("sweep --terminals 5..6 --out .");
        Outcome::from(sweep.arg(release.join("problems/share.toml")).output().unwrap()).exits(0);
        for line in read(release.join("columns.txt")).lines() {
            let (file, columns) = line.split_once(' ').unwrap();
            let columns: Vec<String> = columns.split(',').map(str::to_owned).collect();
            if file.ends_with(".csv") {
                assert!(folder.rows(file)[0].starts_with(&columns), "{file}");
            } else {
                let collection: Value = serde_json::from_str(&folder.read(file)).unwrap();
                let properties = &collection["features"][0]["properties"];
                assert!(columns.iter().all(|name| !properties[name].is_null()), "{file}");
            }
        }
    }
}

#[test]
fn every_released_problem_file_means_what_it_meant() {
    for release in releases() {
        for path in entries(&release.join("problems"), Some("toml")) {
            let folder = Folder::new();
            folder.command("solve --effort 0.01 --out .").arg(&path).output().unwrap();
            let frozen = release.join(path.with_extension("json").file_name().unwrap());
            let [new, old] = [folder.read("run.json"), read(frozen)]
                .map(|text| serde_json::from_str::<Value>(&text).unwrap());
            assert!(new["problem"] == old["problem"], "{}", path.display());
        }
    }
}

/// Compares what follows from the sites alone, which no engine revision may change.
fn same_figures(found: &Value, released: &Value, name: &str) {
    let terminals = list(&found["terminals"]);
    assert_eq!(terminals.len(), list(&released["terminals"]).len(), "{name}");
    assert_eq!(list(&found["unmet"]).len(), list(&released["unmet"]).len(), "{name}");
    // A density is priced on a grid, whose error the release stated.
    let total = number(&released["cost"]["total"]);
    let error = 1e-6 + 2.0 * number(&released["cost_error"]) / total;
    near(number(&found["cost"]["total"]), total, error);
    for (found, released) in terminals.iter().zip(list(&released["terminals"])) {
        for key in ["x", "y", "lon", "lat"].into_iter().filter(|&key| !released[key].is_null()) {
            assert!((number(&found[key]) - number(&released[key])).abs() < 1e-5, "{name}");
        }
        near(number(&found["demand"]), number(&released["demand"]), 1e3 * error);
        assert_eq!(found["existing"], released["existing"], "{name}");
    }
}

#[test]
fn every_released_run_opens_whole_under_any_engine_revision() {
    for release in releases() {
        for path in entries(&release, Some("json")) {
            let name = path.file_name().unwrap().to_str().unwrap();
            let released = serde_json::from_str(&read(release.join("answers").join(name))).unwrap();
            let (folder, text) = (Folder::new(), read(&path));
            let mut relabelled: Value = serde_json::from_str(&text).unwrap();
            relabelled["engine_revision"] = 0.into();
            for text in [text, relabelled.to_string()] {
                folder.write("old.json", text);
                same_figures(&folder.run("solve old.json --json").json(), &released, name);
            }
        }
    }
}
