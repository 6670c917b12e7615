//! Problem files, with their formulas and conditions.
#![no_main]

catchment_fuzz::target! {
    catchment_fuzz::problem,
    "fixtures/falling-5.toml" => "{}",
    "tests/fuzz/samples/keys.toml fixtures/files/shops.csv" => "{}",
}
