//! `solve`, `paper`, and what all commands share.

use std::process::Stdio;

use crate::folder::{Folder, Outcome, SHOPS, SHOPS_COST, list, near, number};

#[test]
fn the_table_names_terminals_and_shows_the_three_figures() {
    let outcome = Folder::new()
        .run("solve shops.csv --terminals 2 --details")
        .exits(0)
        .says(&["total demand 17"]);
    let outcome = outcome.prints(&[
        "2 terminals at a cost of 50\n",
        "Estimate",
        "Disk design",
        "Refined design",
    ]);
    let outcome = outcome.prints(&["Birch", "Elm", "(f) areas far", "and 20 at most."]);
    assert!(outcome.stdout.lines().all(|line| line.chars().count() <= 80));
    assert!(!(outcome.stdout + &outcome.stderr).contains(['\x1b', '\r']));
}

#[test]
fn coverage_counts_the_demand_within_each_distance() {
    let answer = Folder::new().json("solve shops.csv --terminals 2");
    near(number(&answer["cost"]["total"]), SHOPS_COST, 1e-9);
    near(number(&answer["coverage"]["mean_distance"]), SHOPS_COST / 17.0, 1e-9);
    let deliveries = [(0.0, 12.0), (5.0, 2.0), (10.0, 2.0), (20.0, 1.0)];
    let bands = list(&answer["coverage"]["within"]);
    assert!(bands.len() > 4);
    for band in bands {
        let within =
            deliveries.iter().filter(|(distance, _)| *distance <= number(&band["distance"]) + 1e-6);
        near(number(&band["share"]), within.map(|(_, demand)| demand).sum::<f64>() / 17.0, 1e-12);
    }
}

#[test]
fn the_figures_of_a_density_add_up() {
    let folder = Folder::new();
    let answer = folder.json("solve uniform-5");
    let (total, terminals) = (number(&answer["cost"]["total"]), list(&answer["terminals"]));
    let terms =
        ["terminal", "inbound", "outbound", "inventory"].map(|term| number(&answer["cost"][term]));
    near(terms.iter().sum(), total, 1e-12);
    near(terminals.iter().map(|terminal| number(&terminal["cost"]["total"])).sum(), total, 1e-12);
    near(terminals.iter().map(|terminal| number(&terminal["area"])).sum(), 25.0, 1e-6);
    near(
        number(&answer["gap_percent"]),
        100.0 * (total / number(&answer["estimate"]["cost"]) - 1.0),
        1e-9,
    );
    assert!(total < number(&answer["disk_cost"]["total"]));
    assert!((1e-12..1e-3).contains(&(number(&answer["cost_error"]) / total)));
    folder.run("solve uniform-5").prints(&["direct delivery", "priced on a grid", "Inbound"]);
}

#[test]
fn doubtful_input_is_solved_with_a_warning() {
    let folder = Folder::new();
    folder.write("plots.csv", "name,x,y\nNear,3,4\nAlso,5,5\nFar,100,10\n");
    folder.plan("[region]\npolygon = [[0, 0], [50, 0], [50, 50], [0, 50]]\n[design]\nterminals = 1\ncandidates = \"plots.csv\"");
    let outcome = folder.run("solve plan.toml --json").exits(0);
    let outcome =
        outcome.says(&["58.8% of the demand lies outside", "3 customers: Elm, Damson and Fir"]);
    let outcome = outcome.says(&["1 of 3 candidates cannot be used", "Far"]);
    assert_eq!(list(&outcome.json()["warnings"]).len(), 2);
    folder
        .run("solve shops.csv --terminals 8")
        .exits(0)
        .says(&["2 of 8 terminals would serve no demand"]);
}

#[test]
fn disks_without_equilibrium_are_reported() {
    let folder = Folder::new();
    let square = "[region]\npolygon = [[0, 0], [9, 0], [9, 9], [0, 9]]\n[demand]\ndensity = 1";
    folder.write(
        "stuck.toml",
        format!("format = 1\n{square}\n[solver]\nk = 1\ndelta_k = 1e-9\nstep = 1e-6\n"),
    );
    let outcome = folder.run("solve stuck.toml --terminals 4 --method paper --json");
    assert_eq!(outcome.exits(0).says(&["no equilibrium"]).json()["stop"], "step_limit");
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let folder = Folder::new();
    folder.write("shops.csv", SHOPS.replace("Elm", "E\x1b]0;l\x07m\u{9b}"));
    let outcome = folder.run("solve shops.csv --terminals 2 --capacity 6").exits(3);
    assert!(!(outcome.stdout + &outcome.stderr).contains(['\x1b', '\x07', '\u{9b}']));
}

#[test]
fn refused_input_prints_no_result() {
    let folder = Folder::new();
    for (line, phrase) in [
        ("solve missing.csv", "missing.csv"),
        ("solve shops.csv", "--terminals"),
        ("solve shops.csv --terminals 2 --effort -1", "effort"),
        ("sweep shops.csv --terminals 5..2", "1..20"),
        ("score shops.csv --sites nowhere.csv", "nowhere.csv"),
    ] {
        assert_eq!(folder.run(line).exits(2).says(&[phrase]).stdout, "");
    }
}

#[test]
fn a_closed_pipe_is_no_fault() {
    let folder = Folder::new();
    for line in
        ["solve shops.csv --terminals 2", "solve shops.csv --terminals 2 --json", "completions zsh"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status =
            folder.command(line).stdout(writer.try_clone().unwrap()).stderr(writer).status();
        assert_eq!(status.unwrap().code(), Some(0), "{line}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_a_failure() {
    let (folder, full) = (Folder::new(), std::fs::File::create("/dev/full").unwrap());
    let output = folder.command("solve shops.csv --terminals 2").stdout(Stdio::from(full)).output();
    Outcome::from(output.unwrap()).exits(1).says(&["cannot write to standard output"]);
}

#[test]
fn the_paper_is_matched() {
    let results = Folder::new().json("paper");
    assert!(number(&results["hexagons"]["found"]) >= 19.0);
    near(number(&results["manhattan"]["best_cost"]), 12.0, 0.01);
    assert_eq!(list(&results["scenarios"]).len(), 8);
    for row in list(&results["scenarios"]) {
        let [refined, best, median, published] = ["refined", "best", "median", "published"]
            .map(|kind| number(&row[format!("{kind}_gap_percent")]));
        assert!(refined < best && best <= median && best <= published + 0.1, "{row}");
    }
}

#[test]
fn help_has_examples_and_shells_have_completions() {
    let folder = Folder::new();
    for command in ["view", "solve", "sweep", "score", "replay", "paper", "init", "completions"] {
        folder
            .run(&format!("{command} --help"))
            .exits(0)
            .prints(&["Example", &format!("  catchment {command}")]);
    }
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        folder.run(&format!("completions {shell}")).exits(0).prints(&["catchment", "max-distance"]);
    }
}

#[test]
fn without_a_command_it_is_view() {
    let folder = Folder::new();
    let viewed = folder.run("view shops.csv").exits(2).says(&["solve"]).stderr;
    for line in ["shops.csv", "--threads 2 shops.csv --terminals 2", "--seed 3 shops.csv"] {
        assert_eq!(folder.run(line).exits(2).stderr, viewed, "{line}");
    }
    folder.run("").exits(2).says(&["solve"]);
    folder.run("--threads 2 solve shops.csv --terminals 2").exits(0);
    folder.run("slove shops.csv").exits(2).says(&["similar", "'solve'"]);
    folder.run("--help").exits(0).prints(&["catchment [INPUT]", "Exit status"]);
}
