//! Choosing among sites in the app.

use crate::folder::Folder;
use crate::pty::Pty;

#[test]
fn a_matrix_without_coordinates_is_searched_edited_and_swept() {
    let folder = Folder::new();
    let mut pty = Pty::paused(&folder, "tariffs");
    pty.sees("nothing is proved").sees("throughput");
    pty.press("f").sees("finished").sees("optimal").sees("Effingham");
    assert_eq!(pty.save(&folder, "a.json")["digest"], folder.json("solve tariffs")["digest"]);
    pty.press("\tx").sees("nothing is proved").sees("is not met");
    pty.press("u").sees("optimal");
    pty.press("w").sees("N = 4 is best");
}

#[test]
fn candidates_by_coordinates_go_from_the_disks_to_a_proof() {
    let folder = Folder::new();
    let mut pty = Pty::paused(&folder, "shops.csv --candidates shops.csv --terminals 2");
    pty.sees("iteration 0 ");
    pty.press("f").sees("finished").sees("optimal");
    pty.press("b").sees("paused");
    pty.press("f").sees("finished");
    pty.save(&folder, "a.json");
    folder.run("replay a.json").exits(0);
}
