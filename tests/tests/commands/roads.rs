//! Reading roads, the table of routes, and the commands on roads.

use std::fs;
use std::path::Path;

use crate::folder::{Folder, holds, list, near, number};

const HELSINKI: &str = "restaurants.csv --roads helsinki.osm.pbf";
/// A hundredth of a degree along the equator, in kilometres.
const BLOCK: f64 = 1.11;

fn with_roads() -> Folder {
    let folder = Folder::new();
    for name in ["helsinki.osm.pbf", "restaurants.csv", "unsorted.osm.pbf"] {
        folder.fetch(&Path::new("roads").join(name), name);
    }
    folder
        .write("coast.csv", "name,lon,lat\nA,0,0\nB,0.01,0\nC,0.01,0.01\nD,0,0.01\nIsle,0.06,0\n");
    folder
}

/// The distance and the minutes of a pair in what `catchment matrix` printed.
fn route(table: &str, pair: &str) -> Option<[f64; 2]> {
    let values = table.lines().find_map(|line| line.strip_prefix(pair)?.strip_prefix(','));
    let (distance, time) = values.unwrap().split_once(',').unwrap();
    Some([distance.parse().ok()?, time.parse().ok()?])
}

#[test]
fn an_unsorted_extract_keeps_its_directions_barriers_and_ferry() {
    let outcome =
        with_roads().run("matrix coast.csv --roads unsorted.osm.pbf --coordinates geographic");
    let table = outcome.exits(0).says(&["1 way cut at the extract's edge"]).stdout;
    assert!(table.starts_with("from,to,distance,time\n"));
    for (pair, blocks) in [("A,B", 1.0), ("B,A", 3.0), ("A,C", 2.0), ("B,D", 2.0), ("B,Isle", 5.0)]
    {
        near(route(&table, pair).unwrap()[0], blocks * BLOCK, 0.005);
    }
    // Half an hour on the ferry, and a block at four fifths of 80 km/h.
    near(route(&table, "B,Isle").unwrap()[1], 30.0 + BLOCK * 60.0 / 64.0, 0.001);
}

#[test]
fn the_problem_file_sets_speeds() {
    let folder = with_roads();
    let plan = |speeds: &str| {
        let keys = "coordinates = 'geographic'\n[demand]\nfile = 'coast.csv'\n[travel]\nroads = 'unsorted.osm.pbf'";
        folder.write("plan.toml", format!("{keys}\n[travel.speeds]\n{speeds}"));
        folder.run("matrix plan.toml")
    };
    let table = plan("residential = 10\nferry = '20 km/h'").exits(0).stdout;
    near(route(&table, "B,Isle").unwrap()[1], (4.0 * 3.0 + 6.0) * BLOCK, 0.005);
    plan("residental = 10").exits(2).says(&["residental", "`residential`"]);
    plan("residential = 0").exits(2).says(&["travel.speeds.residential"]);
}

#[test]
fn printed_routes_cannot_act_on_a_terminal_and_still_read_back() {
    let folder = Folder::new();
    folder.write("lines.csv", "wkt\n\"LINESTRING(0 0,5000 0)\"\n");
    folder.write("c.csv", "name,x,y\nWest\x1b[2J,0,0\nEast,5000,0\n");
    let table = folder.run("matrix c.csv --roads lines.csv --unit m").exits(0).stdout;
    assert!(table.contains("West [2J") && !table.contains('\x1b'));
    folder.write("m.csv", table);
    assert_eq!(folder.json("solve c.csv --matrix m.csv --terminals 1")["cost"]["total"], 5000.0);
}

#[test]
fn lines_are_joined_and_an_island_is_named() {
    let folder = Folder::new();
    folder.write(
        "lines.csv",
        "wkt,mph\n\"LINESTRING(0 0,5000 0,9000 0)\",30\n\"LINESTRING(5000 0,5000 4000)\",30\n\
         \"LINESTRING(7000 2,7000 3000)\",\n\"LINESTRING(0 9000,900 9000)\",30\n",
    );
    folder.write("c.csv", "name,x,y\nWest,0,-30\nNorth,5000,4000\nGap,7000,3000\nIsle,0,9000\n");
    let input = "c.csv --roads lines.csv --unit m";
    let table = folder.run(&format!("matrix {input}")).exits(0).says(&["1 end joined"]).stdout;
    let [distance, minutes] = route(&table, "West,North").unwrap();
    near(distance, 9000.0, 1e-6);
    near(minutes, 60.0 * 9.0 / (30.0 * 1.609344), 1e-5);
    near(route(&table, "West,Gap").unwrap()[0], 10_000.0, 1e-6);
    assert_eq!(route(&table, "West,Isle"), None);

    let answer = folder.json(&format!("solve {input} --terminals 2"));
    holds(&answer["warnings"].to_string(), &["no route", "Isle"]);
    near(number(&answer["cost"]["total"]), 14_000.0, 1e-6);
    near(number(&answer["roads"]["moved"]["max"]), 30.0, 1e-6);
    folder.run(&format!("solve {input} --terminals 1")).exits(3).says(&["Isle"]);
    let far = format!("solve {input} --terminals 2 --max-snap 20");
    folder.run(&far).exits(2).says(&["max_snap", "West"]);
}

#[test]
fn roads_are_put_into_the_unit_and_the_system_of_projected_customers() {
    let folder = Folder::new();
    // At 60° north, Mercator's 20 km are 10 km on the ground.
    for (code, x, y, km) in [(3395, 1e6, 8_362_698.55, 10.025), (3035, 4.3e6, 3.2e6, 20.0)] {
        folder.write("c.csv", format!("name,x,y\nA,{x},{y}\nB,{},{y}\n", x + 2e4));
        folder.write("r.csv", format!("id,wkt\n1,\"LINESTRING({x} {y},{} {y})\"\n", x + 2e4));
        let line = format!("matrix c.csv --roads r.csv --crs EPSG:{code} --unit km");
        near(route(&folder.run(&line).exits(0).stdout, "A,B").unwrap()[0], km, 0.005);
    }
}

#[test]
fn a_wrong_or_truncated_extract_is_refused() {
    let folder = with_roads();
    let solve = |input: &str| folder.run(&format!("solve {input} --terminals 2")).exits(2);
    solve("restaurants.csv --roads unsorted.osm.pbf").says(&["covers another area"]);
    solve("restaurants.csv --roads shops.csv").says(&["shops.csv", "has no lines"]);
    solve("restaurants.csv --measure time").says(&["--roads"]);
    let whole = fs::read(folder.path("helsinki.osm.pbf")).unwrap();
    for length in [10, 40, whole.len() / 2, whole.len() - 1] {
        folder.write("cut.osm.pbf", &whole[..length]);
        solve("restaurants.csv --roads cut.osm.pbf").says(&["cut.osm.pbf", "truncated"]);
    }
    folder.write("far.csv", folder.read("restaurants.csv") + "Lighthouse,24.95,60.11\n");
    let far = folder.run("solve far.csv --roads helsinki.osm.pbf --terminals 2 --effort 0.1");
    far.exits(0).says(&["1 customer is more than 2 km from any road: Lighthouse"]);
}

#[test]
fn the_table_of_routes_reads_back_to_the_same_answer() {
    let folder = with_roads();
    let all = folder.read("restaurants.csv");
    let every = |step| all.lines().step_by(step).map(|line| format!("{line}\n"));
    let unnamed = |line: String| line.split_once(',').unwrap().1.to_owned();
    folder.write("few.csv", every(12).collect::<String>());
    folder.write("bare.csv", every(12).map(unnamed).collect::<String>());
    folder.write("sites.csv", every(31).collect::<String>());
    folder.write("plots.csv", every(31).map(unnamed).collect::<String>());
    // Some restaurants share a name.
    for (customers, sites) in [
        ("few", "few"),
        ("bare", "bare"),
        ("restaurants", "sites"),
        ("bare", "plots"),
        ("few", "plots"),
    ] {
        for measure in ["distance", "time"] {
            let given = format!("{customers}.csv --candidates {sites}.csv --measure {measure}");
            let table = folder.run(&format!("matrix {given} --roads helsinki.osm.pbf")).exits(0);
            folder.write("m.csv", table.stdout);
            let [by_road, by_table] = ["--roads helsinki.osm.pbf", "--matrix m.csv"]
                .map(|travel| folder.json(&format!("solve {given} {travel} --terminals 3")));
            near(number(&by_table["cost"]["total"]), number(&by_road["cost"]["total"]), 1e-9);
        }
    }
}

#[test]
fn a_saved_run_needs_no_extract_and_scores_the_same() {
    let folder = with_roads();
    let input = format!("{HELSINKI} --measure time --effort 0.2");
    let answer = folder.json(&format!("solve {input} --terminals 3 --bound --out first"));
    let cost = number(&answer["cost"]["total"]);
    assert_eq!(answer["unit"], "min");
    assert!(number(&answer["roads"]["straight_line"]["cost"]) > cost);
    assert_eq!(folder.rows("first/assignments.csv")[0].last().unwrap(), "moved_to_road");
    let alone = folder.json(&format!("solve {input} --terminals 3 --threads 1"));
    assert_eq!(alone["digest"], answer["digest"]);

    let scored = folder.json(&format!("score {input} --sites first/terminals.csv"));
    near(number(&scored["cost"]["total"]), cost, 1e-3);
    let rows = folder.json(&format!("sweep {input} --terminals 2..4"));
    let costs: Vec<f64> = list(&rows).iter().map(|row| number(&row["cost"]["total"])).collect();
    assert!(costs[0] > costs[1] && costs[1] <= cost && costs[1] > costs[2], "{costs:?}");

    fs::remove_file(folder.path("helsinki.osm.pbf")).unwrap();
    for command in ["replay", "solve"] {
        let again = folder.json(&format!("{command} first/run.json"));
        for field in ["digest", "cost", "bound", "roads"] {
            assert_eq!(again[field], answer[field], "{command} {field}");
        }
    }
}

#[test]
fn polygons_and_rasters_keep_all_of_their_demand() {
    let folder = with_roads();
    let square = "24.94 60.166,24.95 60.166,24.95 60.175,24.94 60.175,24.94 60.166";
    folder.write("area.csv", format!("wkt,demand\n\"POLYGON(({square}))\",100\n"));
    let header = "ncols 2\nnrows 2\nxllcorner 24.94\nyllcorner 60.166\ncellsize 0.004\n";
    folder.write("grid.asc", format!("{header}10 20\n30 40\n"));
    for demand in ["area.csv", "grid.asc --raster counts"] {
        let line = format!("solve {demand} --roads helsinki.osm.pbf --terminals 2 --effort 0.1");
        let answer = folder.json(&line);
        near(list(&answer["terminals"]).iter().map(|it| number(&it["demand"])).sum(), 100.0, 1e-9);
        assert!((0.1..0.8).contains(&number(&answer["coverage"]["mean_distance"])), "{demand}");
    }
}

#[test]
fn the_map_has_the_routes_of_each_terminal() {
    let folder = with_roads();
    folder.run(&format!("solve {HELSINKI} --terminals 3 --out .")).exits(0);
    let map = folder.read("design.svg");
    let roads = map.split_once(r#"id="roads""#).unwrap().1.split_once("</g>").unwrap().0;
    holds(roads, &[r#"data-terminal="0""#, r#"data-terminal="1""#, r#"data-terminal="2""#]);
    assert!(roads.matches('M').count() > 500);
}
