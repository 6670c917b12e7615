//! KML and KMZ.
#![no_main]

catchment_fuzz::target! {
    catchment_fuzz::problem,
    "fixtures/files/shops.kml" => "{}",
    "fixtures/files/shops.kmz" => "{}",
}
