use super::*;

#[test]
fn a_small_file_that_declares_too_much_is_refused() {
    assert_refused(open("huge-raster.tif", ""), "limit of 1,000,000,000 raster cells");
    assert_refused(open("huge-sheet.xlsx", ""), "limit of 4,096 columns");
    let grid = "ncols 2000000000\nnrows 1e12\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n";
    assert_refused(read(grid, ""), "limit|raster cells");
    assert_refused(read(format!("x,y\n{}", "1,".repeat(5000)), ""), "limit|columns");
}

#[test]
fn deep_nesting_is_refused() {
    let json =
        r#"{"type": "GeometryCollection", "geometries": ["#.repeat(5000) + &"]}".repeat(5000);
    assert_refused(read(json, ""), "nests past the limit");
    let wkt = "GEOMETRYCOLLECTION(".repeat(5000) + "POINT(1 2)" + &")".repeat(5000);
    assert_refused(read(format!("id,wkt\n1,{wkt}\n"), ""), "row 2|nests past the limit");
}

#[test]
fn a_file_past_the_limit_is_not_read() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(crate::read::limits::FILE_BYTES.most + 1).unwrap();
    assert_refused(load(file.path(), &flags("")), "limit of 2,000,000,000 bytes");
}
