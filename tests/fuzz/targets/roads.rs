//! Roads: OpenStreetMap's blocks, XML, tags and restrictions, and lines with their speeds and directions.
#![no_main]

catchment_fuzz::target! {
    catchment_fuzz::problem,
    "fixtures/files/shops.csv fixtures/roads/unsorted.osm.pbf"
        => r#"{"roads": "@/unsorted.osm.pbf"}"#,
    "fixtures/files/shops.csv tests/fuzz/samples/roads.csv" => r#"{"roads": "@/roads.csv"}"#,
    "fixtures/files/shops.csv tests/fuzz/samples/roads.osm" => r#"{"roads": "@/roads.osm"}"#,
    "fixtures/files/shops.csv tests/fuzz/samples/roads.osm"
        => r#"{"roads": "@/roads.osm", "vehicle": "truck"}"#,
}
