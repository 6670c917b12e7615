//! Coordinate systems, as well-known text in a .prj file or by name in GeoJSON.
#![no_main]

catchment_fuzz::target! {
    catchment_fuzz::problem,
    "fixtures/files/faults/mollweide.shp fixtures/files/faults/mollweide.prj" => r#"{"weight": "none"}"#,
    "fixtures/files/faults/compound_prj.shp fixtures/files/faults/compound_prj.prj"
        => r#"{"weight": "none", "unit": "km"}"#,
    "tests/fuzz/samples/proj.geojson" => "{}",
}
