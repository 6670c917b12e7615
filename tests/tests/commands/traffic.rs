//! The rules of OpenStreetMap's roads, on made-up blocks in XML.

use std::io::{Cursor, Write};

use crate::folder::{Folder, holds, near, number};

/// A hundredth of a degree along the equator, in kilometres.
const BLOCK: f64 = 1.111_95;

/// Node `xy` is x blocks east and y north. Ways and relations are made of `elements`.
fn map(elements: &[String]) -> String {
    let node = |id: i32| format!("<node id='{id}' lon='0.0{}' lat='0.0{}'/>", id / 10, id % 10);
    format!("<osm>{}{}</osm>", (0..60).map(node).collect::<String>(), elements.concat())
}

fn tags(tags: &str) -> String {
    let pairs = tags.split(' ').filter_map(|tag| tag.split_once('='));
    pairs.map(|(key, value)| format!("<tag k='{key}' v='{value}'/>")).collect()
}

fn way(id: i32, nodes: &[i32], more: &str) -> String {
    let nodes: String = nodes.iter().map(|node| format!("<nd ref='{node}'/>")).collect();
    format!("<way id='{id}'>{nodes}{}</way>", tags(&format!("{more} highway=primary")))
}

fn restriction(from: i32, via: &[(&str, i32)], to: i32, more: &str) -> String {
    let member = |role, (kind, id)| format!("<member type='{kind}' ref='{id}' role='{role}'/>");
    let via: String = via.iter().map(|&via| member("via", via)).collect();
    let ends = member("from", ("way", from)) + &member("to", ("way", to));
    format!(
        "<relation id='{from}{to}'>{ends}{via}{}</relation>",
        tags(&format!("type=restriction {more}"))
    )
}

/// A street of five blocks, whose three in the middle have a way round that is two blocks longer.
fn street(middle: &str, more: &[String]) -> String {
    let ends = [way(1, &[0, 10], ""), way(5, &[40, 50], ""), way(6, &[10, 11, 41, 40], "")];
    let middle = [way(2, &[10, 20], ""), way(3, &[30, 20], middle), way(4, &[30, 40], "")];
    map(&[&ends, &middle, more].concat())
}

fn folder(map: impl AsRef<[u8]>) -> Folder {
    let folder = Folder::new();
    folder.write("map.osm", map);
    folder.write("ends.csv", "name,lon,lat\nW,0,0\nE,0.05,0\n");
    folder
}

/// The blocks from west to east, and back.
fn blocks(folder: &Folder, input: &str) -> [Option<i32>; 2] {
    let table = folder.run(&format!("matrix {input} --coordinates geographic")).exits(0).stdout;
    ["W,E,", "E,W,"].map(|pair| {
        let values = table.lines().find_map(|line| line.strip_prefix(pair)).unwrap();
        Some((values.split(',').next()?.parse::<f64>().ok()? / BLOCK).round() as i32)
    })
}

#[track_caller]
fn drives(map: String, flags: &str, expected: [i32; 2]) {
    assert_eq!(
        blocks(&folder(map), &format!("ends.csv --roads map.osm {flags}")),
        expected.map(Some)
    );
}

#[test]
fn turns_are_restricted_through_nodes_and_ways() {
    let (node, ways) = ([("node", 10)], [("way", 3), ("way", 4), ("way", 2)]);
    for measure in ["--measure distance", "--measure time"] {
        let with = |relation| street("", &[relation]);
        drives(with(restriction(1, &node, 2, "restriction=no_straight_on")), measure, [7, 5]);
        drives(with(restriction(1, &node, 6, "restriction=only_left_turn")), measure, [7, 5]);
        drives(with(restriction(5, &ways, 1, "restriction=no_straight_on")), measure, [5, 7]);
    }
    let except = street("", &[restriction(1, &node, 2, "restriction=no_straight_on except=hgv")]);
    drives(except, "--vehicle truck", [5, 5]);
    let broken = street("", &[restriction(1, &[("node", 20)], 3, "restriction=no_straight_on")]);
    folder(broken)
        .run("matrix ends.csv --roads map.osm --coordinates geographic")
        .says(&["1 more left out"]);
}

#[test]
fn barriers_versions_and_nodes_on_one_spot_part_the_roads() {
    drives(street("vehicle:forward=no", &[]), "", [5, 7]);
    drives(street("access=destination", &[]), "", [7, 7]);
    let wall =
        format!("<node id='20' lon='0.02' lat='0' version='2'>{}</node>", tags("barrier=wall"));
    drives(street("", &[wall]), "", [7, 7]);
    let newer = street("", &[]).replace("<osm>", "<osm><way id='3' version='2'></way>");
    drives(newer, "", [7, 7]);
    drives(street("", &[]).replace("<way id='3'", "<way id='3' action='delete'"), "", [7, 7]);
    let twin = "<node id='99' lon='0.02' lat='0'/>".to_owned();
    drives(street("", &[twin, way(3, &[30, 99], "")]), "", [7, 7]);
}

#[test]
fn a_truck_keeps_to_its_limits_in_a_saved_run_too() {
    let folder = folder(street("maxheight=3.5 maxweight=12", &[]));
    let plan = |vehicle: &str| {
        let keys = format!(
            "[demand]\nfile = 'ends.csv'\n[travel]\nroads = 'map.osm'\nvehicle = {vehicle}"
        );
        folder.write("plan.toml", format!("coordinates = 'geographic'\n{keys}"));
    };
    for (vehicle, expected) in [
        ("'car'", 5),
        ("{ weight = 12, height = 3.5 }", 5),
        ("{ weight = 12.5, height = 3 }", 7),
        ("{ weight = 7.5, height = 3.6 }", 7),
        ("'truck'", 7),
    ] {
        plan(vehicle);
        assert_eq!(blocks(&folder, "plan.toml"), [Some(expected); 2], "{vehicle}");
    }
    folder.run("solve plan.toml --terminals 1 --out first").exits(0);
    holds(&folder.read("first/report.html"), &["A truck of 26 t"]);
    near(number(&folder.json("replay first/run.json")["cost"]["total"]), 7.0 * BLOCK, 1e-4);
    folder.run("solve first/run.json --vehicle car").exits(2).says(&["--roads"]);
    plan("{ weight = 26000 }");
    folder.run("matrix plan.toml").exits(2).says(&["travel.vehicle.weight", "tonnes"]);
    plan("{ wieght = 26 }");
    folder.run("matrix plan.toml").exits(2).says(&["wieght", "`weight`"]);
}

#[test]
fn xml_is_read_packed_and_refused_if_it_is_cut_short() {
    let (text, folder) = (street("oneway=yes", &[]), folder(""));
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    let mut bzip = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("map.osm", zip::write::SimpleFileOptions::default()).unwrap();
    for out in [&mut gzip as &mut dyn Write, &mut bzip, &mut zip] {
        out.write_all(text.as_bytes()).unwrap();
    }
    let packed =
        [gzip.finish().unwrap(), bzip.finish().unwrap(), zip.finish().unwrap().into_inner()];
    for bytes in packed.into_iter().chain([text.into_bytes()]) {
        folder.write("map", &bytes);
        assert_eq!(blocks(&folder, "ends.csv --roads map"), [Some(7), Some(5)]);
        folder.write("map", &bytes[..bytes.len() - 30]);
        folder.run("matrix ends.csv --roads map --coordinates geographic").exits(2);
    }
}

#[test]
fn among_lines_with_classes_a_river_is_no_road() {
    let folder = folder("");
    let lines = "wkt,highway,waterway\n\"LINESTRING(0 0,0.05 0)\",,river\n\
                 \"LINESTRING(0 0,0 0.01,0.05 0.01,0.05 0)\",primary,\n";
    folder.write("lines.csv", lines);
    assert_eq!(blocks(&folder, "ends.csv --roads lines.csv"), [Some(7); 2]);
}
