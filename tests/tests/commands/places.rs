//! From postal codes to the report; names, closures and the whole globe.

use std::io::Read;

use serde_json::Value;

use crate::folder::{Folder, fixtures, holds, list, near, number};

fn names(answer: &Value) -> Vec<&str> {
    list(&answer["terminals"]).iter().map(|it| it["name"].as_str().unwrap()).collect()
}

#[test]
fn a_sheet_of_postal_codes_gives_a_report() {
    let folder = Folder::new();
    folder.write("orders.csv", "ZIP,pallets\n60601,50\nTBD,10\n2134,30\n60661-1234,10\n");
    let outcome = folder.run("solve orders.csv --terminals 2 --out out").exits(0);
    let outcome =
        outcome.says(&["placed 3 of 4 rows in United States", "10.0% of the demand", "\"TBD\""]);
    assert!(!outcome.prints(&["2 terminals: Chicago and Boston"]).stdout.contains("theorem"));
    let rows = folder.rows("out/assignments.csv");
    assert_eq!(rows[0][2..], ["terminal", "distance", "lon", "lat", "placed_by", "doubt"]);
    assert_eq!(rows[2], ["TBD", "10", "", "", "", "", "", "not found"]);
    assert_eq!([&rows[3][0], &rows[3][2], &rows[3][6]], ["2134", "Boston", "postal code"]);
    near(rows[3][4].parse().unwrap(), -71.13, 1e-3);
    holds(
        &folder.read("out/report.html"),
        &["If one terminal closed", "Boston (100%)", "url(#land)", "GeoNames"],
    );

    let mut book =
        zip::ZipArchive::new(std::fs::File::open(folder.path("out/design.xlsx")).unwrap()).unwrap();
    let mut part = |name: &str| {
        let mut text = String::new();
        book.by_name(name).unwrap().read_to_string(&mut text).unwrap();
        text
    };
    holds(&part("xl/workbook.xml"), &["Summary", "Terminals", "Assignments"]);
    holds(&part("xl/worksheets/sheet3.xml"), &["<t>60661-1234</t>", "<v>50</v>"]);
    let again =
        folder.json("solve out/design.xlsx --sheet Assignments --weight pallets --terminals 2");
    assert_eq!(number(&again["demand"]), 90.0);
}

#[test]
fn the_theory_is_for_the_papers_cases_and_on_request() {
    let folder = Folder::new();
    for line in ["solve illinois --effort 0.01 --details", "solve uniform-5 --effort 0.01"] {
        folder.run(line).exits(0).prints(&["Condition of the theorem", "Disks: k"]);
    }
}

#[test]
fn terminals_are_named_after_towns_and_sites_keep_their_names() {
    let folder = Folder::new();
    let customers = "name,lat,lon,demand\nAvondale,41.939,-87.711,9\nStore 2,41.75,-87.6,5\nStore 3,42.27,-89.09,5\nRig,30,-50,5\n";
    folder.write("shops.csv", customers);
    folder.write("plan.toml", "[demand]\nfile = 'shops.csv'\n[design]\nterminals = 5\n[[design.existing]]\nname = 'Hub 7'\nplace = 'Peoria, IL'\n");
    let answer = folder.json("solve plan.toml");
    let mut found = names(&answer);
    found.sort_unstable();
    assert_eq!(found, ["Chicago", "Chicago South", "Hub 7", "Rig", "Rockford"]);
}

/// Each closure costs what the design without that terminal is priced at.
#[test]
fn a_closure_agrees_with_pricing_the_rest() {
    let folder = Folder::new();
    folder.fetch(&fixtures().join("illinois_towns.csv"), "towns.csv");
    let costs = "[cost]\nterminal = 5e6\noutbound = 1\ninbound = 0.3\ncircuity = 1.2\n";
    let depot = "[[depots]]\nlon = -89.0\nlat = 40.5\n[design]\nterminals = 4\n";
    folder.write("plan.toml", format!("[demand]\nfile = 'towns.csv'\n{costs}{depot}"));
    let answer = folder.json("solve plan.toml --effort 0.05");
    let terminals = list(&answer["terminals"]);
    for (closed, terminal) in terminals.iter().enumerate() {
        let rest: Vec<usize> = (0..terminals.len()).filter(|&it| it != closed).collect();
        let line = |&it: &usize| format!("{},{}\n", terminals[it]["lon"], terminals[it]["lat"]);
        folder.write("rest.csv", format!("lon,lat\n{}", rest.iter().map(line).collect::<String>()));
        let priced = &folder.json("score plan.toml --sites rest.csv --effort 0.01");
        let closure = &terminal["closure"];
        near(
            number(&answer["cost"]["total"]) + number(&closure["cost"]),
            number(&priced["cost"]["total"]),
            1e-6,
        );
        for taker in list(&closure["takers"]) {
            let index = number(&taker["terminal"]) as usize;
            let is_same =
                |it: &&Value| (number(&it["lon"]) - number(&terminals[index]["lon"])).abs() < 1e-5;
            let after = list(&priced["terminals"]).iter().find(is_same).unwrap();
            near(
                number(&terminals[index]["demand"]) + number(&taker["demand"]),
                number(&after["demand"]),
                1e-9,
            );
        }
    }
}

#[test]
fn a_closure_says_what_would_break_a_limit() {
    let folder = Folder::new();
    folder.write("line.csv", "x,y,demand\n0,0,4\n100,0,5\n300,0,1\n");
    let answer = folder.json("solve line.csv --coordinates planar --terminals 3 --capacity 5");
    let at = |x: f64| list(&answer["terminals"]).iter().find(|it| number(&it["x"]) == x).unwrap();
    let figures = |x| ["cost", "no_room"].map(|key| number(&at(x)["closure"][key]).round());
    // The nearest is full, so the first and the last go to each other; the second fits nowhere.
    assert_eq!([0.0, 100.0, 300.0].map(figures), [[1200.0, 0.0], [500.0, 5.0], [300.0, 0.0]]);
}

#[test]
fn a_closure_is_judged_by_the_objective() {
    let folder = Folder::new();
    folder.write("line.csv", "name,demand\na,6\nb,3\nc,1\n");
    folder.write("rates.csv", "site,a,b,c\nWest,1,20,\nEast,30,2,4\n");
    let solve = |flags| {
        folder.run(&format!("solve line.csv --matrix rates.csv --terminals 2 {flags}")).exits(0)
    };
    // Without West, the cost of 16 rises by 6 × 29. Without East, c has no terminal.
    solve("--out out").prints(&["+1,088%", "East cannot"]);
    holds(
        &folder.read("out/report.html"),
        &["a demand of 1 could not be served", "West (75.0%)", "is optimal"],
    );
    solve("--objective coverage --max-distance 5").prints(&[
        "-60.00%",
        "-40.00%",
        "change in coverage",
    ]);
    solve("--objective farthest").prints(&["+650%", "change in greatest distance"]);
    solve("--max-distance 25").prints(&["+1,088%*", "With a star"]);
}

#[test]
fn closures_of_many_terminals_agree_with_brute_force() {
    let folder = Folder::new();
    let mut places: Vec<[f64; 2]> = (0..70).map(|it| [it % 7, it / 7].map(f64::from)).collect();
    places.push([1000.0, 0.0]);
    let table = |places: &[[f64; 2]]| {
        places.iter().fold("x,y\n".to_owned(), |text, [x, y]| text + &format!("{x},{y}\n"))
    };
    let (sites, customers) =
        (places.clone(), [places, vec![[502.9, 0.0], [502.0, 9.0], [-400.0, 3.0]]].concat());
    folder.write("sites.csv", table(&sites));
    folder.write("all.csv", table(&customers));
    let answer =
        folder.json("solve all.csv --existing sites.csv --terminals 71 --coordinates planar");
    let cost = |open: &[[f64; 2]]| -> f64 {
        let nearest = |[x, y]: &[f64; 2]| {
            open.iter()
                .map(|[a, b]| ((x - a) * (x - a) + (y - b) * (y - b)).sqrt())
                .fold(f64::MAX, f64::min)
        };
        customers.iter().map(nearest).sum()
    };
    for terminal in list(&answer["terminals"]) {
        let at = ["x", "y"].map(|axis| number(&terminal[axis]).round());
        let rest: Vec<_> = sites.iter().copied().filter(|&site| site != at).collect();
        near(number(&terminal["closure"]["cost"]), cost(&rest) - cost(&sites), 1e-4);
    }
}

#[test]
fn customers_may_lie_all_over_the_globe() {
    let folder = Folder::new();
    // The corners of an octahedron, of which one outweighs the rest.
    folder.write(
        "world.csv",
        "lon,lat,demand\n20,0,9\n110,0,1\n-160,0,1\n-70,0,1\n0,90,1\n0,-90,1\n",
    );
    let answer = folder.json("solve world.csv --terminals 1 --coordinates geographic --out out");
    near(number(&answer["cost"]["total"]), 3.0 * std::f64::consts::PI * 6371.0088, 1e-6);
    holds(&folder.read("out/design.svg"), &["url(#land)"]);
}

#[test]
fn a_terminal_on_its_main_customer_keeps_that_name() {
    let folder = Folder::new();
    let rows = "North clinic,2.35,48.85,9\nKiosk,2.4,48.86,1\nC0042,4.84,45.76,9";
    folder.write("clinics.csv", format!("name,lon,lat,demand\n{rows}"));
    let answer = folder.json("solve clinics.csv --terminals 2");
    let mut names = names(&answer);
    names.sort_unstable();
    assert_eq!(names, ["Lyon", "North clinic"]);
}
