use super::*;

/// The total of each file in `rasters/`, and of its eastern half.
const WHOLE: f64 = 2150.0;
const MASKED: f64 = 1070.0;

fn centre(loaded: &Loaded) -> [f64; 2] {
    let Points { positions, weights, .. } = points(loaded);
    let moment =
        |axis: usize| positions.iter().zip(weights).map(|(at, w)| at[axis] * w).sum::<f64>();
    [0, 1].map(|axis| moment(axis) / total(loaded))
}

fn grid(size: &str, cells: &str) -> String {
    format!("{size}\nXLLCENTER 1000\nYLLCENTER 2000\nCELLSIZE 10\n{cells}\n")
}

#[test]
fn cells_lie_where_the_file_says() {
    for name in ["grid.asc", "grid.tif"] {
        let loaded = open(name, "").unwrap();
        assert!(loaded.problem.coordinates.is_geographic() && points(&loaded).spread);
        assert_near(total(&loaded), 200.0, 1e-9);
        assert_near(centre(&loaded)[0], 3.325, 1e-9);
        assert_near(centre(&loaded)[1], 46.575, 1e-9);
    }
    let centred = read(grid("NCOLS 2\nNROWS 2", "0 -9999 1,5 nan"), "").unwrap();
    assert_near(centre(&centred)[0] + centre(&centred)[1], 3000.0, 1e-9);
}

#[test]
fn a_band_is_chosen_and_scaled() {
    assert_refused(open("grid-utm-bands.tif", ""), "bands 1 to 2|--weight");
    let first = open("grid-utm-bands.tif", "--weight 1").unwrap();
    assert_near(total(&first), 100.0, 1e-9);
    assert_near(centre(&first)[0], 402_650.0, 1e-9);
    assert_near(centre(&first)[1], 5_201_150.0, 1e-9);
    assert_near(total(&open("grid-utm-bands.tif", "--weight 2").unwrap()), 204.5, 1e-9);
}

#[test]
fn densities_are_multiplied_by_the_area_of_each_cell() {
    assert_near(
        total(&open("grid-utm-bands.tif", "--weight 1 --raster densities").unwrap()),
        100.0,
        1e-9,
    );
    let cell_km2 = |south: f64| {
        let height = libm::sin((south + 0.5).to_radians()) - libm::sin(south.to_radians());
        6371.0088 * 6371.0088 * 0.5_f64.to_radians() * height
    };
    let wanted = 30.0 * cell_km2(47.0) + 70.0 * cell_km2(46.5) + 100.0 * cell_km2(46.0);
    assert_near(total(&open("grid.tif", "--raster densities").unwrap()), wanted, 1e-7);
    let named = [("pop_density.asc", &grid("ncols 1\nnrows 1", "3")[..])];
    assert_refused(read_together(&named, ""), "--raster densities");
    assert_near(total(&read_together(&named, "--raster densities").unwrap()), 300.0, 1e-9);
}

#[test]
fn a_large_raster_keeps_its_total_and_its_centre() {
    let loaded = read(grid("ncols 1001\nnrows 1001", &"1 ".repeat(1001 * 1001)), "").unwrap();
    assert_eq!((points(&loaded).weights.len(), total(&loaded)), (501 * 501, 1001.0 * 1001.0));
    assert_near(centre(&loaded)[0], 6000.0, 1e-9);
}

#[test]
fn bad_cells_are_refused() {
    for (cells, words) in [
        ("1 2 3", "fewer"),
        ("1 2 3 4 5", "more"),
        ("1 2 -3 4", "row 2, column 1|negative"),
        ("1 many 3 4", "row 1, column 2|\"many\""),
        ("0 0 0 -9999", "no demand"),
    ] {
        assert_refused(read(grid("ncols 2\nnrows 2", cells), ""), words);
    }
}

/// The totals are those that GDAL reads.
#[test]
fn every_coding_and_mask_gives_its_total() {
    let codings = [
        "4-bits",
        "12-bits",
        "24-bits",
        "24-bits-big",
        "half-floats",
        "float-predictor",
        "integer-predictor",
    ];
    let masked = ["alpha", "outer-mask"].map(|name| (format!("rasters/{name}"), MASKED));
    let faults = [("mask", 600.0), ("sidecar", 600.0), ("nbits1", 64.0), ("lzw_tiled", 43604.0)];
    let faults = faults.map(|(name, sum)| (format!("faults/{name}"), sum));
    for (name, sum) in codings
        .map(|name| (format!("rasters/{name}"), WHOLE))
        .into_iter()
        .chain(masked)
        .chain(faults)
    {
        let loaded = open(&format!("{name}.tif"), "").unwrap_or_else(|error| panic!("{error}"));
        assert!((total(&loaded) / sum - 1.0).abs() < 1e-9, "{name}: {}", total(&loaded));
    }
}

#[test]
fn densities_follow_the_unit_of_the_system() {
    let total_of = |name| total(&open(name, "--raster densities").unwrap());
    assert_near(total_of("faults/geotiff11.tif"), 85681.2, 1e-5);
    assert_near(total_of("rasters/albers-feet.tif"), WHOLE * 0.304_800_6 * 0.304_800_6, 1e-6);
    assert_near(total_of("rasters/mollweide.tif"), WHOLE, 1e-9);
    // A cell of 0.1 grads is 10 km high, and the raster's middle is at 46° north.
    assert_near(
        total_of("rasters/grads.tif"),
        WHOLE * 100.0 * libm::cos(46.0_f64.to_radians()),
        3e-3,
    );
    let [lon, lat] = centre(&open("rasters/grads.tif", "").unwrap());
    assert!((lon - 3.237).abs() < 0.01 && (lat - 45.99).abs() < 0.01, "{lon}, {lat}");
}

#[test]
fn an_undeclared_no_data_value_is_never_counted_in_silence() {
    let with = |cells: &str, line| read(grid("ncols 2\nnrows 2", cells), line).unwrap();
    for mark in ["65535", "255", "3.4028235e38", "-32768", "2147483647"] {
        let loaded = with(&format!("1 20 {mark} {mark}"), "");
        assert_near(total(&loaded), 21.0, 1e-9);
        assert_warns(&loaded, "skipped 2 cells");
    }
    assert_warns(&with("1 250 255 0", ""), "counts cells of 255|--no-data 255");
    assert_near(total(&with("1 20 255 0", "--no-data none")), 276.0, 1e-9);
    assert_near(total(&with("1 20 -1 0", "--no-data -1")), 21.0, 1e-9);
}

#[test]
fn a_grid_has_its_header_in_any_order_and_files_beside_it() {
    let text = "xllcorner 1e6\nNODATA_value null\nyllcorner 6e6\nncols 3\nnrows 1\ncellsize 1000\n1 null 3\n";
    let sidecar = r#"<PAMDataset><PAMRasterBand band="1"><Scale>0.5</Scale><NoDataValue>1</NoDataValue></PAMRasterBand></PAMDataset>"#;
    assert_near(
        total(&read_together(&[("a.asc", text), ("a.asc.aux.xml", sidecar)], "").unwrap()),
        1.5,
        1e-9,
    );
    let old = "Projection ALBERS\nDatum NAD83\nUnits FEET\nParameters\n 29 30 0.0 /* 1st\n45 30 0\n-96 0 0\n23 0 0\n0.0\n0.0\n";
    let feet = read_together(&[("a.asc", text), ("a.prj", old)], "--raster densities").unwrap();
    assert_near(total(&feet), 4.0 * 0.304_800_6 * 0.304_800_6, 1e-6);
    assert_eq!(feet.problem.coordinates.unit_name(), Some("ft"));
}
