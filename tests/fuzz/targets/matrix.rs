//! Matrices, wide and long, and the terms of sites.
#![no_main]

catchment_fuzz::target! {
    catchment_fuzz::problem,
    "tests/fuzz/samples/long.csv" => r#"{"matrix": "@/long.csv"}"#,
    "tests/fuzz/samples/square.txt" => r#"{"matrix": "@/square.txt"}"#,
    "fixtures/tariffs/stores.csv fixtures/tariffs/rates.csv fixtures/tariffs/sites.csv"
        => r#"{"matrix": "@/rates.csv", "candidates": "@/sites.csv"}"#,
}
