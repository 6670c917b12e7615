//! Matrices, wide and long, and the terms of sites.
#![no_main]

catchment_fuzz::target! {
    catchment_fuzz::problem,
    "tests/fuzz/samples/long.csv" => r#"{"matrix": "@/long.csv"}"#,
    "tests/fuzz/samples/square.txt" => r#"{"matrix": "@/square.txt"}"#,
    "tests/fuzz/samples/reply.json" => r#"{"matrix": "@/reply.json"}"#,
    "tests/fuzz/samples/lanes.toml tests/fuzz/samples/lanes.csv" => "{}",
    "fixtures/tariffs/stores.csv fixtures/tariffs/rates.csv fixtures/tariffs/sites.csv"
        => r#"{"matrix": "@/rates.csv", "candidates": "@/sites.csv"}"#,
}
