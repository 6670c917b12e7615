//! Tables of postal codes, towns and addresses.
#![no_main]

catchment_fuzz::target! {
    catchment_fuzz::problem,
    "tests/fuzz/samples/addresses.csv" => "{}",
    "tests/fuzz/samples/postal.csv" => "{}",
}
