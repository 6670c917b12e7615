//! Delivery by routes.

use crate::folder::{Folder, list, near, number};

/// Three stops on the corners of a square of side 10, whose fourth corner is the one site.
fn square(vehicles: &str) -> Folder {
    let folder = Folder::new();
    folder.write("shops.csv", "name,x,y,demand\nA,100,10,1\nB,110,10,1\nC,110,0,1\n");
    folder.write("yard.csv", "name,x,y,fixed_cost\nYard,100,0,7\n");
    folder.plan(&format!("[design]\ncandidates = \"yard.csv\"\n[vehicles]\n{vehicles}"));
    folder
}

fn cost(folder: &Folder, flags: &str) -> f64 {
    number(&folder.json(&format!("solve plan.toml {flags}"))["cost"]["total"])
}

#[test]
fn a_load_or_a_shift_divides_a_tour() {
    let two_tours = 7.0 + 40.0 + 200_f64.sqrt();
    let folder = square("capacity = 3");
    near(cost(&folder, "--out out"), 47.0, 1e-6);
    let visits = folder.rows("out/routes.csv");
    assert_eq!((visits.len(), &*visits[2][3]), (4, "B"));
    folder.run("replay out/run.json").exits(0);
    near(cost(&folder, "--vehicle-capacity 2"), two_tours, 1e-6);
    near(cost(&square("speed = 60\nstop_time = 2\nmax_time = 45"), ""), two_tours, 1e-6);
    near(cost(&square("fixed_cost = 5\nspeed = 30\ntime_cost = 1"), ""), 47.0 + 5.0 + 80.0, 1e-6);
}

#[test]
fn a_customer_larger_than_a_vehicle_gets_full_loads_first() {
    let folder = square("capacity = 3");
    folder.write("shops.csv", "name,x,y,demand\nA,100,10,7\nB,110,10,1\nC,110,0,1\n");
    near(cost(&folder, ""), 47.0 + 2.0 * 20.0, 1e-6);
}

#[test]
fn what_routes_cannot_do_is_refused_by_name() {
    square("speed = 60\nmax_time = 25").run("solve plan.toml").exits(2).says(&["B", "max_time"]);
    let folder = square("capacity = 3");
    folder.run("solve plan.toml --sourcing split").exits(2).says(&["sourcing", "vehicles"]);
}

#[test]
fn routes_are_the_same_on_any_threads_and_near_their_estimate() {
    let folder = Folder::new();
    let [one, three] =
        [1, 3].map(|it| folder.json(&format!("solve vans --effort 0.01 --threads {it}")));
    assert_eq!((&one["digest"], &one["bound"]), (&three["digest"], &serde_json::Value::Null));
    let estimated = folder.json("solve vans --set vehicles.routes=false");
    near(number(&estimated["cost"]["total"]), number(&one["cost"]["total"]), 0.06);
}

#[test]
fn todays_terminals_are_routed() {
    let folder = square("capacity = 3");
    folder.write("today.csv", "name,x,y\nOld,100,20\n");
    let score = folder.json("score plan.toml --sites today.csv");
    near(number(&score["cost"]["total"]), 20.0 + 800_f64.sqrt(), 1e-6);
    assert_eq!(list(&score["redesign"]["terminals"])[0]["name"], "Yard");
}

#[test]
fn a_limit_that_routes_cannot_keep_stops_no_sweep_and_no_other_scenario() {
    let folder = square("speed = 60\nmax_time = 45\n[scenarios.short]\nvehicles.max_time = 25");
    let answer = folder.run("compare plan.toml --json").json();
    let unmet = list(&answer["scenarios"]).iter().map(|it| list(&it["design"]["unmet"]).len());
    assert_eq!(unmet.collect::<Vec<_>>(), [0, 1]);
    folder.run("solve plan.toml --capacity 2").exits(3).says(&["capacity", "impossible"]);
    folder.write("yard.csv", "name,x,y\nWest,100,9\nEast,111,2\n");
    let sweep = folder.run("sweep plan.toml --terminals 1..2 --set vehicles.max_time=20");
    sweep.exits(0).prints(&["not met", "The best is 2"]);
}

#[test]
fn a_matrix_of_minutes_needs_no_speed_and_takes_none() {
    let folder = square("speed = 30\ntime_cost = 1\ndistance_cost = 0");
    let places = ["Yard", "A", "B", "C"];
    let pairs =
        places.map(|a| places.map(|b| format!("{a},{b},{}\n", 5 * u8::from(a != b))).concat());
    folder.write("times.csv", format!("from,to,minutes\n{}", pairs.concat()));
    near(cost(&folder, "--matrix times.csv"), 7.0 + 20.0, 1e-9);
    folder.run("solve plan.toml --matrix times.csv").says(&["vehicles.speed"]);
}

#[test]
fn an_existing_yard_is_closed_by_name_and_a_tiny_vehicle_is_refused() {
    let folder = square("capacity = 3");
    folder.write("old.csv", "name,x,y,fixed_cost\nOld,0,0,100\n");
    near(cost(&folder, "--existing old.csv"), 147.0, 1e-6);
    near(cost(&folder, "--existing old.csv --close Old"), 47.0, 1e-6);
    folder.run("solve plan.toml --vehicle-capacity 1e-6").exits(2).says(&["vehicles.capacity"]);
}
