//! The files of `--out`.

use serde_json::Value;

use crate::folder::{Folder, SHOPS, holds, list, near, number};

/// The rings of each influence area, with the area's properties.
fn areas(folder: &Folder) -> Vec<(Value, Vec<Vec<[f64; 2]>>)> {
    let file: Value = serde_json::from_str(&folder.read("out/design.geojson")).unwrap();
    let rings = |geometry: &Value| {
        let coordinates = geometry["coordinates"].clone();
        let parts = if geometry["type"] == "Polygon" {
            Value::Array(vec![coordinates])
        } else {
            coordinates
        };
        serde_json::from_value::<Vec<Vec<Vec<[f64; 2]>>>>(parts).unwrap().concat()
    };
    let areas = list(&file["features"])
        .iter()
        .filter(|feature| feature["properties"]["kind"] == "influence_area");
    areas.map(|feature| (feature["properties"].clone(), rings(&feature["geometry"]))).collect()
}

/// It is right only for closed rings that run anticlockwise, with clockwise holes.
fn size(rings: &[Vec<[f64; 2]>]) -> f64 {
    let edges = rings.iter().flat_map(|ring| ring.windows(2));
    edges.map(|edge| (edge[0][0] * edge[1][1] - edge[1][0] * edge[0][1]) / 2.0).sum()
}

#[test]
fn polygons_are_as_large_as_the_areas_that_were_priced() {
    let folder = Folder::new();
    for line in [
        "falling-7 --method paper",
        "falling-7 --effort 0.1",
        "manhattan --terminals 5 --method paper",
        "elongated --effort 0.1",
    ] {
        let answer = folder.json(&format!("solve {line} --out out"));
        let areas = areas(&folder);
        assert_eq!(areas.len(), list(&answer["terminals"]).len());
        near(areas.iter().map(|(_, rings)| size(rings)).sum(), number(&answer["area"]), 1e-6);
        for (properties, rings) in areas {
            near(size(&rings), number(&properties["area"]), 0.01);
        }
    }
}

#[test]
fn a_cell_that_is_too_long_for_a_workbook_stays_whole_in_the_table() {
    let (folder, long) = (Folder::new(), "🚚".repeat(20_000));
    folder.write("c.csv", format!("x,y,note\n0,0,{long}\n500,0,\n"));
    folder.run("solve c.csv --terminals 1 --out out").exits(0);
    assert!(folder.read("out/assignments.csv").contains(&long));
}

#[test]
fn a_tie_on_a_street_grid_leaves_plain_areas() {
    let folder = Folder::new();
    folder.write("sites.csv", "x,y\n3.1,3.3\n6.2,6.4\n");
    let square =
        "[region]\npolygon = [[0, 0], [10.3, 0], [10.3, 10.1], [0, 10.1]]\n[demand]\ndensity = 1";
    folder.write(
        "grid.toml",
        format!("format = 1\nmetric = \"manhattan\"\n{square}\n[design]\nexisting = \"sites.csv\""),
    );
    folder.run("solve grid.toml --terminals 2 --out out").exits(0);
    assert!(areas(&folder).iter().all(|(_, rings)| rings.len() == 1 && rings[0].len() < 16));
}

#[test]
fn areas_are_cut_at_180_degrees() {
    let folder = Folder::new();
    folder.write("isles.csv", "lon,lat\n177.5,-17.5\n179.8,-17.2\n-179.7,-17.1\n");
    folder.write("sea.geojson", r#"{"type":"Polygon","coordinates":[[[177,-19],[-178,-19],[-178,-16],[177,-16],[177,-19]]]}"#);
    folder.run("solve isles.csv --region sea.geojson --terminals 2 --out out").exits(0);
    let rings: Vec<_> = areas(&folder).into_iter().flat_map(|(_, rings)| rings).collect();
    assert_eq!(rings.len(), 3);
    near(size(&rings), 15.0, 1e-6);
    let on_one_side = |ring: &Vec<[f64; 2]>| {
        ring.iter().all(|[lon, _]| (177.0..=180.0).contains(&(lon * ring[0][0].signum())))
    };
    assert!(rings.iter().all(on_one_side));
}

#[test]
fn assignments_keep_every_row_and_column() {
    let folder = Folder::new();
    folder.write(
        "own.csv",
        "name,x,y,demand,note\nA,0,0,9,\"two\nlines, here\"\nB,-3,4,0,007\nC,50,0,9,\n",
    );
    folder.run("solve own.csv --terminals 2 --out out").exits(0).says(&["assignments.csv"]);
    let rows = folder.rows("out/assignments.csv");
    assert_eq!(rows[0], ["name", "x", "y", "demand", "note", "terminal", "distance"]);
    assert_eq!(rows[1], ["A", "0", "0", "9", "two\nlines, here", "A", "0"]);
    assert_eq!(rows[2][..6], ["B", "-3", "4", "0", "007", "A"]);
    near(rows[2][6].parse().unwrap(), 5.0, 1e-9);
    assert_eq!(rows.len(), 4);
}

#[test]
fn users_text_stays_text() {
    let folder = Folder::new();
    folder.write(
        "shops.csv",
        SHOPS.replace("Elm", "<b>Elm & Co</b></script>").replace("Birch", "=1+1"),
    );
    folder.run("solve shops.csv --terminals 2 --unit <i> --out out").exits(0);
    for page in ["out/report.html", "out/design.svg"].map(|name| folder.read(name)) {
        holds(&page, &["&lt;b&gt;Elm &amp; Co&lt;/b&gt;"]);
        assert!(["<b>", "<i>", "src=", "href=\"h"].iter().all(|markup| !page.contains(markup)));
        // The report has its data and its own script, and no name opens or ends one.
        let scripts = if page.contains("<html") { 2 } else { 0 };
        assert_eq!(["<script", "</script"].map(|tag| page.matches(tag).count()), [scripts; 2]);
    }
    for sheet in ["out/terminals.csv", "out/assignments.csv"].map(|name| folder.rows(name).concat())
    {
        assert!(sheet.contains(&"'=1+1".into()) && !sheet.iter().any(|cell| cell.starts_with('=')));
    }
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = Folder::new();
    folder.write("assignments.csv", SHOPS);
    folder
        .run("solve assignments.csv --terminals 2 --out .")
        .exits(2)
        .says(&["assignments.csv", "is an input"]);
    assert!(folder.read("assignments.csv") == SHOPS && !folder.path("report.html").exists());
    folder.run("solve shops.csv --terminals 2 --out out").exits(0);
    folder.run("solve out/run.json --seed 2 --out out/../out").exits(2);
    folder.run("score shops.csv --sites out/terminals.csv --out out").exits(2);
}

#[test]
fn a_folder_that_cannot_be_written_loses_no_answer() {
    let outcome = Folder::new().run("solve shops.csv --terminals 2 --out shops.csv/out");
    outcome.exits(1).says(&["cannot write shops.csv/out"]).prints(&["2 terminals"]);
}

#[test]
fn threads_change_no_file() {
    let folder = Folder::new();
    for threads in [1, 3] {
        folder
            .run(&format!("solve norway --effort 0.1 --threads {threads} --out {threads}"))
            .exits(0);
    }
    for file in std::fs::read_dir(folder.path("1")).unwrap() {
        let name = file.unwrap().file_name().into_string().unwrap();
        let [one, three] =
            [1, 3].map(|it| std::fs::read(folder.path(&format!("{it}/{name}"))).unwrap());
        assert!(one == three, "{name}");
    }
}

#[test]
fn only_unchanged_files_of_its_own_are_replaced() {
    let folder = Folder::new();
    folder.write("terminals.csv", "my own");
    folder.write("sweep.csv", "also mine");
    folder.run("solve shops.csv --terminals 2 --out .").exits(0).says(&["terminals.kept.csv"]);
    folder.run("solve shops.csv --terminals 1 --out .").exits(0);
    assert!(!folder.path("terminals.kept2.csv").exists() && !folder.path("run.kept.json").exists());
    folder.write("terminals.csv", "edited");
    folder.run("solve shops.csv --terminals 1 --out .").exits(0);
    let kept =
        ["terminals.kept.csv", "terminals.kept2.csv", "sweep.csv"].map(|name| folder.read(name));
    assert_eq!(kept, ["my own", "edited", "also mine"]);
}

#[test]
fn nothing_of_an_earlier_design_remains() {
    let folder = Folder::new();
    folder.run("score shops.csv --sites shops.csv --out out").exits(0);
    folder.run("sweep shops.csv --terminals 1..2 --out out").exits(0);
    assert!(folder.path("out/sweep.csv").exists() && !folder.path("out/redesign").exists());
    folder.run("solve uniform-10 --method paper --terminals 2 --out out").exits(0);
    assert!(!folder.path("out/sweep.csv").exists() && !folder.path("out/assignments.csv").exists());
}

#[test]
fn names_like_formulas_are_read_back_unchanged() {
    let folder = Folder::new();
    folder.write("signs.csv", "name,x,y\n-Nord,0,0\n=Est,900,0\na;=1+1,0,700\n");
    folder.run("solve signs.csv --terminals 3 --out out").exits(0);
    assert!(!folder.read("out/terminals.csv").contains(";="));
    let again = folder.json("score signs.csv --sites out/terminals.csv");
    let mut names: Vec<_> =
        list(&again["terminals"]).iter().map(|row| row["name"].as_str()).collect();
    names.sort();
    assert_eq!(names, ["-Nord", "=Est", "a;=1+1"].map(Some));
}

#[test]
fn projected_results_keep_their_coordinates_and_name_their_system() {
    let folder = Folder::new();
    // The first pair is at 60° north, where Mercator's 20 km are 10 km on the ground.
    for (code, x, y, km) in [(3395, 1e6, 8_362_698.55, 10.025), (3035, 4.3e6, 3.2e6, 20.0)] {
        folder.write("two.csv", format!("x,y,demand\n{x},{y},3\n{},{y},1\n", x + 2e4));
        let answer = folder
            .json(&format!("solve two.csv --crs EPSG:{code} --unit km --terminals 1 --out out"));
        near(number(&answer["coverage"]["max_distance"]), km, 0.005);
        let terminal = &answer["terminals"][0];
        near(number(&terminal["y"]), y, 1e-7);
        assert!(number(&terminal["lat"]) > 51.0 && number(&terminal["lon"]) > 8.0);
        holds(&folder.read("out/design.geojson"), &[&format!("urn:ogc:def:crs:EPSG::{code}")]);
        assert!(areas(&folder)[0].1[0].iter().all(|at| (at[1] - y).abs() < 5e3));
        assert_eq!(folder.json("replay out/run.json")["terminals"], answer["terminals"]);
        holds(&folder.read("out/terminals.csv"), &["name,x,y,", "direct,lon,lat"]);
        let scored = folder
            .json(&format!("score two.csv --crs EPSG:{code} --unit km --sites out/terminals.csv"));
        near(number(&scored["cost"]["total"]), number(&answer["cost"]["total"]), 1e-5);
    }
}
