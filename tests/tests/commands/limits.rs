//! Limits that are not met: status 3, the reason, and a remedy that works.

use serde_json::json;

use crate::folder::{Folder, holds};

#[test]
fn too_few_terminals_are_impossible_and_the_design_is_still_given() {
    let folder = Folder::new();
    let outcome =
        folder.run("solve shops.csv --terminals 1 --max-distance 30 --json --out out").exits(3);
    let outcome = outcome.says(&[
        "max_distance = 30 is impossible",
        "at least 2 terminals",
        "allow 2 terminals",
    ]);
    let unmet = &outcome.json()["unmet"][0];
    assert_eq!((&unmet["limit"], &unmet["impossible"]), (&json!("max_distance"), &json!(true)));

    let rows = folder.rows("out/assignments.csv");
    let beyond: Vec<usize> = (0..6).filter(|&customer| rows[customer + 1][6] == "true").collect();
    let mut listed: Vec<usize> = serde_json::from_value(unmet["customers"].clone()).unwrap();
    holds(&outcome.stderr, &[&rows[listed[0] + 1][0]]);
    listed.sort_unstable();
    assert_eq!(listed, beyond);
    holds(&folder.read("out/report.html"), &["This design breaks a limit"]);

    let (_, remedy) = outcome.stderr.split_once("raise max_distance to ").unwrap();
    let distance = remedy.split([',', '\n']).next().unwrap().trim_end_matches('.');
    folder.run(&format!("solve shops.csv --terminals 1 --max-distance {distance}")).exits(0);
    folder.run("solve shops.csv --terminals 2 --max-distance 30").exits(0);
}

#[test]
fn a_customer_above_the_capacity_is_named() {
    let outcome = Folder::new().run("solve shops.csv --terminals 4 --capacity 6").exits(3);
    outcome
        .says(&["capacity = 6 is impossible", "Elm at 7", "split", "raise capacity to 7"])
        .prints(&["4 terminals"]);
}

#[test]
fn a_customer_that_no_candidate_reaches_is_named() {
    let folder = Folder::new();
    folder.write("plots.csv", "x,y\n3,4\n100,5\n");
    folder.plan("[design]\nmax_distance = 12\ncandidates = \"plots.csv\"");
    folder.run("solve plan.toml").exits(3).says(&[
        "impossible",
        "that near to Fir",
        "add a candidate",
    ]);
}

#[test]
fn without_a_proof_it_is_only_none_found() {
    let folder = Folder::new();
    // No terminal is within 53 of all three, though any two are less than 106 apart.
    folder.write("corners.csv", "x,y\n0,0\n100,0\n50,87\n");
    let outcome = folder.run("solve corners.csv --terminals 1 --max-distance 53 --json").exits(3);
    assert_eq!(outcome.says(&["none found", "--effort"]).json()["unmet"][0]["impossible"], false);
    let outcome = folder.run("solve corners.csv --terminals 1 --max-distance 53 --method paper");
    outcome.exits(3).says(&["use --method refined"]);
}

#[test]
fn the_distance_that_mends_a_share_is_not_that_of_the_farthest_customer() {
    let folder = Folder::new();
    folder.write("row.csv", "x,y,demand\n0,0,6\n10,0,3\n500,0,1\n");
    let design = "terminals = 1\nmax_distance = 1\nmax_distance_share = 0.8";
    folder
        .write("row.toml", format!("format = 1\n[demand]\nfile = 'row.csv'\n[design]\n{design}\n"));
    let outcome = folder.run("solve row.toml").exits(3);
    let (_, remedy) = outcome.stderr.split_once("raise max_distance to ").unwrap();
    let distance: f64 = remedy.split(',').next().unwrap().parse().unwrap();
    assert!(distance < 11.0, "{distance}");
    folder.run(&format!("solve row.toml --max-distance {distance}")).exits(0);
}

#[test]
fn a_limit_in_the_wrong_unit_is_refused_with_the_count_that_it_implies() {
    let folder = Folder::new();
    folder.write("field.csv", "wkt,demand\n\"POLYGON((0 0,9000 0,9000 9000,0 9000,0 0))\",1e6\n");
    for (line, count) in [
        ("field.csv --max-distance 3", "about 3,46"),
        ("field.csv --capacity 0.5", "about 2,000,000 terminals"),
        ("uniform-10 --max-distance 0.001", "about 38,"),
    ] {
        folder.run(&format!("solve {line}")).exits(2).says(&[count, "same unit"]);
    }
    folder.run("solve shops.csv --max-distance 0.001").exits(0);
}

#[test]
fn a_density_gets_no_more_terminals_than_the_best_known_covering() {
    // Nurmela and Östergård (2000) cover the unit square with 16 disks of radius 0.1694.
    let folder = Folder::new();
    let square = "[region]\npolygon = [[0, 0], [1, 0], [1, 1], [0, 1]]\n[demand]\ndensity = 1";
    folder.write("square.toml", format!("format = 1\n{square}\n"));
    let answer = folder.run("solve square.toml --max-distance 0.171 --json").exits(0).json();
    let terminals = answer["terminals"].as_array().unwrap();
    assert_eq!(terminals.len(), 16);
    for probe in 0..201 * 201 {
        let [x, y] = [probe % 201, probe / 201].map(|step| f64::from(step) / 200.0);
        let mut offsets = terminals
            .iter()
            .map(|it| [("x", x), ("y", y)].map(|(axis, at)| it[axis].as_f64().unwrap() - at));
        assert!(offsets.any(|[x, y]| x * x + y * y <= 0.171 * 0.171), "{x}, {y}");
    }
}
