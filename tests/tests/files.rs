//! Input files and awkward problems, from the command line to the answer.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::Value;

/// Runs `solve` in `fixtures/files`, with `piped` on its standard input.
fn solve(line: &str, piped: &str) -> Output {
    let mut child = Command::new(env!("CARGO_BIN_EXE_catchment-under-test"))
        .args(["solve", "--json"])
        .args(line.split_whitespace())
        .current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures/files"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(piped.as_bytes()).unwrap();
    child.wait_with_output().unwrap()
}

/// The total demand and the total cost.
fn totals(line: &str, piped: &str) -> [f64; 2] {
    let output = solve(line, piped);
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
    [&answer["demand"], &answer["cost"]["total"]].map(|value| value.as_f64().unwrap())
}

#[test]
fn every_format_gives_the_design_of_the_clean_file() {
    let clean = totals("shops.csv --terminals 2", "");
    for name in ["shops-french.csv", "shops-utf16.txt", "shops.xlsx", "shops.geojson", "shops.shp"]
    {
        let [demand, cost] = totals(&format!("{name} --terminals 2"), "");
        assert!(demand == clean[0] && (cost / clean[1] - 1.0).abs() < 1e-6, "{name}: {cost}");
    }
}

#[test]
fn a_square_of_demand_costs_the_same_as_a_polygon_and_as_a_cell() {
    // The mean distance from the centre of a unit square.
    let wanted = 50.0 * 1000.0 * 0.382_597_9;
    for piped in [
        "wkt,demand\n\"POLYGON ((0 0,1000 0,1000 1000,0 1000))\",50\n",
        "ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1000\n50\n",
    ] {
        let [_, cost] = totals("- --terminals 1", piped);
        assert!((cost / wanted - 1.0).abs() < 1e-3, "{piped}: {cost}");
    }
}

#[test]
fn awkward_problems_get_their_known_cost() {
    for (rows, terminals, wanted) in [
        ("70,70,2", 1, 0.0),
        ("0,0,1 0,200,1 0,500,1", 1, 500.0),
        ("5,5,1 5,5,1 5,5,1 35,45,2", 1, 100.0),
        ("0,0,1 300.0000001,0,1 300.0000002,0,1", 2, 0.0),
        ("0,0,1e-6 800,0,1e8 900,0,1e8", 2, 8e-4),
        ("0,0,3 200,0,3 5000,0,0 5000,9,0", 2, 0.0),
        ("0,0,1 100,0,1", 5, 0.0),
    ] {
        let piped = format!("x,y,demand\n{}\n", rows.replace(' ', "\n"));
        let [_, cost] = totals(&format!("- --terminals {terminals}"), &piped);
        assert!((cost - wanted).abs() < 1e-4, "{rows}: {cost}");
    }
}

#[test]
fn what_was_understood_is_said_and_what_was_not_is_refused() {
    let said = String::from_utf8(solve("shops.xlsx --terminals 1", "").stderr).unwrap();
    for phrase in ["sheet \"Shops\"", "6 rows", "\"Pallets\"", "row 10 as totals", "17,945.5", "km"]
    {
        assert!(said.contains(phrase), "no {phrase} in {said}");
    }
    for (name, phrase) in
        [("two-years.xlsx", "--sheet"), ("huge-raster.tif", "limit"), ("gone.csv", "no such file")]
    {
        let output = solve(&format!("{name} --terminals 1"), "");
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && output.stdout.is_empty(), "{name}");
        assert!(said.contains(name) && said.contains(phrase), "{said}");
    }
}
