//! `sweep`, `score` and `init`.

use crate::folder::{Folder, SHOPS_COST, list, near, number};

#[test]
fn a_sweep_marks_the_best_and_those_near_it() {
    let folder = Folder::new();
    // Outbound cost is 50, 30 and 10 with two, three and four terminals.
    folder.plan("[cost]\noutbound = 1\nterminal = 20.5");
    let answers = folder.json("sweep plan.toml --terminals 1..5 --out out");
    let marked = |key: &str| -> Vec<usize> {
        let marked = list(&answers).iter().filter(|answer| answer[key] == true);
        marked.map(|answer| list(&answer["terminals"]).len()).collect()
    };
    assert_eq!((marked("best"), marked("near_best")), (vec![2], vec![2, 3]));
    assert_eq!(
        (folder.rows("out/sweep.csv").len(), folder.rows("out/terminals.csv").len()),
        (6, 3)
    );
    folder.run("replay out/run.json").exits(0);
    let table = folder.run("sweep plan.toml --terminals 1..5").exits(0);
    table.prints(&["The best is 2 terminals, at a cost of 91.", "From 2 to 3 terminals", "█"]);
}

#[test]
fn cost_does_not_rise_with_more_terminals_even_in_a_careless_search() {
    let folder = Folder::new();
    folder.fetch("illinois_towns.csv".as_ref(), "towns.csv");
    let answers = folder.json("sweep towns.csv --terminals 20..40 --effort 0.001");
    let costs: Vec<f64> =
        list(&answers).iter().map(|answer| number(&answer["cost"]["total"])).collect();
    assert!(costs.len() == 21 && costs.is_sorted_by(|fewer, more| fewer >= more), "{costs:?}");
}

#[test]
fn a_sweep_keeps_to_what_sites_and_limits_allow() {
    let folder = Folder::new();
    folder.write("kept.csv", "x,y\n0,0\n6,8\n");
    folder.write("plots.csv", "x,y\n100,10\n100,30\n");
    folder.plan("[design]\nexisting = \"kept.csv\"\ncandidates = \"plots.csv\"\nmax_distance = 25");
    let outcome =
        folder.run("sweep plan.toml --terminals 1..9 --json").exits(0).says(&["ends before N = 5"]);
    let unmet: Vec<usize> =
        list(&outcome.json()).iter().map(|answer| list(&answer["unmet"]).len()).collect();
    assert_eq!(unmet, [1, 0, 0]);
    folder.run("sweep plan.toml --terminals 2").exits(3).prints(&["limit not met"]);
    folder.run("sweep plan.toml --terminals 1").exits(2).says(&["design.existing"]);
}

#[test]
fn a_score_prices_the_sites_where_they_stand() {
    let folder = Folder::new();
    folder.write("today.csv", "name,x,y\nWest,0,0\nEast,100,0\n");
    let today = (25.0 + 10.0) + (70.0 + 30.0);
    for method in ["paper", "refined"] {
        let score = folder.json(&format!("score shops.csv --sites today.csv --method {method}"));
        near(number(&score["cost"]["total"]), today, 1e-9);
        assert_eq!(
            (&score["terminals"][1]["name"], number(&score["terminals"][1]["x"])),
            (&"East".into(), 100.0)
        );
    }
    near(
        number(&folder.json("score shops.csv --sites today.csv")["saving"]),
        today - SHOPS_COST,
        1e-9,
    );
    folder.run("score shops.csv --sites today.csv").exits(0).prints(&["would save 85 (63.0%)"]);

    let score = folder.json("score shops.csv --sites today.csv --terminals 3 --out out");
    near(number(&score["redesign"]["cost"]["total"]), 30.0, 1e-9);
    near(number(&score["relocated"]["cost"]["total"]), SHOPS_COST, 1e-9);
    let again = folder.json("score shops.csv --sites out/redesign/terminals.csv");
    near(number(&again["cost"]["total"]), 30.0, 1e-9);
    folder.run("score shops.csv --sites today.csv --max-distance 25").exits(3).says(&["Fir"]);
}

#[test]
fn init_writes_a_problem_that_solves_and_replaces_nothing() {
    let folder = Folder::new();
    let printed = folder
        .run("init shops.csv --terminals 2")
        .exits(0)
        .says(&["catchment solve shops.toml"])
        .stdout;
    assert_eq!(printed, folder.read("shops.toml"));
    near(number(&folder.json("solve shops.toml")["cost"]["total"]), SHOPS_COST, 1e-9);
    folder.run("init shops.csv").exits(2).says(&["shops.toml exists"]);
    folder.run("init shops.csv --print").exits(0).prints(&["[demand]"]);
    assert_eq!(printed, folder.read("shops.toml"));
    folder.run("init").exits(0);
    folder.run("solve problem.toml --method paper").exits(0);
}
