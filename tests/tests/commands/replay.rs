//! Saved runs: the golden ones, changed ones, and those of other releases.

use std::path::Path;

use catchment_core::ENGINE_REVISION;
use serde_json::{Value, json};

use crate::desk::{Desk, fixtures, list, near, number};

fn saved(desk: &Desk, name: &str) -> Value {
    serde_json::from_str(&desk.read(name)).unwrap()
}

/// A desk with the shops' run in `out/run.json`.
fn solved() -> (Desk, Value) {
    let desk = Desk::new();
    let answer = desk.json("solve shops.csv --terminals 2 --out out");
    (desk, answer)
}

/// Writes `changed.json`, with another value at `pointer`.
fn change(desk: &Desk, from: &str, pointer: &str, value: Value) {
    let mut run = saved(desk, from);
    *run.pointer_mut(pointer).unwrap() = value;
    desk.write("changed.json", run.to_string());
}

#[test]
fn golden_runs_replay_with_any_threads() {
    let desk = Desk::new();
    let files =
        std::fs::read_dir(fixtures().join("golden")).unwrap().map(|file| file.unwrap().path());
    let golden: Vec<_> = files.filter(|path| path.extension() == Some("json".as_ref())).collect();
    assert!(golden.len() >= 19);
    for path in golden {
        desk.fetch(&path, "run.json");
        let (name, revision) = (path.display(), &saved(&desk, "run.json")["engine_revision"]);
        assert_eq!(*revision, ENGINE_REVISION, "write {name} again, as docs/determinism.md says");
        for threads in [1, 2, 5] {
            let outcome = desk.run(&format!("replay run.json --threads {threads}"));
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
    let (desk, answer) = solved();
    std::fs::remove_file(desk.path("shops.csv")).unwrap();
    desk.run("replay out/run.json")
        .exits(0)
        .prints(&["matches", answer["digest"].as_str().unwrap()]);
    assert_eq!(desk.json("replay out/run.json"), answer);
    assert_eq!(desk.json("solve out/run.json --seed 1 --terminals 2 --out again"), answer);
    assert_eq!(desk.rows("again/assignments.csv"), desk.rows("out/assignments.csv"));
    assert_eq!(list(&desk.json("solve out/run.json --terminals 3")["terminals"]).len(), 3);
    assert_eq!(desk.json("sweep out/run.json --terminals 1..2")[1]["cost"], answer["cost"]);
    let score = desk.json("score out/run.json --sites out/terminals.csv");
    near(number(&score["cost"]["total"]), number(&answer["cost"]["total"]), 1e-9);
}

#[test]
fn a_difference_is_found_where_it_begins() {
    let (desk, answer) = solved();
    let step = format!("at step {}:", saved(&desk, "out/run.json")["checkpoints"][2]["step"]);
    for (pointer, value, phrase) in [
        ("/checkpoints/2/digest", json!("0"), &*step),
        ("/problem/demand/points/weights/0", json!(1.5), "at step 0:"),
        ("/digest", json!("0"), "last digest"),
        ("/steps", json!(u64::MAX), "the run ends after"),
        ("/design/terminals/0/radius", json!(1), "stored design"),
        ("/actions", json!([{"step": 0, "action": "remove", "terminal": 9}]), "action 1"),
    ] {
        change(&desk, "out/run.json", pointer, value);
        desk.run("replay changed.json").exits(1).says(&["differs", phrase]);
    }
    let outcome = desk.run("solve changed.json --json").exits(0).says(&["stored design is used"]);
    assert_eq!(outcome.json()["cost"], answer["cost"]);
}

#[test]
fn a_run_of_another_engine_revision_opens_whole() {
    let desk = Desk::new();
    desk.fetch(Path::new("golden/frozen/revision-1/limits.json"), "released.json");
    change(&desk, "released.json", "/engine_revision", json!(0));
    desk.write("old.json", desk.read("changed.json"));
    let old = saved(&desk, "old.json");
    let outcome =
        desk.run("solve old.json --json --out out").exits(0).says(&["cannot be re-derived"]);
    let (answer, stored) = (outcome.json(), list(&old["design"]["terminals"]));
    near(number(&answer["cost"]["total"]), number(&old["cost"]["total"]), 1e-6);
    assert_eq!(list(&answer["terminals"]).len(), stored.len());
    for (terminal, stored) in list(&answer["terminals"]).iter().zip(stored) {
        near(number(&terminal["lon"]), number(&stored["position"][0]), 1e-8);
        near(number(&terminal["lat"]), number(&stored["position"][1]), 1e-8);
    }
    let new = saved(&desk, "out/run.json");
    assert!(
        new["design"]["assigned"] == old["design"]["assigned"]
            && old["design"]["assigned"].is_array()
    );
    desk.run("replay out/run.json").exits(0);
    desk.run("replay old.json")
        .exits(1)
        .says(&["revision 0", "cannot be re-derived"])
        .prints(&["Stored design"]);
    change(&desk, "old.json", "/design/terminals", json!([]));
    desk.run("solve changed.json").exits(2).says(&["damaged"]);
}

#[test]
fn a_file_that_cannot_be_replayed_says_why() {
    let (desk, _) = solved();
    let whole = desk.read("out/run.json");
    for length in (60..whole.len() - 2).step_by(97) {
        desk.write("short.json", &whole[..length]);
        for command in ["replay", "solve"] {
            desk.run(&format!("{command} short.json")).exits(2).says(&["short.json", "cut short"]);
        }
    }
    desk.write("new.json", r#"{"format": 2, "engine_revision": 9, "more": true}"#);
    desk.run("solve new.json").exits(2).says(&["format 2", "newer"]);
    change(&desk, "out/run.json", "/problem/demand/points/weights", json!([1]));
    desk.run("replay changed.json").exits(2).says(&["damaged"]);
    desk.run("replay shops.csv").exits(2).says(&["not a saved run"]);
    desk.run("replay missing.json").exits(2).says(&["cannot be read"]);
}
