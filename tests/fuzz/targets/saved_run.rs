//! Saved runs.
#![no_main]

catchment_fuzz::target! {
    |path, _| drop(catchment_files::saved::read(path)),
    "fixtures/golden/edits.json" => "{}",
    "fixtures/golden/falling-10.json" => "{}",
    "fixtures/golden/candidates.json" => "{}",
}
