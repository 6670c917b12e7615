//! Saved runs: the golden ones, changed ones, and those of other releases.

use std::path::Path;

use catchment_core::ENGINE_REVISION;
use serde_json::{Value, json};

use crate::folder::{Folder, fixtures, list, near, number};

fn saved(folder: &Folder, name: &str) -> Value {
    serde_json::from_str(&folder.read(name)).unwrap()
}

/// A folder with the shops' run in `out/run.json`.
fn solved() -> (Folder, Value) {
    let folder = Folder::new();
    let answer = folder.json("solve shops.csv --terminals 2 --out out");
    (folder, answer)
}

/// Writes `changed.json`, with another value at `pointer`.
fn change(folder: &Folder, from: &str, pointer: &str, value: Value) {
    let mut run = saved(folder, from);
    *run.pointer_mut(pointer).unwrap() = value;
    folder.write("changed.json", run.to_string());
}

#[test]
fn golden_runs_replay_with_any_threads() {
    let folder = Folder::new();
    let files =
        std::fs::read_dir(fixtures().join("golden")).unwrap().map(|file| file.unwrap().path());
    let golden: Vec<_> = files.filter(|path| path.extension() == Some("json".as_ref())).collect();
    assert!(golden.len() >= 19);
    for path in golden {
        folder.fetch(&path, "run.json");
        let (name, revision) = (path.display(), &saved(&folder, "run.json")["engine_revision"]);
        assert_eq!(*revision, ENGINE_REVISION, "write {name} again, as docs/determinism.md says");
        for threads in [1, 2, 5] {
            let outcome = folder.run(&format!("replay run.json --threads {threads}"));
            assert_eq!(
                outcome.status, 0,
                "{name} has changed, so raise ENGINE_REVISION: {}",
                outcome.stderr
            );
        }
    }
}

#[test]
fn a_saved_run_needs_no_other_file_and_is_input_to_every_command() {
    let (folder, answer) = solved();
    std::fs::remove_file(folder.path("shops.csv")).unwrap();
    folder
        .run("replay out/run.json")
        .exits(0)
        .prints(&["matches", answer["digest"].as_str().unwrap()]);
    assert_eq!(folder.json("replay out/run.json"), answer);
    assert_eq!(folder.json("solve out/run.json --seed 1 --terminals 2 --out again"), answer);
    assert_eq!(folder.rows("again/assignments.csv"), folder.rows("out/assignments.csv"));
    assert_eq!(list(&folder.json("solve out/run.json --terminals 3")["terminals"]).len(), 3);
    assert_eq!(folder.json("sweep out/run.json --terminals 1..2")[1]["cost"], answer["cost"]);
    let score = folder.json("score out/run.json --sites out/terminals.csv");
    near(number(&score["cost"]["total"]), number(&answer["cost"]["total"]), 1e-9);
}

#[test]
fn a_difference_is_found_where_it_begins() {
    let (folder, answer) = solved();
    let step = format!("at step {}:", saved(&folder, "out/run.json")["checkpoints"][2]["step"]);
    for (pointer, value, phrase) in [
        ("/checkpoints/2/digest", json!("0"), &*step),
        ("/problem/demand/points/weights/0", json!(1.5), "at step 0:"),
        ("/digest", json!("0"), "last digest"),
        ("/steps", json!(u64::MAX), "the run ends after"),
        ("/design/terminals/0/radius", json!(1), "stored design"),
        ("/figures/disks/k", json!(1), "its figures"),
        ("/actions", json!([{"step": 0, "action": "remove", "terminal": 9}]), "action 1"),
    ] {
        change(&folder, "out/run.json", pointer, value);
        folder.run("replay changed.json").exits(1).says(&["differs", phrase]);
    }
    change(&folder, "changed.json", "/figures", Value::Null);
    let outcome = folder.run("solve changed.json --json").exits(0).says(&["stored design is used"]);
    assert_eq!(outcome.json()["cost"], answer["cost"]);
}

#[test]
fn a_run_of_another_engine_revision_opens_whole() {
    let folder = Folder::new();
    folder.fetch(Path::new("golden/frozen/revision-1/limits.json"), "released.json");
    change(&folder, "released.json", "/engine_revision", json!(0));
    folder.write("old.json", folder.read("changed.json"));
    let old = saved(&folder, "old.json");
    let outcome =
        folder.run("solve old.json --json --out out").exits(0).says(&["cannot be re-derived"]);
    let (answer, stored) = (outcome.json(), list(&old["design"]["terminals"]));
    near(number(&answer["cost"]["total"]), number(&old["cost"]["total"]), 1e-6);
    assert!(answer["disks"].is_null() && answer["disk_cost"].is_null());
    assert_eq!(list(&answer["terminals"]).len(), stored.len());
    for (terminal, stored) in list(&answer["terminals"]).iter().zip(stored) {
        near(number(&terminal["lon"]), number(&stored["position"][0]), 1e-8);
        near(number(&terminal["lat"]), number(&stored["position"][1]), 1e-8);
    }
    let new = saved(&folder, "out/run.json");
    assert!(
        new["design"]["assigned"] == old["design"]["assigned"]
            && old["design"]["assigned"].is_array()
    );
    folder.run("replay out/run.json").exits(0);
    folder
        .run("replay old.json --details")
        .exits(1)
        .says(&["revision 0", "cannot be re-derived"])
        .prints(&["Stored design"]);
    change(&folder, "old.json", "/design/terminals", json!([]));
    folder.run("solve changed.json").exits(2).says(&["damaged"]);
}

#[test]
fn a_file_that_cannot_be_replayed_says_why() {
    let (folder, _) = solved();
    let whole = folder.read("out/run.json");
    for length in (60..whole.len() - 2).step_by(97) {
        folder.write("short.json", &whole[..length]);
        for command in ["replay", "solve"] {
            folder
                .run(&format!("{command} short.json"))
                .exits(2)
                .says(&["short.json", "cut short"]);
        }
    }
    folder.write("new.json", r#"{"format": 4, "engine_revision": 9, "more": true}"#);
    folder.run("solve new.json").exits(2).says(&["format 4", "newer"]);
    change(&folder, "out/run.json", "/problem/demand/points/weights", json!([1]));
    folder.run("replay changed.json").exits(2).says(&["damaged"]);
    folder.run("replay shops.csv").exits(2).says(&["not a saved run"]);
    folder.run("replay missing.json").exits(2).says(&["cannot be read"]);
}

#[test]
fn a_run_of_another_engine_revision_keeps_its_own_figures() {
    let (folder, answer) = solved();
    change(&folder, "out/run.json", "/engine_revision", json!(0));
    change(&folder, "changed.json", "/figures/disks/iterations", json!(12_345));
    for command in
        ["solve changed.json --out again", "solve again/run.json", "replay again/run.json"]
    {
        let found = folder.json(command);
        assert_eq!(found["disks"]["iterations"], 12_345, "{command}");
        assert_eq!(found["disk_cost"], answer["disk_cost"], "{command}");
    }
}

#[test]
fn a_key_that_is_not_known_is_refused_by_name() {
    let (folder, _) = solved();
    assert_eq!(saved(&folder, "out/run.json")["format"], 1);
    for table in
        ["/problem", "/problem/cost", "/problem/coordinates", "/problem/demand/points", "/solver"]
    {
        let mut run = saved(&folder, "out/run.json");
        run.pointer_mut(table).unwrap()["carbon_price"] = json!(80);
        folder.write("later.json", run.to_string());
        folder.run("solve later.json").exits(2).says(&["carbon_price"]);
    }
}

#[test]
fn sites_that_are_added_to_a_saved_run_keep_their_warnings() {
    let folder = Folder::new();
    folder.write("shops.csv", "x,y,demand\n0,0,1\n900,400,2\n");
    folder.write("sites.csv", "name,x,y,docks\nW,0,0,3\nE,900,400,4\n");
    let warnings = |command: &str| folder.json(command)["warnings"].clone();
    warnings("solve shops.csv --terminals 1 --out out");
    let fresh = warnings("solve shops.csv --terminals 1 --candidates sites.csv");
    assert!(fresh.to_string().contains("docks"), "{fresh}");
    assert_eq!(warnings("solve out/run.json --candidates sites.csv"), fresh);
}
