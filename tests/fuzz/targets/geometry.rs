//! The geometry and the systems in GeoPackage and GeoParquet.
#![no_main]

catchment_fuzz::target! {
    catchment_fuzz::problem,
    "fixtures/files/layers.gpkg" => "{}",
    "fixtures/files/shops-geo.parquet" => "{}",
    "fixtures/files/districts-feet.parquet" => "{}",
}
