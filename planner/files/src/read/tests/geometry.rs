use catchment_geo::polygon::{area, vertices};
use catchment_study::problem::{Demand, Field};

use super::*;
use crate::read::load_sites;

const SQUARE: &str = "[[0,43],[8,43],[8,51],[0,51],[0,43]]";

fn polygon(rings: &str) -> String {
    format!(r#"{{"type": "Polygon", "coordinates": [{rings}]}}"#)
}

fn collection(geometries: &[&str], crs: &str) -> String {
    let feature = |geometry| format!(r#"{{"type": "Feature", "geometry": {geometry}}}"#);
    let features = geometries.iter().map(feature).collect::<Vec<_>>().join(",");
    let crs = match crs {
        "" => String::new(),
        name => format!(r#", "crs": {{"type": "name", "properties": {{"name": "{name}"}}}}"#),
    };
    format!(r#"{{"type": "FeatureCollection", "features": [{features}]{crs}}}"#)
}

fn with_region(demand: &str, region: &str, line: &str) -> Outcome {
    let problem = "[region]\nfile = 'region'\n[demand]\nfile = 'demand'\n";
    read_together(&[("a.toml", problem), ("demand", demand), ("region", region)], line)
}

#[test]
fn untidy_outlines_give_the_same_region() {
    let (west, east) =
        (polygon("[[0,43],[3,43],[3,51],[0,51]]"), polygon("[[3,43],[8,43],[8,51],[3,51]]"));
    let nested =
        format!(r#"{{"type": "GeometryCollection", "geometries": [{}]}}"#, polygon(SQUARE));
    let mercator =
        "[[0,5311971.847],[890555.926,5311971.847],[890555.926,6621293.723],[0,6621293.723]]";
    for text in [
        polygon(SQUARE),
        polygon("[[0,43,9],[0,51,9],[0,51,9],[8,51,9],[8,43,9]]"),
        polygon("[[0,43],[8,43],[8,47],[9,47],[8,47],[8,51],[0,51]]"),
        collection(&[&nested, "null", r#"{"type": "Point", "coordinates": [1, 44]}"#], ""),
        collection(&[&west, &east], "urn:ogc:def:crs:OGC:1.3:CRS84"),
        collection(&[&polygon(mercator)], "urn:ogc:def:crs:EPSG::3857"),
        format!("{{\"geometry\": {west}, \"type\": \"Feature\"}}\n{east}\n"),
        "id,WKT\n1,\"POLYGON ((0 43,8 43,8 51,0 51))\"\n".to_owned(),
    ] {
        let region = with_region(&clean(), &text, "").unwrap().problem.region.unwrap();
        assert_eq!(region.len(), 1, "{text}");
        assert_near(area(&region), 64.0, 1e-6);
    }
}

#[test]
fn a_region_without_area_is_refused() {
    for (text, words) in [
        (polygon("[]"), "no polygon"),
        (polygon("[[0,43],[1,44],[2,45]]"), "no area"),
        (polygon("[[0,43],[1],[2,45]]"), "feature 1|two coordinates"),
        (r#"{"type": "LineString", "coordinates": [[0,43],[1,44]]}"#.into(), "lines"),
        (r#"{"type": "Topology", "arcs": []}"#.into(), "no layer"),
        (collection(&[&polygon(SQUARE)], "")[..80].into(), "line 1|too soon"),
        (clean(), "no polygons"),
    ] {
        assert_refused(with_region(&clean(), &text, ""), &format!("region|{words}"));
    }
}

#[test]
fn systems_are_never_mixed_in_silence() {
    let zone = |code| collection(&[&polygon("[[4e5,5e6],[5e5,5e6],[5e5,5.1e6]]")], code);
    let point = collection(&[r#"{"type": "Point", "coordinates": [4.9e5, 5.01e6]}"#], "EPSG:32631");
    let same = with_region(&point, &zone("EPSG:32631"), "").unwrap();
    assert_eq!(same.problem.coordinates.unit_name(), Some("m"));
    // The false origin of zone 32 is 9° east, which is 471 km east of that of zone 31 at 45° north.
    let next_zone = with_region(&point, &zone("EPSG:32632"), "").unwrap();
    let corners = || vertices(next_zone.problem.region.as_ref().unwrap());
    assert!(corners().any(|[x, y]| (x - 971_571.0).abs() < 2e3 && (y - 5_017_537.0).abs() < 2e3));
    let in_degrees = with_region(&clean(), &zone("EPSG:32631"), "").unwrap().problem;
    let corners = || vertices(in_degrees.region.as_ref().unwrap());
    assert!(corners().any(|[lon, lat]| lon == 3.0 && (lat - 45.153_477).abs() < 1e-6));
    assert_refused(with_region(&clean(), &zone("EPSG:99999"), ""), "EPSG:99999|--crs");
    assert_refused(
        with_region(&clean(), &collection(&[&polygon(SQUARE)], "EPSG:3857"), ""),
        "look like degrees",
    );
    let swapped = polygon("[[43,0],[51,0],[51,8],[43,8]]");
    assert_refused(with_region(&clean(), &swapped, ""), "swapped");

    let toy = with_region("x,y\n1,1\n7,3\n", &polygon("[[0,0],[9,0],[9,9]]"), "").unwrap();
    assert_warns(&toy, "taken to be planar");
    let real = with_region(&shops("x,y\n", "{lon},{lat}"), &polygon(SQUARE), "").unwrap();
    assert_warns(&real, "taken to be in longitude and latitude");
}

#[test]
fn polygons_spread_their_demand_by_area() {
    let loaded = open("districts.geojson", "").unwrap();
    let Points { positions, weights, names, spread } = points(&loaded);
    let within = |test: fn(f64, f64) -> bool| -> f64 {
        positions.iter().zip(weights).filter(|(at, _)| test(at[0], at[1])).map(|cell| cell.1).sum()
    };
    assert_near(within(|lon, _| lon < 3.0), 3000.0, 1e-9);
    assert_eq!(within(|lon, lat| (2.25..2.5).contains(&lon) && (46.25..46.5).contains(&lat)), 0.0);
    let band =
        |south: f64, north: f64| libm::sin(north.to_radians()) - libm::sin(south.to_radians());
    let island = 0.5 * band(46.0, 46.5);
    assert_near(within(|lon, _| lon > 4.0), 1000.0 * island / (island + band(46.0, 47.0)), 1e-6);
    assert_near(
        within(|lon, _| (3.0..3.5).contains(&lon)),
        within(|lon, _| (3.5..4.0).contains(&lon)),
        0.04,
    );
    assert!(*spread && loaded.rows.is_none() && names.get(0) == Some("West"));
    assert_eq!(loaded.problem.region.as_ref().unwrap().len(), 2);

    let projected = open("districts-utm.zip", "").unwrap();
    assert_near(total(&projected), 4000.0, 1e-9);
    assert_eq!(projected.problem.coordinates.unit_name(), Some("m"));
    let uniform = open("districts.geojson", "--weight none").unwrap();
    assert_eq!(uniform.problem.demand, Demand::Density(Field::Number(1.0)));
}

#[test]
fn a_deleted_record_takes_its_shape_with_it() {
    let part = |end: &str| {
        let name = format!("shops.{end}");
        Source::in_memory(&name, std::fs::read(fixture(&name)).unwrap())
    };
    let (mut shapes, mut table) = (part("shp"), part("dbf"));
    let first = usize::from(u16::from_le_bytes([table.bytes[8], table.bytes[9]]));
    table.bytes[first] = b'*';
    assert_refused(load_source(shapes.clone(), &flags(""), Notes::default()), "no .dbf");
    shapes.packed_with = vec![table, part("prj")];
    let loaded = load_source(shapes, &flags(""), Notes::default()).unwrap();
    assert_eq!((points(&loaded).names.get(0), points(&loaded).weights[0]), (Some("Nancy"), 1045.5));
    assert_near(points(&loaded).positions[0][0], 6.18, 1e-9);
}

#[test]
fn sites_come_from_any_format() {
    let problem = open("shops.csv", "").unwrap().problem;
    let sites = |name| load_sites(&fixture(name), &problem, &flags("")).map(|loaded| loaded.sites);
    for name in ["shops-french.csv", "shops.xlsx", "shops.geojson", "shops.shp"] {
        assert_eq!(sites(name).unwrap()[5].name.as_deref(), Some("Dijon"), "{name}");
    }
    assert_eq!(sites("districts.geojson").unwrap()[1].position, [3.5, 46.5]);
    assert_eq!(sites("grid.asc").unwrap().len(), 5);
    let [lon, lat] = sites("districts-utm.zip").unwrap()[1].position;
    assert!((lon - 3.5).abs() < 0.01 && (lat - 46.5).abs() < 0.01, "{lon}, {lat}");
}
