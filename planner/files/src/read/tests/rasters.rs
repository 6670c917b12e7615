use super::*;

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
