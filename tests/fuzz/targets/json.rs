//! GeoJSON, TopoJSON and JSON records.
#![no_main]

catchment_fuzz::target! {
    catchment_fuzz::problem,
    "fixtures/files/shops.geojson" => "{}",
    "fixtures/files/districts.geojson" => "{}",
    "fixtures/files/faults/grads.geojson" => "{}",
    "fixtures/files/districts.topojson" => "{}",
    "tests/fuzz/samples/records.json" => "{}",
    "tests/fuzz/samples/split.json" => "{}",
}
