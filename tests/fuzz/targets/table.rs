//! Delimited text: encodings, separators, headers, numbers, angles, WKT, totals and joins.
#![no_main]

catchment_fuzz::target! {
    catchment_fuzz::problem,
    "fixtures/files/shops.csv" => "{}",
    "fixtures/files/shops-french.csv" => "{}",
    "fixtures/files/shops-utf16.txt" => "{}",
    "fixtures/files/shops-wkt.csv" => "{}",
    "fixtures/files/shops.csv tests/fuzz/samples/sales.csv"
        => r#"{"join": "@/sales.csv", "where": "year>2023", "weight": "sales"}"#,
}
