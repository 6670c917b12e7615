//! However the app ends, the terminal is given back and no edit is lost unasked.

use rustix::process::Signal;

use crate::folder::{Folder, list};
use crate::pty::{PROGRAM, Pty, eventually};

const RECOVERY: &str = "hexagons.recovery.json";

fn edited(folder: &Folder) -> Pty {
    let mut pty = Pty::paused(folder, "hexagons");
    pty.press("nn\tx").sees("terminals N 6 ");
    pty
}

#[track_caller]
fn holds_the_edit(folder: &Folder, name: &str) {
    let run: serde_json::Value = serde_json::from_str(&folder.read(name)).unwrap();
    assert_eq!(list(&run["design"]["terminals"]).len(), 6);
    folder.run(&format!("replay {name}")).exits(0);
}

#[test]
fn q_and_ctrl_c_quit_at_once_without_edits() {
    for key in ["q", "\x03"] {
        let folder = Folder::new();
        let mut pty = Pty::paused(&folder, "hexagons");
        assert!(!pty.is_restored());
        assert!(pty.press(" ").press(key).ends().success() && pty.is_restored());
    }
}

#[test]
fn unsaved_edits_are_asked_about() {
    let folder = Folder::new();
    let mut pty = Pty::paused(&folder, "hexagons");
    pty.press("\txq").sees("Unsaved edits");
    pty.press("n").until("no question", |text| !text.contains("Unsaved edits"));
    assert!(pty.press("\x03s\r").ends().success());
    holds_the_edit(&folder, "hexagons.run.json");

    assert!(edited(&folder).press("qy").ends().success());
    assert!(!folder.path(RECOVERY).exists());
    assert!(edited(&folder).press("\x03\x03").ends().success());
    holds_the_edit(&folder, RECOVERY);
}

#[test]
fn a_refused_input_is_reported_on_the_restored_terminal() {
    let folder = Folder::new();
    let mut pty = Pty::start(&folder, "missing.toml");
    assert_eq!(pty.ends().exit_code(), 2);
    assert!(pty.sees("missing.toml").is_restored());
}

#[test]
fn a_signal_restores_the_terminal_and_keeps_the_edits() {
    for signal in [Signal::TERM, Signal::INT, Signal::HUP] {
        let folder = Folder::new();
        let mut pty = edited(&folder);
        pty.signal(signal);
        assert!(pty.ends().signal().is_some());
        assert!(pty.sees(RECOVERY).is_restored());
        holds_the_edit(&folder, RECOVERY);
    }
}

#[test]
fn a_signal_is_heard_while_the_connection_is_stalled() {
    let folder = Folder::new();
    let mut pty = edited(&folder);
    pty.resize(400, 200);
    pty.press("5").sees("areas: on");
    pty.stall();
    pty.press("\x0c").signal(Signal::TERM);
    assert!(pty.ends().signal().is_some() && pty.has_first_mode());
    holds_the_edit(&folder, RECOVERY);
}

#[test]
fn a_hang_up_ends_the_process_and_no_recovery_file_replaces_another() {
    let folder = Folder::new();
    for name in [RECOVERY, "hexagons-2.recovery.json"] {
        let mut pty = edited(&folder);
        pty.press(" ").sees("running");
        pty.hang_up();
        assert!(!pty.ends().success());
        holds_the_edit(&folder, name);
    }
    Pty::paused(&folder, "hexagons").sees("catchment view hexagons-2.recovery.json");
}

#[test]
fn a_hang_up_is_noticed_without_a_signal() {
    let folder = Folder::new();
    // The shell leads the session, and keeps the signal to itself.
    let mut pty = Pty::run(&folder, &["sh", "-c", "trap : HUP; \"$0\" hexagons; exit $?", PROGRAM]);
    pty.sees("paused");
    pty.press("\tx").sees("terminals N 6 ");
    pty.hang_up();
    assert!(!pty.ends().success());
    holds_the_edit(&folder, RECOVERY);
}

#[test]
fn ctrl_z_gives_the_terminal_to_the_shell_until_fg() {
    let folder = Folder::new();
    let script = "\"$0\" hexagons; echo in the shell; read line; fg";
    let mut pty = Pty::run(&folder, &["sh", "-mc", script, PROGRAM]);
    pty.sees("paused");
    pty.press("n").sees("iteration 1 ");
    assert!(pty.press("\x1a").sees("in the shell").is_restored());
    pty.press("\n").sees("iteration 1 ");
    pty.press("n").sees("iteration 2 ");
    assert!(pty.press("q").ends().success() && pty.is_restored());
}

#[test]
fn without_a_shell_only_a_signal_stops_it() {
    let folder = Folder::new();
    let mut pty = Pty::paused(&folder, "hexagons");
    pty.press("\x1a").sees("no shell");
    pty.signal(Signal::TSTP);
    assert!(eventually(|| pty.is_restored()));
    // One that comes before the process has stopped is spent in vain.
    assert!(eventually(|| {
        pty.signal(Signal::CONT);
        pty.text().contains("paused")
    }));
    pty.press("n").sees("iteration 1 ");
}
