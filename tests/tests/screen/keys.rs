//! What the keys and the mouse do.

use serde_json::Value;

use crate::folder::{Folder, SHOPS_COST, list, near, number};
use crate::pty::{DOWN, Pty, RIGHT};

fn kinds(run: &Value) -> Vec<&str> {
    list(&run["actions"]).iter().map(|action| action["action"].as_str().unwrap()).collect()
}

/// The two groups of shops, each with its terminal.
fn finished(folder: &Folder) -> Pty {
    let mut pty = Pty::paused(folder, "shops.csv --terminals 2");
    pty.press("f").sees("finished");
    pty
}

#[test]
fn running_to_the_end_gives_the_digest_of_solve() {
    let folder = Folder::new();
    // Watched and finished at once; the first goes back on the way.
    for (input, keys) in [("uniform-5 --seed 3", "nnNb>>>>> "), ("illinois", "f")] {
        let digest = folder.json(&format!("solve {input}"))["digest"].clone();
        let mut pty = Pty::paused(&folder, &format!("view {input}"));
        pty.press(keys).sees("finished");
        pty.press("c").sees("(a) terminals");
        pty.press("\x1b[F").sees(digest.as_str().unwrap());
    }
}

#[test]
fn steps_go_forwards_and_back_and_stop_at_a_stage() {
    let folder = Folder::new();
    let mut pty = Pty::paused(&folder, "uniform-5");
    pty.sees("iteration 0 ");
    pty.press("nn").sees("iteration 2 ");
    let second = pty.save(&folder, "a.json");
    pty.press("Nb").sees("iteration 26 ");
    pty.press(&"b".repeat(24)).sees("iteration 2 ");
    assert_eq!(pty.save(&folder, "b.json"), second);
    pty.press("e").sees("The disks are at rest");
    pty.press("n").sees("Each terminal has its influence area");
    pty.press("R").sees("iteration 0 ");
}

#[test]
fn k_is_set_and_held_and_space_runs_and_pauses() {
    let folder = Folder::new();
    let mut pty = Pty::paused(&folder, "uniform-5");
    pty.press("+").sees("k (auto) 3.299");
    pty.press("--k").sees("k (held) 2.992");
    pty.press(" ").sees("running").until("a step", |text| !text.contains("iteration 0 "));
    pty.press(" ").sees("paused").sees("k (held) 2.992");
}

#[test]
fn seed_and_n_start_again_and_are_undone() {
    let folder = Folder::new();
    let mut pty = Pty::paused(&folder, "uniform-5");
    pty.press("]]").sees("terminals N 9 ");
    pty.press("#0\r").sees("Give a number from 1");
    pty.press("\x7f4\rS7\r").sees("seed 7");
    pty.press("f").sees("finished");
    let solved = folder.json("solve uniform-5 --seed 7 --terminals 4");
    assert_eq!(pty.save(&folder, "a.json")["digest"], solved["digest"]);
    pty.press("uu").sees("seed 1").sees("terminals N 9 ");
    pty.press("#\x15\r").sees("terminals N 7 ");
}

#[test]
fn edits_are_priced_recorded_replayed_and_undone() {
    let folder = Folder::new();
    let mut pty = finished(&folder);
    let before = pty.save(&folder, "before.json");
    near(number(&before["cost"]["total"]), SHOPS_COST, 1e-6);
    pty.sees("cost Z_D 50 ");
    pty.press(&format!("\t{DOWN}"))
        .sees("unsaved")
        .until("a new cost", |it| !it.contains("Z_D 50 "));
    pty.press("pa\r").sees("terminals N 3 ").sees("3 of 3");
    pty.press("x").sees("terminals N 2 ");
    pty.press("rf")
        .until("the end", |text| text.contains("finished") && !text.contains("r refines."));
    let edited = pty.save(&folder, "edited.json");
    assert_eq!(kinds(&edited), ["move", "pin", "add", "remove", "refine"]);
    folder.run("replay edited.json").exits(0);
    pty.press("uuuuu");
    assert_eq!(pty.save(&folder, "undone.json"), before);
    pty.press("u").sees("nothing to undo");

    let mut pty = Pty::start(&folder, "view edited.json");
    pty.sees("finished").sees("◆");
    pty.press("R").sees("A saved run, at step 0");
    pty.press(">>>>> ").sees("matches").sees(edited["digest"].as_str().unwrap());
    pty.press("sedited.json\r").sees("is an input");
    assert!(pty.press("q").ends().success());
}

#[test]
fn a_run_of_another_engine_revision_shows_its_stored_design() {
    let folder = Folder::new();
    let mut run = finished(&folder).save(&folder, "run.json");
    run["engine_revision"] = 1_000_000.into();
    folder.write("run.json", run.to_string());
    Pty::start(&folder, "run.json").sees("re-derived").sees("cost Z_D 50 ");
}

#[test]
fn the_mouse_selects_drags_adds_zooms_and_pans() {
    let folder = Folder::new();
    let mut pty = finished(&folder);
    let [x, y] = pty.find("●");
    pty.mouse(0, [x, y], true).sees(" of 2");
    pty.mouse(32, [22, y], true).mouse(32, [23, 11], true).mouse(0, [23, 11], false);
    pty.mouse(2, [30, 11], true).sees("terminals N 3 ");
    let run = pty.save(&folder, "a.json");
    assert_eq!((kinds(&run)[0], kinds(&run).pop()), ("move", Some("add")));
    pty.press("uu").sees("cost Z_D 50 ");
    pty.mouse(64, [20, 10], true).sees("zoom 1.");
    pty.press("0").until("no zoom", |text| !text.contains("zoom 1."));
    pty.mouse(0, [20, 3], true).mouse(32, [20, 5], true).mouse(0, [20, 5], false);
    pty.until("the map two rows lower", |_| pty.find("●") == [x, y + 2]);
}

#[test]
fn the_list_of_examples_opens_one_and_comes_back() {
    let folder = Folder::new();
    let mut pty = Pty::start(&folder, "");
    pty.sees("Examples").sees("Seven hexagons");
    pty.press(DOWN).sees("Nine diamonds");
    pty.press("\r").sees("terminals N 9 ");
    pty.press("l").sees("Examples");
    assert!(pty.press("q").ends().success());
}

#[test]
fn the_sweep_marks_the_best_and_hands_over_its_design() {
    let folder = Folder::new();
    folder.plan("[cost]\nterminal = 30\noutbound = 1");
    let mut pty = Pty::paused(&folder, "plan.toml");
    pty.press("w#1..4\r").sees("N = 2 is best.");
    pty.press(&format!("{RIGHT}\r")).sees("finished").sees("terminals N 3 ");
    let swept = folder.json("sweep plan.toml --terminals 1..4");
    assert_eq!(pty.save(&folder, "a.json")["digest"], swept[2]["digest"]);
}

#[test]
fn a_limit_broken_by_hand_is_shown_and_is_the_exit_status() {
    let folder = Folder::new();
    let mut pty = Pty::paused(&folder, "shops.csv --terminals 2 --max-distance 40");
    pty.press("f").sees("finished").until("no alert", |text| !text.contains("max_distance"));
    pty.press("\tx").sees("max_distance is not met");
    pty.press("c").sees("To mend it");
    assert_eq!(pty.press("qy").ends().exit_code(), 3);
    pty.sees("max_distance = 40");
}

#[test]
fn results_are_written_and_nothing_is_replaced_unasked() {
    let folder = Folder::new();
    folder.write("taken.json", "mine");
    let mut pty = finished(&folder);
    pty.press("staken.json\r").sees("is there already");
    pty.press("nsno/such/folder.json\r").sees("cannot write");
    pty.press("o\r").sees("Wrote ");
    assert!(
        folder.path("shops-results/report.html").exists() && folder.read("taken.json") == "mine"
    );
    pty.press("staken.json\r").sees("is there already");
    pty.press("y").sees("Saved");
    folder.run("replay taken.json").exits(0);
}

#[test]
fn any_keys_leave_a_run_that_replays() {
    let letters = " nNbef+-k<>[]Rupxra\t\t\t\rzZ0mtci?123456789".split_inclusive(|_| true);
    let keys: Vec<&str> = letters.chain([RIGHT, DOWN, "\x1b[D", "\x1b[A", "\x1b[Z"]).collect();
    for seed in 1..=3u64 {
        let folder = Folder::new();
        let (mut pty, mut state) = (Pty::paused(&folder, "shops.csv --terminals 3"), seed);
        for _ in 0..300 {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            pty.press(keys[(state >> 33) as usize % keys.len()]);
            std::thread::yield_now();
        }
        pty.press("\r\r").save(&folder, "run.json");
        assert_eq!(folder.run("replay run.json").status, 0, "seed {seed}");
    }
}

#[test]
fn finishing_at_once_fills_the_charts() {
    let folder = Folder::new();
    let mut pty = Pty::paused(&folder, "view illinois");
    pty.resize(160, 50);
    pty.press("f").sees("finished");
    let is_dots = |cell: &char| ('\u{2801}'..='\u{28ff}').contains(cell);
    pty.until("curves across both charts", |text| {
        let lines = text.lines().skip_while(|line| !line.contains("Worst overlap")).skip(1);
        // A curve across one chart takes 28 cells.
        lines.flat_map(str::chars).filter(is_dots).count() > 50
    });
}
