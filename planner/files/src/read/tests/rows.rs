//! Which rows and columns count: demand, totals, names, conditions and joins.

use super::*;

fn with(titles: &str, cells: &str) -> Outcome {
    read(shops(&format!("lat,lon,{titles}\n"), &format!("{{lat}},{{lon}},{cells}")), "")
}

#[test]
fn an_exact_title_beats_a_loose_one_and_a_guess_is_announced() {
    let exact = assert_shops(with("min_demand,demand", "5,{demand}"), "exact");
    assert!(exact.warnings.is_empty() && exact.understood.concat().contains("not \"min_demand\""));
    assert_warns(
        &assert_shops(with("beds,pop_2020", "5,{demand}"), "loose"),
        "\"pop_2020\"|\"beds\"|--weight",
    );
    assert_warns(
        &assert_shops(with("weight,demand_2030", "{demand},5"), "other word"),
        "\"demand_2030\"",
    );
    let decoy = with("beds,pop_growth", "{demand},1.5").unwrap();
    assert_warns(&decoy, "none is used|\"beds\", \"pop_growth\"");
    assert_eq!(total(&decoy), 6.0);
    assert_warns(&with("sales", "high").unwrap(), "\"sales\"");
    assert_refused(with("Annual demand,volume", "1,2"), "several");
    assert_warns(&open("faults/two_sheets.xlsx", "").unwrap(), "\"Demand\"|--join");
    assert_eq!(open("faults/two_sheets.xlsx", "--weight none").unwrap().warnings, [""; 0]);
}

#[test]
fn totals_are_found_wherever_they_stand() {
    let [north, south] = ["A,48.1,2.1,10\nB,49.3,3.3,25\n", "C,44.5,1.4,30\nD,43.5,4.4,47\n"];
    for (rows, warnings) in [
        (format!("Total,,,112\n{north}{south}"), 0),
        (format!("Total,0,0,112\n{north}{south}"), 0),
        (format!("France,,,112\n{north}{south}"), 0),
        (format!("{north}All,46.35,2.8,112\n{south}"), 0),
        (format!("{north}North total,,,35\n{south}South total,,,77\nGrand total,,,112\n"), 0),
        (
            format!(
                "{north}North total,48.7,2.7,35\n{south}South total,44,2.9,77\nTotal,185.4,11.2,112\n"
            ),
            0,
        ),
        (
            format!(
                "Total,46.35,2.8,112\nNorth total,48.7,2.7,35\n{north}South total,44,2.9,77\n{south}"
            ),
            0,
        ),
        (
            format!(
                "Total,46.35,2.8,112\n{north}Subtotal,48.7,2.7,35\n{south}Subtotal,44,2.9,77\n"
            ),
            0,
        ),
        (format!("{north}{south}France,46.35,2.8,112\n"), 1),
        (format!("{north}{south}Mean total,46.35,2.8,28\n").replace("Mean total", "All"), 0),
    ] {
        let loaded = read(format!("name,lat,lon,demand\n{rows}"), "").unwrap();
        assert_eq!(points(&loaded).weights, [10.0, 25.0, 30.0, 47.0], "{rows}");
        assert_eq!(loaded.warnings.len(), warnings, "{rows}{:?}", loaded.warnings);
    }
    assert_eq!(total(&open("faults/pivot_all.xlsx", "").unwrap()), 100.0);
}

#[test]
fn customers_are_not_taken_for_totals() {
    for (text, sum) in [
        (
            "id,name,lat,lon,demand\n1,A,48.1,2.1,10\n2,B,47.2,3.3,20\n3,Total Access Lyon,45.7,4.8,500\n",
            530.0,
        ),
        (
            "name,lat,lon,demand\nA,48.1,2.1,10\nB,47.2,3.3,20\nTotal Access Lyon,45.7,4.8,30\n",
            60.0,
        ),
        ("brand,lat,lon,demand\nTotal,48.1,2.1,10\nTotal,47.2,3.3,20\nTotal,45.7,4.8,30\n", 60.0),
        ("x,y,demand\n0,0,1\n800,0,1\n0,800,1\n800,800,1\n400,400,4\n", 8.0),
        (
            "name,lat,lon,demand\nAll Saints,48.1,2.1,10\nAll Saints,48.1,2.1,10\nB,47.2,3.3,5\n",
            25.0,
        ),
    ] {
        assert_eq!(total(&read(text, "").unwrap()), sum, "{text}");
    }
    assert_warns(&read(clean() + "Total Access Metz,,,40", "").unwrap(), "without coordinates|40");
}

#[test]
fn a_matrix_is_never_read_as_points() {
    for text in [
        "from/to,1,2,3\n1,0,12,31\n2,12,0,26\n3,31,26,0\n",
        ",X,Y,Z\nX,0,12,31\nY,12,0,26\nZ,31,26,0\n",
        "site,1,2,3,4\nA,5.5,12,31,7\nB,12,8,26,9\n",
        "0 12.5 31\n12.5 0 26\n31 26 0\n",
        "origin,destination,distance\n1,2,12.5\n1,3,31.5\n",
        "1,1,0\n1,2,12\n2,1,12\n2,2,0\n",
    ] {
        assert_refused(read(text, "--weight none"), "--matrix");
    }
}

#[test]
fn stray_quotes_that_pair_up_are_refused() {
    let text = "name,lon,lat,demand\n\"Alpha,2.35,48.85,100\nBeta,4.83,45.76,200\nPipes 6\",5.37,43.3,300\n";
    assert_refused(read(text, ""), "row 2|stray quote");
    let ditto = "name,lon,lat,note\nA,2.35,48.85,\"\nB,4.83,45.76,\"\nC,5.37,43.3,x\n";
    assert_refused(read(ditto, ""), "row 2|stray quote");
}

#[test]
fn the_name_is_the_column_that_tells_places_apart() {
    for titles in ["City Name,Facility Name", "town,customer", "Site name,Clinic name"] {
        let loaded = read(format!("{titles},x,y\nElm,North,0,0\nElm,South,500,9\n"), "").unwrap();
        assert_eq!(points(&loaded).names.get(1), Some("South"), "{titles}");
        assert!(loaded.understood.concat().contains("--names"));
    }
}

const ROLES: &str = "name,lon,lat,volume,type\nA,2.35,48.85,100,Demand\nB,4.83,45.76,250,demand\nPlant,bad,,300,Supply\n";

#[test]
fn where_keeps_the_rows_that_match() {
    assert_warns(
        &read(ROLES.replace("bad,", "5.4,43.3"), "").unwrap(),
        "supply|--where 'type!=Supply'",
    );
    let total_of = |conditions: &[&str]| {
        let mut flags = flags("");
        flags.reading.conditions = conditions.iter().map(|text| text.to_string()).collect();
        load_source(Source::in_memory("given", ROLES.into()), &flags, Notes::default())
    };
    for (conditions, sum) in [
        (&["type=Demand"][..], 350.0),
        (&["Type != 'supply'"], 350.0),
        (&["volume<300", "volume>=250.0"], 250.0),
        (&["name=A", "name=B"], 350.0),
    ] {
        let loaded = total_of(conditions).unwrap();
        assert_eq!((total(&loaded), loaded.warnings.len()), (sum, 0), "{conditions:?}");
    }
    assert_refused(total_of(&["type=Customer"]), "no row|\"Supply\"");
    assert_refused(total_of(&["typ=Demand"]), "nearest is \"type\"");
    assert_refused(total_of(&["type"]), "COLUMN=VALUE");
    assert_near(total(&open("districts.geojson", "--where name=East").unwrap()), 1000.0, 1e-9);
}

fn joined(first: &str, second: &str, keys: &str) -> Outcome {
    let problem = format!("[demand]\nfile = 'a'\njoin = 'b'\n{keys}");
    read_together(&[("p.toml", &problem), ("a", first), ("b", second)], "")
}

#[test]
fn join_adds_columns_and_accounts_for_every_row() {
    let places = "ID,x,y\n007,0.5,0\n8,500,0\n9,0,700\n";
    let loaded = joined(places, "Sales 2026\n\nid;demand\n8;1.200\n7;950\n11;5\n", "").unwrap();
    assert_eq!(points(&loaded).weights, [950.0, 1200.0, 0.0]);
    assert_warns(&loaded, "1 row found no partner|row 4");
    assert_warns(&loaded, "left out 1 row|row 6");
    assert_eq!(loaded.inputs.len(), 3);
    assert_eq!(total(&open("faults/two_sheets.xlsx", "--join Demand").unwrap()), 600.0);

    let years = "id,year,demand\n8,2025,1\n8,2026,20\n9,2026,300\n";
    assert_refused(joined(places, years, ""), "repeated key \"8\"|rows 2, 3");
    assert_eq!(total(&joined(places, years, "where = 'year=2026'").unwrap()), 320.0);
    assert_refused(
        joined("id,x,y\n8,0,0\n8,500,9\n", "id,demand\n8,1\n", ""),
        "repeated key|twice",
    );
    assert_eq!(total(&joined(years, places, "").unwrap()), 321.0);
    assert_refused(joined(places, "code,demand\n8,1\n", ""), "--join-on");
    assert_eq!(total(&joined(places, "code,demand\n8,4\n", "join_on = 'id=code'").unwrap()), 4.0);

    let districts = std::fs::read_to_string(fixture("districts.geojson")).unwrap();
    let sales = "name,sales\nEast,50\nwest,7\n";
    for (first, second) in [(&*districts, sales), (sales, &*districts)] {
        assert_near(total(&joined(first, second, "weight = 'sales'").unwrap()), 57.0, 1e-9);
    }
}

#[test]
fn street_addresses_are_refused_as_such() {
    let text = "Shop,Street\nShop 1,\"1 Oak Road Elm, AB 1\"\nShop 2,\"2 Oak Road Elm, AB 2 \"\n";
    assert_refused(read(text, ""), "coordinates");
}
