//! Roads: OpenStreetMap's blocks and tags, and lines with their speeds and directions.
#![no_main]

catchment_fuzz::target! {
    catchment_fuzz::problem,
    "fixtures/files/shops.csv fixtures/roads/unsorted.osm.pbf"
        => r#"{"roads": "@/unsorted.osm.pbf"}"#,
    "fixtures/files/shops.csv tests/fuzz/samples/roads.csv" => r#"{"roads": "@/roads.csv"}"#,
}
