use super::*;

#[test]
fn every_format_gives_the_same_shops() {
    for name in [
        "shops.csv",
        "shops.csv.gz",
        "shops-french.csv",
        "shops-utf16.txt",
        "shops-wkt.csv",
        "shops.xlsx",
        "shops.geojson",
        "shops.shp",
    ] {
        let loaded = assert_shops(open(name, ""), name);
        assert_eq!(points(&loaded).names, SHOPS.iter().map(|shop| shop.0).collect(), "{name}");
        assert_eq!(loaded.warnings.len(), usize::from(name == "shops-french.csv"), "{name}");
    }
}

#[test]
fn separators_line_ends_and_surroundings_change_nothing() {
    let clean = clean();
    let european = clean.replace(',', ";").replace('.', ",");
    for text in [
        format!("\u{feff}{clean}"),
        clean.replace('\n', "\r"),
        clean.replace('\n', " \r\n\r\n"),
        clean.replace(',', "\t"),
        clean.replace(',', " | "),
        clean.replace(',', "   "),
        format!("# {}", clean.replace(',', " ")),
        clean.replace('\n', ",,\n"),
        european.replace(';', "\t"),
        european.replace(';', " "),
        clean.replace("Nancy", "Nancy\0\0"),
        clean.replace("-1.68", "(1.68)"),
        format!("sep=;\n{european}"),
        format!("Shops, by latitude, longitude\nExported, 2026, 12\n\n{european};;;\n"),
        format!(
            "Exported,2026,12\n# a note, with, many, more, commas\n{clean}Source: the ledger\n"
        ),
        format!("```csv\n{clean}```\n"),
        clean.replacen("demand\n", "demand\n,deg,deg,t\n", 1),
        clean.replace("Rennes", "name,lat,lon,demand\nRennes"),
        shops("|name|lat|lon|demand|\n|---|--:|--:|--:|\n", "|{name}|{lat}|{lon}|{demand}|"),
        shops("name, lat, lon, demand\n", "\"{name}, FR\", \"{lat}\", {lon}, {demand}"),
        shops("name,lat,lon,demand\n", "\"{name}\n\"\"centre\"\"\",{lat},{lon},{demand}"),
    ] {
        assert_eq!(
            assert_shops(read(&text, ""), &text).warnings.len(),
            usize::from(text.contains("Source") || text.contains("deg")),
            "{text}"
        );
    }
}

#[test]
fn columns_are_found_by_their_titles() {
    for (header, row) in [
        ("Volume, LONGITUDE ,Latitude (WGS84),ID", "{demand},{lon},{lat},7"),
        ("custLat,custLng,Annual demand (t),Long description", "{lat},{lon},{demand},a"),
        ("INTPTLAT,INTPTLONG,POP2020,ALAND", "+{lat},{lon},{demand},5"),
        ("Breitengrad,Längengrad,Menge,Länge,Breite", "{lat},{lon},{demand},2,3"),
        ("lat,lon,depot_lat,depot_lon,qty", "{lat},{lon},47,2,{demand}"),
        ("Zip,lat,lon,No. of orders,Sales rank", "75001,{lat},{lon},{demand},4"),
        ("demand,name,geom", "{demand},{name},SRID=4326;POINT({lon} {lat})"),
        ("위도,경도,수요", "{lat},{lon},{demand}"),
        ("x,y,Широта,Долгота,Спрос", "1,2,{lat},{lon},{demand}"),
        ("lat_lon,demand", "\"({lat}, {lon})\",{demand}"),
        ("LonLat,sales", "{lon} {lat},${demand}"),
        ("shape,weight", "point z ({lon} {lat} 9),{demand} kg"),
        ("shape,weight", "POINT({lon} {lat} 9),{demand}"),
    ] {
        let loaded = assert_shops(read(shops(&format!("{header}\n"), row), ""), header);
        assert_eq!(loaded.warnings, [""; 0], "{header}");
    }
}

#[test]
fn flags_name_columns_by_title_or_number() {
    let text = shops("Report\nwho,a,b,Jan,Feb\n", "{name},{lat},{lon},1,{demand}");
    assert_refused(read(&text, ""), "\"who\", \"a\"|--lon");
    for line in ["--lat A --lon b --weight feb --names who", "--lat 2 --lon 3 --weight 5 --names 1"]
    {
        assert_eq!(points(&assert_shops(read(&text, line), line)).names.get(1), Some("Nancy"));
    }
    assert_warns(&read(&text, "--lat a --lon b").unwrap(), "\"Jan\", \"Feb\"|--weight");
    assert_refused(read(&text, "--lat a --lon b --weight Febr"), "nearest is \"Feb\"");
    assert_refused(read(&text, "--lat a --lon bb"), "\"bb\"|nearest is \"b\"");
}

#[test]
fn rivals_are_asked_about() {
    let weights = shops("lat,lon,orders,sales\n", "{lat},{lon},{demand},5");
    assert_refused(read(&weights, ""), "\"orders\", \"sales\"|--weight");
    assert_eq!(total(&read(&weights, "--weight none").unwrap()), 6.0);
    let trips = shops("from_lat,from_lon,to_lat,to_lon\n", "{lat},{lon},47.5,2.5");
    assert_refused(read(trips, ""), "several pairs|--lon");
    assert_refused(open("two-years.xlsx", ""), "\"Shops\", \"Next year\"|--sheet");
    assert_eq!(total(&open("two-years.xlsx", "--sheet 3").unwrap()), 2.0 * 17945.5);
    assert_shops(open("two-years.xlsx", "--sheet shops"), "by name");
    assert_refused(open("two-years.xlsx", "--sheet notes"), "sheet \"Notes\"|no coordinates");
}

#[test]
fn a_table_without_a_header_is_read_by_its_numbers() {
    for row in ["{name},{lat},{lon},{demand}", "{lon};{lat};{demand}"] {
        assert_warns(&assert_shops(read(shops("", row), ""), row), "which coordinate|--lat");
    }
    let east = read("1,129.37,37.11\n2,129.41,36.97\n3,129.46,36.68\n", "").unwrap();
    assert_eq!((points(&east).positions[0], total(&east)), ([129.37, 37.11], 3.0));
    let planar = read("0 0\n400 300\n", "").unwrap();
    assert!(!planar.problem.coordinates.is_geographic());
    assert_eq!(points(&planar).positions, [[0.0, 0.0], [400.0, 300.0]]);
    assert_refused(read("45.11,41.23\n44.62,42.87\n", ""), "--lon 1 --lat 2 or --lon 2 --lat 1");
    let from_r = read("\"x\",\"y\"\n\"1\",500,700\n\"2\",600,900\n", "").unwrap();
    assert_eq!(points(&from_r).positions, [[500.0, 700.0], [600.0, 900.0]]);
}

#[test]
fn hemispheres_are_read_wherever_they_stand() {
    for text in [
        "lat,lon\n33.5°N,84.25°W\n",
        "y,x\nN33 30,W84 15\n",
        "LatD,LatM,LatS,NS,LonD,LonM,LonS,EW\n33,30,0,N,84,15,0,W\n",
        "lat,ns,lon,ew\n33.5,N,84.25,W\n",
        "Latitude (°N),Longitude (°W)\n33.5,84.25\n",
        "where\n84.25W 33.5N\n",
    ] {
        assert_eq!(points(&read(text, "").unwrap()).positions, [[-84.25, 33.5]], "{text}");
    }
    let numbered = read("lat,min,lon,min\n33,30,-84,15\n", "--lat 1 --lon 3").unwrap();
    assert_eq!(points(&numbered).positions, [[-84.25, 33.5]]);
}

#[test]
fn thousands_follow_the_column_then_the_file_or_are_asked_about() {
    for (text, line, sum) in [
        ("x,y,demand\n0.5,1,\"1,200\"\n9,9,\"3,456\"\n", "", 4656.0),
        ("x;y;demand\n0,5;1;1.200\n9;9;3.456\n", "", 4656.0),
        ("x;y;demand\n0,5;1;1,200\n9;9;3,456\n", "", 4.656),
        ("x;y;demand\n0;1;1.200\n9;9;950\n", "", 2150.0),
        ("x;y;demand\n0;1;1.200\n9;9;0,5\n", "", 1200.5),
        ("x,y,demand\n0,1,1.234\n9,9,5\n", "", 6.234),
        ("x;y;demand\n0;1;1.234\n9;9;5\n", "--decimal comma", 1239.0),
    ] {
        assert_near(total(&read(text, line).unwrap()), sum, 1e-12);
    }
    for text in ["x;y;demand\n0;1;1.234\n9;9;5\n", "x;y;demand\n0.5;1;1.200\n9;9;950\n"] {
        assert_refused(read(text, ""), "row 2, column \"demand\"|--decimal");
    }
}

#[test]
fn totals_are_left_out_and_checked() {
    for row in [
        "Total,,,17945.5",
        ",,,17945.5",
        ",Sum,,17945.5",
        "TOTAL,280.54,15.39,17945.5",
        "Total,0,0,17945.5",
    ] {
        let loaded = assert_shops(read(clean() + row, ""), row);
        assert!(loaded.warnings.is_empty() && loaded.understood[1].contains("row 8 as totals"));
    }
    assert_warns(&read(clean() + "Total,,,20000", "").unwrap(), "20,000|17,945.5");
    assert_eq!(total(&read(clean() + "Total,46.1,3.4,0.5", "").unwrap()), 17946.0);
}

#[test]
fn doubtful_rows_get_a_warning() {
    for (row, words) in [
        ("Metz,,,40", "without coordinates|demand of 40|row 8"),
        ("Metz,NA,NA,40", "without coordinates|row 8"),
        ("Metz,49.1,6.2,", "empty|row 8"),
        ("Metz,46.1,3.4", "fewer cells in row 8"),
        ("Total,46.1,3.4,40", "row 8 is named like a total"),
        ("Metz,0,0,1", "row 8 is at 0, 0"),
        ("Metz,-9.1,6.2,1", "row 8 is far"),
    ] {
        assert_warns(&read(clean() + row, "").unwrap(), words);
    }
    assert_warns(&read(shops("x,y\n", "{lon},{lat}"), "").unwrap(), "--coordinates geographic");
}

#[test]
fn a_bad_cell_is_named_by_row_column_and_text() {
    for (row, words) in [
        ("Metz,49.1,6.2,lots", "column \"demand\": \"lots\" is not a number"),
        ("Metz,49.1,6.2,NaN", "\"NaN\" is not a number"),
        ("Metz,49.1,6.2,(40)", "\"(40)\" is negative"),
        ("Metz,49.1,6.2,\"4,5\"", "\"4,5\"|decimal point"),
        ("Metz,49.1,6.2,3k", "\"3k\"|unit"),
        ("Metz,49.1,,40", "column \"lon\"|half a position"),
        ("Metz,here,there,40", "\"there\" is not a coordinate"),
        ("Metz,491.2,6.2,40", "column \"lat\": \"491.2\" is out of range"),
        ("Metz,49.119.309,6.2,40", "lost its decimal mark"),
        ("Metz,6.2E,49.1N,40", "swapped"),
        ("Metz,49.1,6.2,1,200", "5 cells|quotes"),
        ("\"Metz,49.1,6.2,40\nPau,43.3,-0.4,5", "quote that is not closed"),
    ] {
        for end in ["\n", "\r\n"] {
            let text = format!("\n{}\n{row}\n", clean()).replace('\n', end);
            assert_refused(read(text, ""), &format!("given, row 1|{words}"));
        }
    }
    assert_refused(read(format!("\r\n{}\r\nMetz,1,1,a", clean()), ""), "given, row 10,");
    assert_refused(read("x,y,demand\n0,0,0\n5,1,0\n", ""), "no demand");
    assert_refused(read("STOP NO X Y DEMAND DUE TIME\n1 45 68 10 967\n", ""), "5 cells|space");
    assert_refused(read("lat,lon\n", ""), "no row");
    assert_refused(read("", ""), "empty");
}

#[test]
fn other_numbers_under_the_titles_of_degrees_are_noticed() {
    assert_refused(read("lat,lon\n139.7,35.7\n135.5,34.7\n", ""), "swapped|--lon lat --lat lon");
    let swapped = shops("lon,lat,demand\n", "{lat},{lon},{demand}");
    assert_warns(&read(&swapped, "").unwrap(), "swapped|nobody lives");
    assert_refused(read("lat,lon\n-87.6,41.9\n-89.6,39.8\n", ""), "swapped");
    assert_shops(read(&swapped, "--lon lat --lat lon"), "mended");
    assert!(read(&swapped, "--coordinates geographic").unwrap().warnings.is_empty());
    assert_refused(read("lat,lon\n0.836,0.033\n0.849,0.108\n", ""), "radians");
    let metres = "latitude,longitude\n5300722.5,436787.9\n5300900,437000\n";
    assert_refused(read(metres, ""), "projected|--coordinates planar");
    let planar = read(metres, "--coordinates planar").unwrap();
    assert_eq!(points(&planar).positions[1], [437_000.0, 5_300_900.0]);
}

#[test]
fn other_formats_are_named() {
    assert_refused(read(b"fgb\x03fgb\0", ""), "FlatGeobuf|ogr2ogr");
    assert_refused(read("<?xml version=\"1.0\"?><gpx/>", ""), "GPX");
    assert_refused(read(b"\x01\x02\0\x03\xff\xfe\x05\x06\x07\x08\x09\x10\x11\x12", ""), "not text");
    assert_refused(open("shops.dbf", ""), ".shp");
    assert_warns(&open("shops.csv", "--sheet 2").unwrap(), "--sheet");
}
