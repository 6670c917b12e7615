//! What is given is used, or named in a warning.

use super::*;

const STORES: &str = "store,demand\nAsh,10\nElm,20\n";
const LANES: &str = "from,to,km\nN,Ash,4\nN,Elm,5\nS,Ash,8\nS,Elm,6\n";

#[test]
fn columns_and_rows_beside_a_matrix() {
    let with = |lanes: &str, sites| {
        with_matrix(STORES, lanes, sites, "design.candidates = 's.csv'", "").unwrap()
    };
    assert_eq!(with(LANES, "id,name,fixed_cost\n7,N,1\n9,S,2\n").warnings, [""; 0]);
    assert_warns(&with(LANES, "name,exit_fee\nN,70\nS,90\n"), "s.csv|\"exit_fee\" is not used");
    assert_warns(&with(LANES, "name\nN\n"), "m.csv|not among the sites|\"S\"");
    let unknown = with(LANES, "name,fixed_cost\nN,n/a\nS,90\n");
    assert_warns(&unknown, "\"n/a\"|row 2");
    assert_warns(&unknown, "no `fixed_cost` is given for N");
    let tolls = LANES.replace('\n', ",3\n").replace("km,3", "km,toll");
    assert_warns(&with(&tolls, "name\nN\nS\n"), "m.csv|\"toll\" is not used");
}

#[test]
fn keys_without_effect() {
    let keys = "cost.circuity = 1.3\nmetric = 'manhattan'\ntravel.join_within = 2";
    let loaded = with_matrix(STORES, LANES, "", keys, "--max-snap 5").unwrap();
    for words in ["line 3|`cost.circuity`", "`metric`|matrix", "join_within|roads", "--max-snap"] {
        assert_warns(&loaded, words);
    }
}

#[test]
fn years_and_layers_that_are_added_up() {
    let table = |title: &str, [a, b]: [&str; 2]| {
        read(format!("x,y,demand,{title}\n0,0,1,{a}\n500,0,2,{a}\n0,0,4,{b}\n"), "").unwrap()
    };
    assert_warns(&table("period", ["2024", "2025"]), "adds up|--where 'period=2025'");
    assert_warns(&table("order date", ["2024-12-30", "2025-01-02"]), "\"2024\", \"2025\"");
    assert_warns(&table("layer", ["towns", "counties"]), "adds up|layer");
    assert_eq!(table("order date", ["2024-01-30", "2024-06-02"]).warnings, [""; 0]);
}

#[test]
fn nested_properties_are_columns() {
    let point = r#""geometry": {"type": "Point", "coordinates": [2, 48]}"#;
    let feature =
        format!(r#"{{"type": "Feature", {point}, "properties": {{"of": {{"demand": 7}}}}}}"#);
    assert_eq!(total(&read(feature, "").unwrap()), 7.0);
}

#[test]
fn a_day_holds_all_of_its_hours() {
    for (condition, demand) in [(">=2024-01-02", 27.0), ("<=2024-01-02", 120.0), ("=2024/1/3", 3.0)]
    {
        let loaded = open("faults/nanoseconds.parquet", &format!("--where when{condition}"));
        assert_eq!(total(&loaded.unwrap()), demand, "{condition}");
    }
    let mixed = read("x,y,day\n0,0,2024-03-01\n500,0,02/03/2024\n", "--where day>2024-01-01");
    assert_warns(&mixed.unwrap(), "row 3|\"02/03/2024\"");
}

#[test]
fn a_bad_cell_is_blamed_on_its_own_file() {
    let keys = "[demand]\nfile = 'places.csv'\njoin = 'sales.csv'\n";
    let (places, sales) = ("id,x,y\na,0,0\nb,500,0\n", "id,demand\nb,lots\na,1\n");
    let files = [("p.toml", keys), ("places.csv", places), ("sales.csv", sales)];
    assert_refused(read_together(&files, ""), "sales.csv, row 2|lots");
}
