//! Matrices as other programs write them.

use super::*;

const STORES: &str = "store,demand\nAsh,10\nElm,20\nOak,30\n";
const WIDE: &str = "site,Ash,Elm,Oak\nN,4,5,9\nS,8,6,3\n";
const NONE: f64 = f64::INFINITY;

fn load(matrix: &str, line: &str) -> Loaded {
    with_matrix(STORES, matrix, "", "", line).unwrap_or_else(|error| panic!("{matrix}: {error}"))
}

/// The values from each candidate to each customer.
fn values(loaded: &Loaded) -> Vec<Vec<f64>> {
    let rows = &loaded.problem.travel.matrix.as_ref().unwrap().rows;
    let sites = loaded.problem.design.candidates.iter().map(|site| site.in_matrix.unwrap());
    sites.map(|site| rows.iter().map(|row| row.get(site)).collect()).collect()
}

/// The pairs of `WIDE` under `header`. In `row`, `{i}` and `{j}` count from `first`, and `{n}` from 1.
fn long(header: &str, row: &str, first: usize) -> String {
    let line = |(index, value): (usize, u32)| {
        let (i, j) = (index / 3, index % 3);
        let row = row.replace("{from}", ["N", "S"][i]).replace("{to}", ["Ash", "Elm", "Oak"][j]);
        let numbers =
            [("{i}", first + i), ("{j}", first + j), ("{n}", index + 1), ("{v}", value as usize)];
        numbers.iter().fold(row, |row, (mark, number)| row.replace(mark, &number.to_string()))
            + "\n"
    };
    format!("{header}\n")
        + &[4, 5, 9, 8, 6, 3].into_iter().enumerate().map(line).collect::<String>()
}

#[test]
fn the_tables_of_other_programs_give_the_same_values() {
    let pair = |value| format!(r#"{{"distance": {value}, "time": 60}}"#);
    let valhalla = [[4, 5, 9], [8, 6, 3]].map(|row| row.map(pair).join(",")).join("],[");
    for matrix in [
        "0,1,2\n4,5,9\n8,6,3\n".into(),
        "0,1\n4,8\n5,6\n9,3\n".into(),
        ",0,1,2\n0,4,5,9\n1,8,6,3\n".into(),
        long("0,1,2", "{from},{to},{v}", 0),
        long("i,j,d", "{i},{j},{v}", 0),
        long("InputID,TargetID,Distance", "{from},{to},{v}", 0),
        long("origin_id,destination_id,entry_cost,total_cost", "{from},{to},1,{v}", 0),
        long(
            "OID,Name,OriginID,DestinationID,Shape_Length,Total_Miles",
            "{n},{from} - {to},{i},{j},1,{v}",
            7,
        ),
        long("fid,OriginID,DestinationID,DestinationRank,Total_Length", "{n},{i},{j},{v},{v}", 1),
        long("lane,from,to,km", "{n},{i},{j},{v}", 1),
        long("from,to,duration", "{from},{to},0:0{v}:00", 0),
        long("from,to,duration", "{from},{to},0 days 00:0{v}:00", 0),
        r#"{"code": "Ok", "distances": [[4, 5, 9], [8, 6, 3]], "sources": [{"name": ""}]}"#.into(),
        r#"{"sources_to_targets": {"durations": [[4, 5, 9], [8, 6, 3]]}}"#.into(),
        format!(r#"{{"sources_to_targets": [[{valhalla}]], "units": "miles"}}"#),
    ] {
        assert_eq!(values(&load(&matrix, "")), [[4.0, 5.0, 9.0], [8.0, 6.0, 3.0]], "{matrix}");
    }
}

#[test]
fn a_stated_unit_is_converted_and_never_renamed() {
    let miles = load(&long("from,to,km", "{from},{to},{v}", 0), "--unit miles");
    assert_near(values(&miles)[0][0], 4.0 / 1.609344, 1e-12);
    let minutes = load(&long("from,to,minutes", "{from},{to},{v}", 0), "--unit km");
    assert_eq!((minutes.problem.unit_name(), values(&minutes)[0][0]), (Some("min"), 4.0));
}

#[test]
fn two_readings_are_refused() {
    let refused =
        |matrix: &str, words| assert_refused(with_matrix(STORES, matrix, "", "", ""), words);
    refused(&long("from,to,km,,a,b,miles", "{from},{to},{v},,1,2,3", 0), "two tables|column 4");
    refused(&long("from,to,km,from,to,km", "{from},{to},{v},1,2,3", 0), "two tables");
    refused(&long("from,to,cost_2024,cost_2025", "{from},{to},{v},1", 0), "--matrix-column");
    refused("4,5\n8,6\n", "no labels|3 customers");
}

#[test]
fn a_filter_does_not_turn_a_matrix_without_labels() {
    for matrix in ["4,5,9\n8,6,3\n", "site,1,2,3\nN,4,5,9\nS,8,6,3\n"] {
        assert_eq!(values(&load(matrix, "--where store!=Elm")), [[4.0, 9.0], [8.0, 3.0]]);
    }
}

#[test]
fn half_a_matrix_is_mirrored() {
    for lower in ["0", ""] {
        let half = load(&",Ash,Elm,Oak\nAsh,_,2,9\nElm,_,_,3\nOak,_,_,_\n".replace('_', lower), "");
        assert_eq!(values(&half), [[0.0, 2.0, 9.0], [2.0, 0.0, 3.0], [9.0, 3.0, 0.0]]);
        assert_warns(&half, "one direction");
    }
}

#[test]
fn values_that_make_no_sense_are_named() {
    for marker in ["999", "999999", "2147483647"] {
        let marked = load(&WIDE.replace('9', marker), "");
        assert_eq!(values(&marked)[0], [4.0, 5.0, NONE]);
        assert_warns(&marked, &format!("{marker}|no route"));
    }
    assert_warns(&load(&WIDE.replace('9', "1e6"), ""), "1000000 is priced");
    assert_warns(&load(&WIDE.replace(['5', '9'], "0"), ""), "0 for 2 pairs");
    let slip = long("from,to,km", "{from}orth,{to},{v}", 0).replace("North,Elm", "Nroth,Elm");
    assert_warns(&load(&slip, ""), "\"Nroth\" and \"North\"");
    assert_eq!(load(WIDE, "").warnings, [""; 0]);
}

#[test]
fn either_side_alone_may_have_coordinates_and_a_polygon_is_one_customer() {
    let (sites, keys) =
        ("name,lon,lat\nN,-87.6,41.9\nS,-96.8,32.8\n", "design.candidates = 's.csv'");
    let square = "\"POLYGON((5 52,6 52,6 53,5 52))\"";
    let districts = format!("name,demand,wkt\nOak,1,{square}\nAsh,1,{square}\nElm,1,{square}\n");
    assert_eq!(values(&with_matrix(STORES, WIDE, sites, keys, "").unwrap())[0], [4.0, 5.0, 9.0]);
    let by_district = with_matrix(&districts, WIDE, "name\nS\n", keys, "").unwrap();
    assert_eq!(values(&by_district), [[3.0, 8.0, 6.0]]);
}

#[test]
fn a_matrix_may_be_wider_than_a_table_of_places() {
    let row = |cell: fn(usize) -> String| (0..5000).map(cell).collect::<Vec<_>>().join(",");
    let matrix =
        format!("site,{}\nN,{}\n", row(|it| format!("c{it}")), row(|it| (it + 1).to_string()));
    let loaded = with_matrix("store,demand\nc4999,1\nc7,1\n", &matrix, "", "", "").unwrap();
    assert_eq!(values(&loaded), [[5000.0, 8.0]]);
}
