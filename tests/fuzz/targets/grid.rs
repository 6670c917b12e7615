//! ESRI ASCII grids, and ArcInfo's .prj.
#![no_main]

catchment_fuzz::target! {
    catchment_fuzz::problem,
    "fixtures/files/grid.asc tests/fuzz/samples/grid.prj" => "{}",
}
