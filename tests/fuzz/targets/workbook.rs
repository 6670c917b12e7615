//! The scans of xlsx, xlsb, xls and ods for hidden rows, merged cells and formulas.
#![no_main]

catchment_fuzz::target! {
    catchment_fuzz::problem,
    "fixtures/files/merged-header.xlsx" => "{}",
    "fixtures/files/shops.xlsb" => "{}",
    "fixtures/files/shops.xls" => "{}",
    "fixtures/files/shops.ods" => "{}",
}
