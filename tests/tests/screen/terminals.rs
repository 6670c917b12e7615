//! Terminals of every size and kind, and none.

use std::time::Duration;

use crate::folder::Folder;
use crate::pty::{PROGRAM, Pty, eventually};

fn has(bytes: &[u8], part: &str) -> bool {
    bytes.windows(part.len()).any(|window| window == part.as_bytes())
}

#[test]
fn without_a_terminal_it_says_to_use_solve() {
    let folder = Folder::new();
    for line in ["", "hexagons", "view hexagons"] {
        assert_eq!(folder.run(line).exits(2).says(&["catchment solve"]).stdout, "");
    }
    folder.run("--seed 2 solve hexagons").exits(2).says(&["unexpected argument"]);
}

#[test]
fn it_follows_the_window_through_every_size() {
    let folder = Folder::new();
    let mut pty = Pty::paused(&folder, "uniform-5");
    for (steps, [columns, rows]) in (1..).zip([[0, 0], [1, 1], [0, 9], [30, 3], [7, 40]]) {
        pty.resize(columns, rows);
        pty.press("n");
        pty.resize(200, 50);
        pty.sees("Method").sees(&format!("iteration {steps} "));
        pty.resize(80, 24);
        pty.sees("Over time");
    }
}

#[test]
fn an_idle_app_writes_nothing_even_for_keys_that_change_nothing() {
    let folder = Folder::new();
    let mut pty = Pty::paused(&folder, "hexagons");
    pty.sees("space run");
    assert!(eventually(|| pty.seen().bytes.ends_with(b"\x1b[0m")));
    let written = pty.seen().bytes.len();
    pty.press("~~0");
    std::thread::sleep(Duration::from_millis(300));
    assert_eq!(pty.seen().bytes.len(), written);
}

#[test]
fn no_color_and_ascii_are_honoured() {
    let folder = Folder::new();
    let output = |words: &[&str]| {
        let mut pty = Pty::run(&folder, words);
        pty.sees("paused");
        pty.press("f").sees("finished");
        pty.press("\t?").sees("Marks");
        pty.seen().bytes.clone()
    };
    let usual = output(&[PROGRAM, "norway"]);
    assert!(has(&usual, "[38;5;") && !has(&usual, "8;2;") && !usual.is_ascii());
    let plain = output(&["env", "NO_COLOR=1", PROGRAM, "norway"]);
    assert!(!has(&plain, "8;5;") && !has(&plain, "\x1b[;m") && has(&plain, "\x1b[7m"));
    assert!(output(&[PROGRAM, "norway", "--ascii"]).is_ascii());
    assert!(output(&["env", "TERM=linux", PROGRAM, "norway"]).is_ascii());
}

#[test]
fn control_characters_in_names_never_reach_the_terminal() {
    let folder = Folder::new();
    let name = "Ash\x1b]0;title\x07\u{9b}2J\u{202e}";
    folder.write(
        "odd\x1b]0;.csv",
        format!("name,x,y,demand\n{name},0,0,9\n{name},9,5,1\n{name},2,8,1\n"),
    );
    let mut pty = Pty::paused(&folder, "odd\x1b]0;.csv --terminals 1 --max-distance 1");
    pty.press("f").sees("finished");
    pty.press("\tt").sees("Ash ]0;title");
    pty.press("i").sees("Understood");
    pty.press("c").sees("To mend it");
    pty.press("q").ends();
    for part in ["\x1b]", "\x07", "\u{9b}", "\u{202e}"] {
        assert!(!has(&pty.seen().bytes, part), "{part:?}");
    }
}

#[test]
fn demand_may_come_from_a_pipe_and_pasted_text_is_no_keys() {
    let folder = Folder::new();
    let mut pty =
        Pty::run(&folder, &["sh", "-c", "cat shops.csv | \"$0\" - --terminals 2", PROGRAM]);
    pty.sees("paused");
    pty.press("\x1b[200~q\x1b[201~f").sees("cost Z_D 50 ");
    assert!(pty.press("q").ends().success());
}
