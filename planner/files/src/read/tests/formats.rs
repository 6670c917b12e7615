//! The formats that have layers, columns of their own types, or more than values.

use catchment_geo::polygon::area;

use super::*;

#[test]
fn each_gives_the_same_shops() {
    for (name, line) in [
        ("shops.kml", ""),
        ("shops.kmz", ""),
        ("shops.parquet", ""),
        ("shops-geo.parquet", ""),
        ("layers.gpkg", "--layer shops"),
    ] {
        let loaded = assert_shops(open(name, line), name);
        assert_eq!(points(&loaded).names.get(2), Some("Périgueux"), "{name}");
        assert_eq!(loaded.warnings, [""; 0], "{name}");
    }
}

#[test]
fn hidden_rows_are_read_and_named_in_every_workbook() {
    for (name, hidden) in [("shops.xls", 1045.5), ("shops.xlsb", 300.0), ("shops.ods", 1160.0)] {
        assert_warns(&assert_shops(open(name, ""), name), "hides|row 4|--where hidden=no");
        let shown = open(name, "--where hidden=no").unwrap();
        assert_eq!((total(&shown), shown.warnings.len()), (17945.5 - hidden, 0), "{name}");
    }
    assert_warns(&open("faults/filtered.xlsx", "").unwrap(), "rows 3, 5");
    assert_eq!(total(&open("faults/filtered.xlsx", "--where hidden=no").unwrap()), 900.0);
}

#[test]
fn merged_cells_place_every_row_and_count_once() {
    let loaded = open("faults/merged.xlsx", "").unwrap();
    assert_eq!((total(&loaded), points(&loaded).positions[1]), (1500.0, [2.35, 48.85]));
    assert_refused(open("merged-header.xlsx", ""), "\"Demand 2025\", \"Demand 2026\"");
    let loaded = assert_shops(open("merged-header.xlsx", "--weight demand_2025"), "two rows");
    assert_eq!(points(&loaded).names.get(1), Some("Nancy"));
    let merged = open("merged-header.xlsx", "--weight demand_2026").unwrap();
    assert_eq!(points(&merged).weights, [30.0, 30.0, 30.0, 1.0, 2.0, 4.0]);
    assert_warns(&merged, "merged over rows 4, 5, 6");
    let exported = shops("Shop,Position,,Demand\n,Lat,Lon,\n", "{name},{lat},{lon},{demand}");
    assert_shops(read(exported, ""), "as CSV");
}

#[test]
fn a_formula_without_its_value_is_refused() {
    assert_refused(open("faults/formulas.xlsx", ""), "row 2, column \"demand\"|formula");
    assert_refused(open("merged-header.xlsx", "--sheet formulas"), "row 2|formula");
}

#[test]
fn a_layer_is_chosen_for_its_use_and_named() {
    let loaded = assert_shops(open("layers.gpkg", ""), "points first");
    assert_warns(&loaded, "only \"shops\"|--layer|\"districts\"");
    assert_near(total(&open("layers.gpkg", "--layer districts").unwrap()), 4000.0, 1e-9);
    assert_eq!(
        total(&open("layers.gpkg", "--layer shops --join visits --weight visits").unwrap()),
        12.0
    );
    assert_refused(open("layers.gpkg", "--layer roads"), "\"roads\"|\"shops\"");
    let region = format!("--region {}", fixture("layers.gpkg").display());
    assert_near(area(&open("shops.csv", &region).unwrap().problem.region.unwrap()), 2.1875, 0.01);
}

#[test]
fn topojson_gives_the_polygons_of_geojson() {
    let [shared, plain] =
        ["districts.topojson", "districts.geojson"].map(|name| open(name, "").unwrap());
    assert_near(total(&shared), 4000.0, 1e-9);
    assert_near(area(&shared.problem.region.unwrap()), area(&plain.problem.region.unwrap()), 1e-9);
    let lacking = r#"{"type": "Topology", "objects": {"a": {"type": "Polygon", "arcs": [[-3]]}}}"#;
    assert_refused(read(lacking, ""), "feature 1|arc");
}

#[test]
fn kml_has_folders_and_data_in_descriptions() {
    let placemark = |description: &str, at: &str| {
        format!(
            "<Placemark><name>A &amp; B</name><description><![CDATA[{description}]]></description><Point><coordinates>{at}</coordinates></Point></Placemark>"
        )
    };
    let table = "<table><tr><td>Demand</td><td>40</td></tr></table>";
    let text = format!(
        "<kml><Document><Folder><name>Depots</name>{}</Folder><Folder><name>Shops</name>{}{}</Folder></Document></kml>",
        placemark("", "3,47"),
        placemark(table, "2.5, 48.5, 0"),
        placemark("Open daily<br>Demand: 2", "\n 4.5,45.5 \n"),
    );
    let loaded = read(&text, "").unwrap();
    assert_warns(&loaded, "only \"Shops\"|\"Depots\", \"all\"");
    assert_eq!((total(&loaded), points(&loaded).names.get(0)), (42.0, Some("A & B")));
    assert_eq!(points(&loaded).positions, [[2.5, 48.5], [4.5, 45.5]]);
    assert_eq!(points(&read(&text, "--layer all").unwrap()).positions.len(), 3);
    assert_refused(read(text.replace("3,47", "3,1,47,2"), ""), "decimal points");
    assert_refused(read(&text[..200], ""), "XML");
}

#[test]
fn json_tables_are_read_in_every_layout() {
    let each = |row: &str| shops("", row).trim().replace('\n', ",");
    let record = r#"{"name": "{name}", "type": 1, "lat": {lat}, "lng": {lon}, "demand": {demand}}"#;
    let by_index = |cell: &str| {
        let cells = shops("", cell);
        cells
            .lines()
            .enumerate()
            .map(|(row, cell)| format!("\"{row}\": {cell}"))
            .collect::<Vec<_>>()
            .join(",")
    };
    for text in [
        format!("[{}]", each(record)),
        shops("", record),
        format!(r#"{{"count": 6, "result": {{"items": [{}]}}}}"#, each(record)),
        format!("[{}]", each(r#"{"at": {"lat": {lat}, "lon": {lon}}, "demand": "{demand}"}"#)),
        format!(
            "[{}]",
            each(
                r#"{"geometry": {"type": "Point", "coordinates": [{lon}, {lat}]}, "demand": {demand}}"#
            )
        ),
        format!(r#"[["lat", "lon", "demand"], {}]"#, each("[{lat}, {lon}, {demand}]")),
        format!(
            r#"{{"columns": ["lat", "lon", "demand"], "data": [{}]}}"#,
            each("[{lat}, {lon}, {demand}]")
        ),
        format!(
            r#"{{"lat": [{}], "lon": [{}], "demand": [{}]}}"#,
            each("{lat}"),
            each("{lon}"),
            each("{demand}")
        ),
        format!(
            r#"{{"lat": {{{}}}, "lon": {{{}}}, "demand": {{{}}}}}"#,
            by_index("{lat}"),
            by_index("{lon}"),
            by_index("{demand}")
        ),
        format!("{{{}}}", each(r#""{name}": {"lat": {lat}, "lon": {lon}, "demand": {demand}}"#)),
    ] {
        assert_eq!(assert_shops(read(&text, ""), &text).warnings, [""; 0], "{text}");
    }
}

#[test]
fn dos_code_pages_are_read() {
    let names =
        |loaded: &Loaded| [0, 1, 2].map(|row| points(loaded).names.get(row).unwrap().to_owned());
    let shapes = names(&open("faults/cp850.shp", "").unwrap());
    assert!(shapes.contains(&"Köln".into()) && shapes.contains(&"Liège".into()));
    let text = b"name,x,y\nK\x94ln,0,0\nLi\x8age,500,0\nM\x81nster,0,700\n";
    for line in ["--encoding cp850", "--encoding IBM437"] {
        assert_eq!(names(&read(text, line).unwrap()), ["Köln", "Liège", "Münster"]);
    }
    assert_warns(&read(text, "").unwrap(), "not UTF-8|--encoding");
    let unmarked: Vec<u8> = clean().encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_refused(read(&unmarked, ""), "--encoding utf-16le");
    assert_shops(read(&unmarked, "--encoding utf-16le"), "UTF-16");
}
