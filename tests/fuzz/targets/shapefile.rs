//! Shapefiles, with their .shx, .dbf, .cpg and .prj.
#![no_main]

catchment_fuzz::target! {
    catchment_fuzz::problem,
    "fixtures/files/shops.shp fixtures/files/shops.shx fixtures/files/shops.dbf fixtures/files/shops.cpg fixtures/files/shops.prj"
        => "{}",
    "fixtures/files/districts-utm.zip" => "{}",
}
