//! Choosing among sites: matrices, sites' own terms, objectives and bounds.

use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;
use serde_json::{Value, json};

use crate::folder::{Folder, list, near, number};

const STORES: &str = "store,demand\nAsh,1\nElm,2\nOak,4\n";
const WIDE: &str = "site,Ash,Elm,Oak\nNorth,1,5,9\nMid,4,3,4\nSouth,9,6,1\n";

fn with_matrix(matrix: &str) -> Folder {
    let folder = Folder::new();
    folder.write("stores.csv", STORES);
    folder.write("m.csv", matrix);
    folder
}

fn names(answer: &Value) -> Vec<&str> {
    list(&answer["terminals"]).iter().map(|row| row["name"].as_str().unwrap()).collect()
}

#[test]
fn every_layout_of_a_matrix_gives_the_same_design() {
    let pairs = |line: fn(&str, &str, &str) -> String| -> String {
        let rows = WIDE.lines().skip(1).map(|row| row.split(',').collect::<Vec<_>>());
        let of_row = |row: Vec<&str>| {
            ["Ash", "Elm", "Oak"]
                .iter()
                .zip(&row[1..])
                .map(|(to, it)| line(row[0], to, it))
                .collect::<String>()
        };
        rows.map(of_row).collect()
    };
    for matrix in [
        WIDE.to_owned(),
        "site,Ash,Elm,Oak,note\nNorth,1,5,9,old\nMid,4,3,4,new\nSouth,9,6,1,new\n".into(),
        "Ash,Elm,Oak,site\n1,5,9,North\n4,3,4,Mid\n9,6,1,South\n".into(),
        ",South,Mid,North\nOAK,1,4,9\nash,9,4,1\nElm,6,3,5\n".into(),
        "site;Ash;Elm;Oak;Total\nNorth;1,0;5,0;9,0;15\nMid;4;3;4;11\nSouth;9;6;1;16\n".into(),
        "from,to,distance\n".to_owned() + &pairs(|a, b, it| format!("{a},{b},{it}\n")),
        pairs(|a, b, it| format!("{a},{b},{it}\n")),
        "Oak,Elm,Ash,site\n9,5,1,North\n4,3,4,Mid\n1,6,9,South\n".into(),
        "site,Ash,Elm,Oak,note\nNorth,1,5,9,new\nMid,4,3,4,new\nSouth,9,6,1,old\n".into(),
        "site;Ash;Elm;Oak\nNorth;1.200;5;9.000\nMid;4;3;4\nSouth;9;6;1\n".into(),
        format!(
            "Pair,,Values\nfrom,to,distance\n,,km\n{}Total,,42\n",
            pairs(|a, b, it| format!("{a},{b},{it}\n"))
        ),
        "minutes,km,store,dc,demand\n".to_owned()
            + &pairs(|a, b, it| format!("7,{it},{b},{a},1\n")),
    ] {
        let answer = with_matrix(&matrix).json("solve stores.csv --matrix m.csv --terminals 2");
        assert_eq!(answer["cost"]["total"], 14.0, "{matrix}");
        assert!(names(&answer).contains(&"Mid") && names(&answer).contains(&"South"), "{matrix}");
        assert_eq!(answer["bound"]["optimal"], true);
        for field in ["estimate", "disks", "conditions", "area"] {
            assert!(answer[field].is_null(), "{field}");
        }
    }
}

#[test]
fn a_matrix_alone_counts_each_customer_once() {
    assert_eq!(with_matrix(WIDE).json("solve --matrix m.csv --terminals 1")["cost"]["total"], 11.0);
    let bare = with_matrix("1,5,9\n4,3,4\n9,6,1\n");
    assert_eq!(bare.json("solve stores.csv --matrix m.csv --terminals 2")["cost"]["total"], 14.0);
}

#[test]
fn small_demands_are_not_taken_for_numbered_labels() {
    let folder = with_matrix("site,1,2,3\nNorth,1,5,9\nSouth,9,6,1\n");
    folder.write("stores.csv", "store,demand\nAsh,3\nElm,3\nOak,1\n");
    assert_eq!(folder.json("solve stores.csv --matrix m.csv --terminals 1")["cost"]["total"], 27.0);
}

#[test]
fn what_is_doubtful_beside_a_matrix_is_said() {
    let folder = with_matrix("from,to,km\nNord,Ash,1\nNORD,Elm,1\nS,Ash,2\nS,Elm,2\nS,Oak,2\n");
    folder.write("stores.csv", format!("{STORES}Total,7\n"));
    let solved = folder.run("solve stores.csv --matrix m.csv --terminals 1");
    solved.exits(0).says(&["row 5 as totals", "\"Nord\" and \"NORD\" are read as two places"]);
    folder.write("m.csv", "site;Ash;Elm\nNorth;1.250;2.125\n");
    folder
        .run("solve --matrix m.csv --terminals 1")
        .exits(0)
        .says(&["is read as 1.25", "--decimal"]);
    assert_eq!(
        folder.json("solve --matrix m.csv --terminals 1 --decimal comma")["cost"]["total"],
        3375.0
    );
}

#[test]
fn a_faulty_matrix_is_refused_for_its_cause() {
    for (matrix, phrases) in [
        ("site,Ash,Elm\nNorth,1,2\nSouth,2,1\n", &["lacks 1 of 3", "Oak"][..]),
        ("site,Ash,Elm,Oak\nNorth,1,-2,3\nSouth,2,1,1\n", &["row 2", "Elm", "out of range"]),
        ("site,Ash,Elm,Oak\nNorth,1,far,3\nSouth,2,1,1\n", &["row 2", "not a number"]),
        ("from,to,km\nN,Ash,1\nN,Elm,1\nN,Oak,1\nN,Oak,2\n", &["two different values", "Oak"]),
    ] {
        with_matrix(matrix)
            .run("solve stores.csv --matrix m.csv --terminals 1")
            .exits(2)
            .says(phrases);
    }
    with_matrix("from,to,km\nN,Ash,1\nN,Elm,1\nN,Oak,1\nS,Ahs,1\nS,Elm,1\nW,Oak,1\n")
        .run("solve stores.csv --matrix m.csv --terminals 1")
        .says(&["warning", "Ahs", "spelling"]);
    with_matrix(WIDE).run("solve stores.csv --matrix m.csv").exits(2).says(&["--terminals"]);
}

#[test]
fn where_no_design_exists_the_remedy_works() {
    let folder = with_matrix(WIDE);
    let solve = |flags: &str| folder.run(&format!("solve stores.csv --matrix m.csv {flags}"));
    solve("--terminals 1 --max-distance 3").exits(3).says(&[
        "impossible",
        "at least 3 terminals",
        "raise max_distance to 4, the least that works",
    ]);
    solve("--terminals 1 --max-distance 4").exits(0);
    solve("--max-distance 2").exits(3).says(&["impossible", "that near to Elm"]);
    solve("--terminals 2 --capacity 3").exits(3).says(&["impossible", "Oak", "capacity to 4"]);
    solve("--terminals 3 --min-throughput 2").exits(3).says(&["min_throughput = 2 is impossible"]);
    folder.write("m.csv", "site,Ash,Elm,Oak\nNorth,1,5,\nSouth,,6,1\n");
    solve("--terminals 1").exits(3).says(&[
        "every customer is impossible",
        "allow 2 terminals",
        "Ash",
    ]);
}

/// Customers and sites on a line or in a matrix, with every mix of terms.
struct Case {
    demand: Vec<f64>,
    customers: Vec<f64>,
    /// Each one's place, fixed cost, capacity and least throughput.
    sites: Vec<[f64; 4]>,
    count: u32,
    objective: &'static str,
}

const RADIUS: f64 = 15.0;

impl Case {
    fn new(seed: u64) -> Self {
        let mut random = XorShiftRng::seed_from_u64(seed);
        let mut up_to = |most: u32| f64::from(random.next_u32() % most);
        let demand = (0..6).map(|_| 1.0 + up_to(9)).collect();
        let customers = (0..6).map(|_| up_to(100)).collect();
        let terms = [1, 2, 4].map(|bit| f64::from(seed & bit != 0));
        let site = |_| {
            let capacity = if terms[1] > 0.0 { 14.0 + up_to(20) } else { 99.0 };
            [up_to(100), terms[0] * up_to(200), capacity, terms[2] * up_to(12)]
        };
        let objective = ["cost", "coverage", "farthest"][(seed / 8 % 3) as usize];
        Self {
            demand,
            customers,
            sites: (0..4).map(site).collect(),
            count: 2 + seed as u32 % 5 / 3,
            objective,
        }
    }

    /// The best value over every assignment and every set of open sites.
    fn optimum(&self) -> Option<f64> {
        let sets = (0..16_u32).filter(|open| open.count_ones() == self.count);
        let designs = sets.flat_map(|open| (0..4_usize.pow(6)).map(move |code| (open, code)));
        let values = designs.filter_map(|(open, code)| self.value(open, code));
        values.reduce(if self.objective == "coverage" { f64::max } else { f64::min })
    }

    fn value(&self, open: u32, code: usize) -> Option<f64> {
        let (mut load, mut cost, mut covered, mut farthest) = ([0.0; 4], 0.0, 0.0, 0.0_f64);
        for (customer, (&at, &demand)) in self.customers.iter().zip(&self.demand).enumerate() {
            let site = code >> (2 * customer) & 3;
            let distance = (at - self.sites[site][0]).abs();
            (open >> site & 1 == 1).then_some(())?;
            load[site] += demand;
            (cost, farthest) = (cost + demand * distance, farthest.max(distance));
            covered += if distance <= RADIUS { demand } else { 0.0 };
        }
        for (site, &[_, fixed, most, least]) in self.sites.iter().enumerate() {
            if open >> site & 1 == 1 {
                (least..=most).contains(&load[site]).then_some(())?;
                cost += fixed;
            }
        }
        Some(match self.objective {
            "cost" => cost,
            "coverage" => covered,
            _ => farthest,
        })
    }

    fn write(&self, folder: &Folder) {
        let customers = self.customers.iter().zip(&self.demand).enumerate();
        let rows: String =
            customers.map(|(it, (x, demand))| format!("C{it},{x},0,{demand}\n")).collect();
        folder.write("c.csv", format!("name,x,y,demand\n{rows}"));
        let (mut sites, mut matrix) = (String::new(), String::new());
        for (index, [x, fixed, most, least]) in self.sites.iter().enumerate() {
            sites += &format!("S{index},{x},0,{fixed},{most},{least}\n");
            let row: Vec<_> = self.customers.iter().map(|at| (at - x).abs().to_string()).collect();
            matrix += &format!("S{index},{}\n", row.join(","));
        }
        folder.write("s.csv", format!("name,x,y,Fixed cost,capacity,min_throughput\n{sites}"));
        folder.write("m.csv", format!("site,C0,C1,C2,C3,C4,C5\n{matrix}"));
    }
}

#[test]
fn designs_and_bounds_agree_with_enumeration() {
    let folder = Folder::new();
    // Under limits on throughput, coverage may leave customers out, which the twin does not try.
    for seed in (0..24).filter(|seed| seed / 8 != 1 || seed & 6 == 0) {
        let case = Case::new(seed);
        case.write(&folder);
        let radius = if case.objective == "coverage" { "--max-distance 15" } else { "" };
        for travel in ["--coordinates planar", "--coordinates planar --matrix m.csv"] {
            let outcome = folder.run(&format!(
                "solve c.csv --candidates s.csv {travel} --terminals {} --objective {} {radius} --json",
                case.count, case.objective
            ));
            let answer = outcome.json();
            let Some(optimum) = case.optimum() else {
                assert_eq!(
                    (outcome.status, &answer["unmet"][0]["impossible"]),
                    (3, &json!(true)),
                    "seed {seed}"
                );
                continue;
            };
            assert_eq!(answer["objective"]["value"], optimum, "seed {seed}");
            assert_eq!(answer["bound"]["optimal"], true, "seed {seed}");
            near(number(&answer["bound"]["value"]), optimum, 1e-6);
        }
    }
}

#[test]
fn a_study_from_a_matrix_is_swept_scored_saved_and_started() {
    let folder = with_matrix(WIDE);
    folder.write("sites.csv", "site,fixed_cost\nNorth,2\nMid,20\nSouth,0\n");
    folder.write("today.csv", "site\nMid\n");
    let flags = "stores.csv --matrix m.csv --candidates sites.csv";
    let answer = folder.json(&format!("solve {flags} --out out"));
    assert_eq!((names(&answer), &answer["cost"]["total"]), (vec!["North", "South"], &json!(17.0)));
    assert_eq!(folder.rows("out/assignments.csv")[2], ["Elm", "2", "North", "5"]);
    assert!(folder.read("out/report.html").contains("this one is optimal"));
    assert!(!folder.path("out/design.svg").exists());

    let sweep = folder.json(&format!("sweep {flags} --terminals 1..3"));
    let costs: Vec<f64> = list(&sweep).iter().map(|it| number(&it["cost"]["total"])).collect();
    assert_eq!(costs, [25.0, 17.0, 33.0]);
    let score = folder.json("score out/run.json --sites today.csv");
    assert_eq!((&score["cost"]["total"], &score["saving"]), (&json!(46.0), &json!(29.0)));
    assert!(score["bound"].is_null());

    folder.run(&format!("init {flags}")).exits(0);
    assert_eq!(folder.json("solve stores.toml")["cost"], answer["cost"]);
    std::fs::remove_file(folder.path("m.csv")).unwrap();
    assert!(folder.read("out/run.json").contains("\"format\": 3"));
    assert_eq!(folder.json("replay out/run.json"), answer);
    assert_eq!(folder.json("solve out/run.json"), answer);
    assert_eq!(
        names(&folder.json("solve out/run.json --existing today.csv")),
        ["Mid", "North", "South"]
    );
}

#[test]
fn candidates_by_coordinates_keep_their_fields_and_gain_a_bound() {
    let answer = Folder::new().json("solve shops.csv --candidates shops.csv --max-distance 10");
    assert_eq!(answer["objective"], json!({"name": "terminals", "value": 3.0}));
    assert_eq!(answer["bound"], json!({"value": 3.0, "gap_percent": 0.0, "optimal": true}));
    for field in [
        "/estimate/cost",
        "/disks/k",
        "/conditions/centroid",
        "/terminals/0/area",
        "/terminals/0/radius",
    ] {
        assert!(answer.pointer(field).unwrap().is_number(), "{field}");
    }
}

#[test]
fn objectives_place_terminals_between_customers_where_there_are_no_candidates() {
    let folder = Folder::new();
    folder.write("corners.csv", "x,y,demand\n1000,0,9\n1008,0,1\n1000,6,1\n1040,40,5\n");
    let farthest = folder.json("solve corners.csv --terminals 2 --objective farthest");
    near(number(&farthest["objective"]["value"]), 5.0, 1e-3);
    assert!(farthest["bound"].is_null());
    let covered =
        folder.json("solve corners.csv --terminals 1 --objective coverage --max-distance 5.1");
    assert_eq!(covered["objective"]["value"], 11.0);
}

#[test]
fn inbound_is_read_from_the_matrix_or_else_measured_in_its_unit() {
    let folder = Folder::new();
    folder.write("c.csv", "name,lon,lat,demand\nAsh,12,0,10\n");
    folder.write("s.csv", "name,lon,lat\nNear,11,0\nFar,11,1\n");
    let keys = "demand.file = 'c.csv'\ntravel.matrix = 'm.csv'\ncost = { inbound = 1, outbound = 1 }\n\
                design = { terminals = 1, candidates = 's.csv' }\n[[depots]]\nname = 'Plant'\n";
    let inbound = |depot: &str, lanes: &str| {
        folder.write("p.toml", format!("{keys}{depot}"));
        folder.write("m.csv", format!("from,to,miles\nNear,Ash,80\nFar,Ash,90\n{lanes}"));
        number(&folder.json("solve p.toml --out out")["cost"]["inbound"])
    };
    // One degree of the equator.
    near(inbound("lon = 10\nlat = 0", ""), 690.93, 1e-4);
    assert_eq!(inbound("lon = 10\nlat = 0", "Plant,Near,500\nPlant,Far,300\n"), 3000.0);
    assert_eq!(inbound("", "Plant,Near,500\n"), 5000.0);
    assert_eq!(folder.json("replay out/run.json")["cost"]["inbound"], 5000.0);
    folder.write("today.csv", "name\nFar\n");
    folder.run("score p.toml --sites today.csv").exits(2).says(&["no way from the depots to Far"]);
}

#[test]
fn every_terminal_draws_on_each_depot_by_its_share() {
    let folder = Folder::new();
    folder.write("plants.csv", "name,x,y,share\nWest,0,10,25%\nEast,140,10,75%\n");
    folder.write("plot.csv", "x,y\n100,10\n");
    for design in ["existing = 'plot.csv'\nterminals = 1", "candidates = 'plot.csv'\nterminals = 1"]
    {
        let rest = format!("[demand]\nfile = 'shops.csv'\n[cost]\ninbound = 1\n[design]\n{design}");
        folder.write("plan.toml", format!("depots = 'plants.csv'\n{rest}"));
        near(
            number(&folder.json("solve plan.toml")["cost"]["inbound"]),
            17.0 * (25.0 + 30.0),
            1e-6,
        );
    }
    folder.write("plants.csv", "name,x,y,share\nWest,0,10,0.5\nEast,140,10,0.2\n");
    folder.run("solve plan.toml").exits(2).says(&["share", "adds up to 0.7"]);
}

#[test]
fn a_candidate_that_is_kept_open_keeps_its_rent_and_its_capacity() {
    let folder = Folder::new();
    folder.write("kept.csv", "name\nJoliet\n");
    let free = folder.json("solve tariffs --out out");
    for existing in ["kept.csv", "out/terminals.csv"] {
        let kept = folder.json(&format!("solve tariffs --existing {existing}"));
        assert_eq!(kept["cost"], free["cost"], "{existing}");
    }
}
