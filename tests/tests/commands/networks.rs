//! Plants, products, lanes and tariffs, on problems whose answers are worked by hand.

use serde_json::Value;

use crate::folder::{Folder, list, near, number};

/// On a line, plant P makes A and plant Q makes B. Both sites open, and each customer costs 260.
pub fn two_plants(rest: &str) -> Folder {
    let folder = Folder::new();
    let demand = "name,x,y,item,demand,today\n\
        West,30,0,A,4,S2\nWest,30,0,B,1,S2\nEast,90,0,A,1,S2\nEast,90,0,B,4,S2\n";
    folder.write("demand.csv", demand);
    folder.write("plants.csv", "name,x,y,product\nP,0,0,A\nQ,100,0,B\n");
    folder.write("sites.csv", "name,x,y,fixed_cost\nS1,20,0,10\nS2,80,0,10\nS3,50,0,15\n");
    let plan = "format = 1\ncoordinates = \"planar\"\n\
        [demand]\nfile = \"demand.csv\"\nproduct = \"item\"\n[depots]\nfile = \"plants.csv\"\n\
        [cost]\ninbound = 1\noutbound = 2\n[design]\ncandidates = \"sites.csv\"\n";
    folder.write("plan.toml", format!("{plan}{rest}\n"));
    folder
}

pub fn names(design: &Value) -> Vec<&str> {
    let named = list(&design["terminals"]).iter().map(|it| it.get("name").unwrap_or(it));
    let mut names: Vec<_> = named.map(|it| it.as_str().unwrap()).collect();
    names.sort_unstable();
    names
}

#[track_caller]
pub fn is_optimal_at(design: &Value, cost: f64, sites: &[&str]) {
    near(number(&design["cost"]["total"]), cost, 1e-9);
    assert_eq!((names(design), &design["bound"]["optimal"]), (sites.to_vec(), &true.into()));
}

#[test]
fn each_product_comes_from_a_plant_that_makes_it() {
    let folder = two_plants("");
    is_optimal_at(&folder.json("solve plan.toml --out out"), 540.0, &["S1", "S2"]);
    let flows = folder.rows("out/flows.csv");
    let inbound = flows.iter().filter(|row| row[0] == "inbound").map(|row| row[1..4].join(" "));
    let mut inbound: Vec<_> = inbound.collect();
    inbound.sort();
    assert_eq!(inbound, ["P S1 A", "P S2 A", "Q S1 B", "Q S2 B"]);
    let cost = flows[0].iter().position(|title| title == "cost").unwrap();
    near(flows[1..].iter().map(|row| row[cost].parse::<f64>().unwrap()).sum(), 520.0, 1e-9);
    folder.run("replay out/run.json").exits(0);
}

#[test]
fn split_sourcing_fills_a_small_site_that_single_sourcing_cannot_use() {
    let folder = two_plants("");
    folder.write("sites.csv", "name,x,y,fixed_cost,capacity\nS1,20,0,10,3\nS2,80,0,10,\n");
    is_optimal_at(&folder.json("solve plan.toml"), 260.0 + 840.0 + 10.0, &["S2"]);
    let by_product = folder.json("solve plan.toml --sourcing product");
    is_optimal_at(&by_product, 1110.0 + 10.0 - 20.0, &["S1", "S2"]);
    let split = folder.json("solve plan.toml --sourcing split");
    is_optimal_at(&split, 1110.0 + 10.0 - 3.0 * 140.0, &["S1", "S2"]);
}

#[test]
fn a_site_opens_in_one_size() {
    let folder = two_plants("");
    let sites = "name,x,y,size,fixed_cost,capacity\nS2,80,0,small,1,5\nS2,80,0,large,30,10\n";
    folder.write("sites.csv", sites);
    let design = folder.json("solve plan.toml");
    is_optimal_at(&design, 1130.0, &["S2"]);
    assert_eq!(design["terminals"][0]["size"], "large");
}

#[test]
fn a_shortage_is_named_or_priced() {
    let folder = two_plants("");
    folder.write("plants.csv", "name,x,y,product,capacity\nP,0,0,A,3\nQ,100,0,B,\n");
    folder.run("solve plan.toml").exits(3).says(&["capacity of P for A is short by a demand of 2"]);
    let design = folder.json("solve plan.toml --sourcing split --set cost.unserved=1000");
    is_optimal_at(&design, 540.0 - 100.0 - 40.0 + 2000.0, &["S1", "S2"]);
}

#[test]
fn a_limit_is_on_a_lanes_distance_and_never_on_its_cost() {
    let folder = Folder::new();
    folder.write("shops.csv", "name,demand\nAsh,2\n");
    folder.write("lanes.csv", "from,to,cost,distance\nNear,Ash,900,10\nFar,Ash,5,600\n");
    folder.plan("[travel]\nlanes = \"lanes.csv\"");
    is_optimal_at(&folder.json("solve plan.toml --terminals 1"), 10.0, &["Far"]);
    let limited = folder.json("solve plan.toml --terminals 1 --max-distance 500");
    is_optimal_at(&limited, 1800.0, &["Near"]);
    folder.write("lanes.csv", "from,to,cost\nNear,Ash,900\nFar,Ash,5\n");
    folder.run("solve plan.toml --terminals 1 --max-distance 500").exits(2).says(&["max_distance"]);
}

#[test]
fn a_tariff_prices_each_shipment_and_inventory_grows_by_the_square_root() {
    let folder = Folder::new();
    folder.write("shops.csv", "to,x,y,demand\nAsh,30,0,1\nAsh,30,0,20\nElm,70,0,4\n");
    folder.write("site.csv", "name,x,y,unit_cost\nS,0,0,2\n");
    let bands = "max_quantity,max_distance,rate,min_charge\n5,50,10,25\n5,,15,25\n,,4,25\n";
    folder.write("tariff.csv", bands);
    let keys = "[cost]\ntariff = \"tariff.csv\"\ninventory = 3\n[design]\nterminals = 1";
    folder.plan(&format!("customer = \"to\"\n{keys}\ncandidates = \"site.csv\""));
    let cost = &folder.json("solve plan.toml")["cost"];
    near(number(&cost["outbound"]), 25.0 + 80.0 + 60.0, 1e-9);
    near(number(&cost["total"]), 165.0 + 2.0 * 25.0 + 3.0 * 5.0, 1e-9);
}

#[test]
fn a_shipment_that_equals_the_two_before_it_is_no_total() {
    let folder = Folder::new();
    folder.write(
        "log.csv",
        "to,x,y,demand\nAsh,86.83,3,3\nAsh,86.83,3,4\nAsh,86.83,3,7\nElm,9,9,1\n",
    );
    folder.run("solve log.csv --terminals 1").exits(0).says(&["total demand 15"]);
}

#[test]
fn terminals_that_stand_anywhere_cost_no_more_than_listed_ones() {
    let folder = two_plants("");
    let free = folder.read("plan.toml").replace("candidates = \"sites.csv\"", "terminals = 2");
    folder.write("plan.toml", free);
    // Each stands on its customer.
    near(number(&folder.json("solve plan.toml")["cost"]["total"]), 190.0 + 130.0, 1e-3);
}

#[test]
fn the_example_workbook_is_the_example() {
    let folder = Folder::new();
    folder.run("init --workbook").exits(0);
    let [book, files] =
        ["study.xlsx", "manufacturer"].map(|it| folder.json(&format!("solve {it}")));
    is_optimal_at(&book, number(&files["cost"]["total"]), &names(&files));
}

#[test]
fn what_a_table_says_of_its_own_values_is_heeded() {
    let folder = Folder::new();
    folder.write("shops.csv", "name,x,y,demand\nAsh,100,0,10\nElm,200,0,20\n");
    folder.write("sites.csv", "name,x,y\nN,0,0\nS,300,0\n");
    folder.plan("[design]\ncandidates = \"sites.csv\"\n[travel]\nlanes = \"lanes.csv\"");
    let with = |lanes: &str| {
        folder.write("lanes.csv", lanes);
        folder.run("solve plan.toml --terminals 1 --json")
    };
    is_optimal_at(&with("from,to,cost\nN,Ash,1\nN,elm,2\nS,Ash,9\nS,Elm,9\n").json(), 50.0, &["N"]);
    with("from,to,cost\nN,Ash,1\nN,Elm,999999\n").exits(3).says(&["no lane", "row 3"]);
    with("from,to,cost per mile\nN,Ash,1\nN,Elm,2\n").exits(2).says(&["cost per mile"]);
    with("from,to,cost,currency\nN,Ash,1,EUR\nN,Elm,2,PLN\n").says(&["\"currency\" is not used"]);
}

#[test]
fn a_tariffs_distances_are_converted() {
    let folder = Folder::new();
    folder.write("shops.csv", "name,lon,lat,demand\nAsh,10,51.2,1\n");
    folder.write("sites.csv", "name,lon,lat\nN,10,50\n");
    folder.write("bands.csv", "Max miles,rate\n100,10\n,50\n");
    folder.plan(
        "[cost]\ntariff = \"bands.csv\"\n[design]\ncandidates = \"sites.csv\"\nterminals = 1",
    );
    folder.write("plan.toml", folder.read("plan.toml").replace("planar", "geographic"));
    is_optimal_at(&folder.json("solve plan.toml"), 10.0, &["N"]);
}

/// Twelve scattered customers, where terminals may stand anywhere.
fn scattered(rest: &str) -> Folder {
    let rows = (0..12).map(|it| {
        format!("C{it},{},{},{}\n", it * 389 % 1000 - 500, it * it * 83 % 600 - 300, 10 + it)
    });
    let folder = Folder::new();
    folder.write("shops.csv", format!("name,x,y,demand\n{}", rows.collect::<String>()));
    folder.plan(&format!("[solver]\neffort = 0.05\n{rest}"));
    folder
}

#[test]
fn a_slight_cost_of_a_network_leaves_service_as_it_is() {
    let folder = scattered("");
    for objective in ["farthest", "coverage --max-distance 150"] {
        let value = |flags| {
            let line = format!("solve plan.toml --terminals 3 --objective {objective} {flags}");
            number(&folder.json(&line)["objective"]["value"])
        };
        near(value("--set cost.inventory=0.001"), value(""), 0.002);
    }
}

#[test]
fn several_terminals_stand_by_a_customer_that_needs_them() {
    let folder = scattered(
        "[cost]\nterminal = 1000\n[design]\nservice = [{ distance = 20, terminals = 2 }]",
    );
    assert_eq!(folder.json("solve plan.toml")["unmet"], serde_json::json!([]));
    let split =
        scattered("[cost]\nterminal = 1000").json("solve plan.toml --capacity 8 --sourcing split");
    assert!(list(&split["terminals"]).len() >= 24);
}

#[test]
fn existing_terminals_close_where_new_ones_may_stand_anywhere() {
    let folder = scattered("[design]\nexisting = \"today.csv\"");
    folder.write("today.csv", "name,x,y\nA,0,290\nB,-400,0\nC,400,0\n");
    assert_eq!(names(&folder.json("solve plan.toml --terminals 2 --max-moves 2")).len(), 2);
    let closed = folder.json("solve plan.toml --terminals 3 --close B");
    assert!(names(&closed).len() == 3 && !names(&closed).contains(&"B"));
}
