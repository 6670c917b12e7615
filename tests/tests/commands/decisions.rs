//! The baseline, moves, alternatives, scenarios and periods, on problems worked by hand.

use crate::folder::{Folder, list, near, number};
use crate::networks::{is_optimal_at, names, two_plants};

#[test]
fn the_bridge_starts_from_what_was_shipped() {
    let folder = two_plants("");
    folder.write("today.csv", "name,x,y\nS1,20,0\nS2,80,0\n");
    let score = folder.json("score plan.toml --set demand.current=today --sites today.csv");
    near(number(&score["as_shipped"]["cost"]["total"]), 840.0 + 260.0 + 20.0, 1e-9);
    near(number(&score["cost"]["total"]), 540.0, 1e-9);
    let cheap = folder.json("score plan.toml --set demand.current=today --set cost.unserved=60");
    near(number(&cheap["as_shipped"]["cost"]["total"]), 840.0 + 260.0 + 10.0, 1e-9);
}

#[test]
fn an_existing_site_closes_only_within_the_moves_and_at_its_price() {
    let folder = two_plants("existing = \"today.csv\"");
    folder.write("today.csv", "name,x,y,fixed_cost,closing_cost\nOld,500,0,100,30\n");
    is_optimal_at(&folder.json("solve plan.toml"), 640.0, &["Old", "S1", "S2"]);
    is_optimal_at(&folder.json("solve plan.toml --max-moves 1"), 570.0, &["S1", "S2"]);
    let forced = folder.json("solve plan.toml --max-moves 1 --open Old --close S1");
    is_optimal_at(&forced, 450.0 + 260.0 + 125.0, &["Old", "S2", "S3"]);
    folder.run("solve plan.toml --open Nowhere").exits(2).says(&["Nowhere"]);
}

#[test]
fn alternatives_are_the_next_sets_in_order_and_each_terminal_has_a_substitute() {
    let design = two_plants("").json("solve plan.toml --alternatives 3");
    let found: Vec<_> = list(&design["alternatives"])
        .iter()
        .map(|it| (names(it).join(" "), number(&it["cost"]).round()))
        .collect();
    let wanted = [("S1 S2 S3", 555.0), ("S2 S3", 735.0), ("S1 S3", 935.0)];
    assert_eq!(found, wanted.map(|(sites, cost)| (sites.to_owned(), cost)));
    let without =
        list(&design["terminals"]).iter().map(|it| number(&it["without"]["cost"]).round());
    assert_eq!(without.collect::<Vec<_>>(), [735.0, 935.0]);
}

#[test]
fn scenarios_are_priced_in_each_other_and_an_infeasible_one_stops_no_other() {
    let scenarios = "[scenarios.free]\ncost.inbound = 0\ncost.outbound = 0.001\n\
        [scenarios.near]\ndesign.max_distance = 1";
    let folder = two_plants(scenarios);
    let answer = folder.run("compare plan.toml --json").json();
    let [base, free, near_by] = list(&answer["scenarios"]) else { panic!("{answer}") };
    is_optimal_at(&base["design"], 540.0, &["S1", "S2"]);
    is_optimal_at(&free["design"], 10.3, &["S2"]);
    assert!(!list(&near_by["design"]["unmet"]).is_empty() && base["costs"][2].is_null());
    near(number(&base["costs"][1]), 20.1, 1e-9);
    near(number(&free["costs"][0]), 1110.0, 1e-9);
    assert_eq!(names(&answer["robust"]), ["S1", "S2"]);
    is_optimal_at(&folder.json("solve plan.toml --scenario free"), 10.3, &["S2"]);
}

#[test]
fn a_mistake_in_a_scenario_is_refused_by_its_name() {
    let folder = two_plants("[scenarios.typo]\ncost.outbund = 3");
    folder.run("compare plan.toml").exits(2).says(&["typo", "outbund"]);
}

#[test]
fn saved_runs_are_compared() {
    let folder = two_plants("");
    folder.run("solve plan.toml --out a").exits(0);
    folder.run("solve plan.toml --terminals 1 --out b").exits(0);
    let answer = folder.json("compare a/run.json b/run.json");
    let cost = |it: &serde_json::Value| number(&it["design"]["cost"]["total"]).round();
    assert_eq!(list(&answer["scenarios"]).iter().map(cost).collect::<Vec<_>>(), [540.0, 1110.0]);
}

#[test]
fn a_site_opens_in_the_year_that_pays_and_later_years_are_discounted() {
    let folder = Folder::new();
    let demand = "name,x,y,year,demand\nAsh,0,0,2027,5\nAsh,0,0,2028,5\nElm,100,0,2028,5\n";
    folder.write("shops.csv", demand);
    folder.write("sites.csv", "name,x,y,fixed_cost,opening_cost\nW,0,0,10,20\nE,100,0,10,20\n");
    folder.plan("period = \"year\"\n[cost]\noutbound = 1\ndiscount = 0.25\n[design]\ncandidates = \"sites.csv\"");
    let design = folder.json("solve plan.toml");
    is_optimal_at(&design, 30.0 + 40.0 / 1.25, &["E", "W"]);
    let open: Vec<_> = list(&design["periods"]).iter().map(names).collect();
    assert_eq!(open, [vec!["W"], vec!["E", "W"]]);
}

#[test]
fn a_sweep_names_its_sites() {
    let folder = two_plants("");
    folder.run("sweep plan.toml --terminals 1..3 --out out").exits(0).prints(&["S1", "S3"]);
    assert!(folder.rows("out/sweep.csv")[2].iter().any(|cell| cell == "S1; S2"));
}

#[test]
fn a_design_has_no_cost_in_a_scenario_whose_rules_on_sites_it_breaks() {
    for (rule, cost) in
        [("open = [\"S3\"]", 555.0), ("terminals = 3", 555.0), ("candidates = \"few.csv\"", 1110.0)]
    {
        let folder = two_plants(&format!("[scenarios.other]\ndesign.{rule}"));
        folder.write("few.csv", "name,x,y,fixed_cost\nS2,80,0,10\n");
        let answer = folder.json("compare plan.toml");
        let [base, other] = list(&answer["scenarios"]) else { panic!("{answer}") };
        assert!(base["costs"][1].is_null(), "{rule}");
        near(number(&other["design"]["cost"]["total"]), cost, 1e-9);
        near(number(&answer["robust"]["mean"]), cost, 1e-9);
    }
}

#[test]
fn more_sites_are_not_closed_by_name_than_the_moves_allow() {
    let folder = two_plants("existing = \"today.csv\"");
    folder.write("today.csv", "name,x,y\nOld,500,0\n");
    folder.run("solve plan.toml --close Old --max-moves 0").exits(2).says(&["max_moves"]);
}

#[test]
fn a_candidate_that_serves_today_costs_nothing_to_open() {
    let folder = two_plants("");
    folder.write("sites.csv", "name,x,y,fixed_cost,opening_cost\nS1,20,0,10,3\nS2,80,0,10,4\n");
    let score = folder.json("score plan.toml --set demand.current=today");
    near(number(&score["redesign"]["cost"]["total"]), 543.0, 1e-9);
}

#[test]
fn a_lease_can_rule_out_a_number_of_terminals() {
    let folder = Folder::new();
    folder.write("shops.csv", "name,x,y,year,demand\nAsh,0,0,2027,5\nAsh,0,0,2028,5\n");
    folder
        .write("sites.csv", "name,x,y,first_period,last_period\nW,0,0,2020,2040\nE,100,0,2028,\n");
    folder.plan("period = \"year\"\n[design]\ncandidates = \"sites.csv\"");
    is_optimal_at(&folder.json("solve plan.toml --terminals 1"), 0.0, &["W"]);
    folder.run("solve plan.toml --terminals 2").exits(3).says(&["2027"]);
}

#[test]
fn a_network_that_needs_no_terminal_is_told() {
    let folder = two_plants("");
    folder
        .run("solve plan.toml --set cost.unserved=1")
        .exits(0)
        .says(&["no terminal at all", "10"]);
}

#[test]
fn a_sweep_counts_the_terminals_that_are_open_at_one_time() {
    let folder = Folder::new();
    folder.write("shops.csv", "name,x,y,year,demand\nAsh,0,0,2027,5\nElm,100,0,2028,5\n");
    folder.write("sites.csv", "name,x,y,fixed_cost\nW,0,0,10\nE,100,0,10\n");
    folder.plan("period = \"year\"\n[cost]\noutbound = 1\n[design]\ncandidates = \"sites.csv\"");
    let swept = folder.json("sweep plan.toml --terminals 1..2 --out out");
    assert_eq!(names(&swept[0]), ["E", "W"]);
    assert_eq!([&swept[0]["best"], &swept[1]["best"]], [true, false]);
    assert_eq!(folder.rows("out/sweep.csv")[1][0], "1");
}
