use catchment_study::problem::Plane;

use super::*;
use crate::read::{examples, starter};

const SQUARE: &str = "[region]\npolygon = [[0, 0], [9, 0], [9, 9], [0, 9]]\n";

#[test]
fn a_mistake_is_named_with_its_line_and_its_remedy() {
    for (rest, words) in [
        ("[cost]\noutbond = 1", "line 4|`outbond`|`outbound`"),
        ("[cost]\nterminals = 4", "line 4|belongs under [design]"),
        ("[cost]\noutbound = 'one'", "line 4|expected a number"),
        ("[cost]\nterminal = 250,000", "line 4|no commas"),
        ("[demand]\nfile = \"C:\\data\\a.csv\"", "line 4|single quotes"),
        ("[demand]\ndensity = -1", "line 4|negative"),
        ("[demand]\ndensity = inf", "line 4|finite"),
        ("[demand]\ndensity = 'x - 5'", "line 4|negative"),
        ("[demand]\ndensity = '2 * z'", "line 4|`z`"),
        ("[demand]\ndensity = '1 / R'", "line 4|[[depots]]"),
        ("[demand]\ndensity = 1\n[design]\nterminals = 2000000", "line 6|250000"),
        ("[demand]\ndensity = 1\n[[depots]]\nx = 1", "line 5|`y`"),
        ("", "`file` or `density`"),
    ] {
        let text = format!("{SQUARE}{rest}\n");
        assert_refused(read_together(&[("a.toml", &text)], ""), &format!("a.toml|{words}"));
    }
    assert_refused(read("format = 2\n[demand]\n", ""), "line 1|format 1");
    assert_refused(read("[demand]\nfile = 'gone.csv'\n", ""), "gone.csv|no such file");
    let line = "[region]\npolygon = [[0, 0], [1, 1], [2, 2]]\n[demand]\ndensity = 1\n";
    assert_refused(read(line, ""), "line 2|no area");
}

#[test]
fn flags_override_keys() {
    let problem = "unit = 'km'\n[demand]\nfile = 'd.csv'\nweight = 'a'\nscale = 2\n\
                   [design]\ncapacity = 5\nexisting = { file = 'd.csv', lon = 2, lat = 1 }\n";
    let files = [("a.toml", problem), ("d.csv", "lat,lon,a,b\n47.5,2.5,1,10\n")];
    assert_eq!(total(&read_together(&files, "").unwrap()), 2.0);
    let loaded = read_together(&files, "--weight b --unit miles --capacity 7").unwrap();
    let Loaded { problem, inputs, .. } = &loaded;
    assert_eq!((total(&loaded), problem.coordinates.unit_name()), (20.0, Some("miles")));
    assert_eq!(
        (problem.design.capacity, problem.design.existing[0].position),
        (Some(7.0), [2.5, 47.5])
    );
    assert!(inputs.iter().any(|path| path.ends_with("d.csv")));
}

#[test]
fn the_starter_reads_its_file_as_the_file_alone_is_read() {
    for (name, line) in [
        ("shops-french.csv", ""),
        ("shops-utf16.txt", "--unit miles"),
        ("shops-wkt.csv", ""),
        ("two-years.xlsx", "--sheet 3"),
        ("shops.shp", ""),
        ("districts.geojson", ""),
        ("grid.tif", "--raster densities"),
    ] {
        let text = starter(Some(&fixture(name)), &flags(line)).unwrap();
        let (written, alone) =
            (read(&text, "").unwrap().problem, open(name, line).unwrap().problem);
        assert!(
            written.demand == alone.demand && written.coordinates == alone.coordinates,
            "{text}"
        );
        assert_eq!(written.design.terminals, Some(5));
    }
    let text = starter(Some(&fixture("shops.csv")), &flags("")).unwrap();
    assert!(text.contains("\nweight = \"demand\"\n"), "{text}");
    assert!(read(starter(None, &flags("")).unwrap(), "").is_ok());
}

#[test]
fn every_example_loads_and_survives_saving() {
    assert_eq!(examples().len(), 18);
    for example in examples() {
        let (name, title) = (example.name, example.title);
        let loaded = load(Path::new(name), &Overrides::default()).unwrap();
        assert!(loaded.inputs.is_empty() && title.len() > 10, "{name}");
        assert_eq!(loaded.warnings, [""; 0], "{name}");
        assert!(!Plane::new(&loaded.problem).unwrap().region_rings().is_empty());
        let saved = serde_json::to_string(&loaded.problem).unwrap();
        assert!(loaded.problem == serde_json::from_str(&saved).unwrap(), "{name}");
    }
}
