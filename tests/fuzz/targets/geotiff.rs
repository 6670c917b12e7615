//! GeoTIFF: strips, tiles, predictors, masks, keys and .aux.xml.
#![no_main]

catchment_fuzz::target! {
    catchment_fuzz::problem,
    "fixtures/files/rasters/12-bits.tif" => "{}",
    "fixtures/files/rasters/alpha.tif" => "{}",
    "fixtures/files/rasters/float-predictor.tif" => "{}",
    "fixtures/files/rasters/integer-predictor.tif" => "{}",
    "fixtures/files/rasters/albers-feet.tif" => "{}",
    "fixtures/files/faults/mask.tif" => "{}",
    "fixtures/files/faults/sidecar.tif fixtures/files/faults/sidecar.tif.aux.xml" => "{}",
}
