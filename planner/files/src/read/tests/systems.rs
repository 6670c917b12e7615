//! Projected input: its unit, its distances on the ground, and files in other systems beside it.

use catchment_study::problem::{Coordinates, Demand, DistanceUnit, Field};

use super::*;
use crate::read::load_sites;

const MADRID: &str = "x,y\n440290.25,4474254\n452000,4480000\n";

fn lon_lat(loaded: &Loaded, at: [f64; 2]) -> [f64; 2] {
    loaded.problem.georeference.as_ref().unwrap().lon_lat(at).unwrap()
}

#[track_caller]
fn assert_at([lon, lat]: [f64; 2], wanted: [f64; 2], degrees: f64) {
    assert!((lon - wanted[0]).abs() < degrees && (lat - wanted[1]).abs() < degrees, "{lon}, {lat}");
}

#[test]
fn a_true_map_is_kept_and_its_unit_is_converted() {
    let own = read(MADRID, "--crs EPSG:25830").unwrap();
    assert_eq!(own.problem.coordinates, Coordinates::Planar { unit: Some("m".into()) });
    assert_eq!(points(&own).positions[0], [440_290.25, 4_474_254.0]);
    assert_at(lon_lat(&own, points(&own).positions[0]), [-3.70381, 40.41677], 1e-5);
    let miles = read(MADRID, "--crs 25830 --unit miles").unwrap();
    let at = points(&miles).positions[0];
    assert_near(at[0], 440_290.25 / 1609.344, 1e-12);
    assert_eq!(miles.problem.in_files(at), [440_290.25, 4_474_254.0]);
    let titled = read(MADRID.replace("x,y", "longitude,latitude"), "--crs EPSG:25830").unwrap();
    assert_eq!(points(&titled).positions, points(&own).positions);
    assert_refused(read(MADRID, "--crs EPSG:25830 --unit leagues"), "leagues|km");
    assert_refused(read(MADRID, "--crs Madrid"), "\"Madrid\"|EPSG");
    assert_shops(read(shops("x,y,demand\n", "{lon},{lat},{demand}"), "--crs EPSG:4326"), "degrees");
}

#[test]
fn feet_and_grads_are_ordinary() {
    let [feet, km] = ["", "--unit km"].map(|line| open("faults/compound_prj.shp", line).unwrap());
    assert_eq!(feet.problem.coordinates.unit_name(), Some("ft"));
    assert_near(points(&km).positions[0][0], points(&feet).positions[0][0] * 1.2 / 3937.0, 1e-12);
    assert_at(points(&open("faults/grads.geojson", "").unwrap()).positions[0], [2.35, 48.85], 1e-5);
    let districts = open("districts-feet.parquet", "").unwrap();
    assert_near(total(&districts), 4000.0, 1e-9);
    assert_at(lon_lat(&districts, [1e5 / 0.3048, 2e5 / 0.3048]), [3.0, 46.0], 1e-7);
}

/// The expected places are GDAL's.
#[test]
fn a_raster_lies_where_its_keys_say() {
    for (name, middle, wanted) in [
        ("rasters/albers-feet.tif", [1.01e6, 5.991e6], [-91.404_535, 39.391_82]),
        ("rasters/mollweide.tif", [13.51e6, -4.009e6], [150.479_467, -33.138_894]),
    ] {
        let known = open(name, "").unwrap().problem.georeference.unwrap();
        assert_at(known.crs.to_lon_lat(middle).unwrap(), wanted, 1e-5);
    }
}

#[test]
fn a_map_that_distorts_is_left_for_the_globe() {
    let loaded = open("faults/mollweide.shp", "").unwrap();
    assert_eq!(loaded.problem.coordinates, Coordinates::Geographic { unit: DistanceUnit::Metres });
    let first = points(&loaded).positions[0];
    assert_at(first, [151.0, -33.449_21], 1e-4);
    assert_eq!(loaded.problem.in_files(first), [13_526_731.23, -4_044_841.27]);
    let saved = serde_json::to_string(&loaded.problem).unwrap();
    assert!(loaded.problem == serde_json::from_str(&saved).unwrap());
    assert_warns(&open("faults/mollweide.shp", "--coordinates planar").unwrap(), "% off");
}

#[test]
fn keys_and_sites_keep_the_coordinates_of_the_files() {
    let region = fixture("faults/metres.geojson");
    let text = format!(
        "unit = 'km'\n[region]\nfile = '{}'\n[demand]\ndensity = 'max(x - 4e5, 1) + exp(0*y)'\n[[depots]]\nx = 410000\ny = 305000\n",
        region.display()
    );
    let problem = read(text, "").unwrap().problem;
    assert_eq!(problem.depots[0].position, [410.0, 305.0]);
    let Demand::Density(field @ Field::Formula(_)) = &problem.demand else { panic!() };
    assert_eq!(field.formula().unwrap().eval(410.0, 305.0, 0.0), 10_001.0);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sites.csv");
    for text in ["x,y\n410000,307500\n", "lon,lat\n-1.85357,52.66513\n"] {
        std::fs::write(&path, text).unwrap();
        let sites = load_sites(&path, &problem, &flags("")).unwrap().sites;
        assert_at(sites[0].position, [410.0, 307.5], 0.005);
    }
}
