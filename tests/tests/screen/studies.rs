//! Networks, scenarios, years and routes in the app.

use crate::folder::Folder;
use crate::pty::Pty;

#[test]
fn a_network_is_stepped_to_its_proof_and_a_site_is_banned() {
    let folder = Folder::new();
    let mut pty = Pty::paused(&folder, "manufacturer");
    pty.press("f").sees("finished").sees("optimal").sees("Chicago");
    assert_eq!(pty.save(&folder, "a.json")["digest"], folder.json("solve manufacturer")["digest"]);
    pty.press("g").sees("only the product Drinks");
    pty.press("\tX").sees("Indianapolis").sees("finished");
    let banned = folder.json("solve manufacturer --close Chicago");
    assert_eq!(pty.save(&folder, "b.json")["cost"]["total"], banned["cost"]["total"]);
    pty.press("v").sees("manufacturer: fuel");
}

#[test]
fn alternatives_and_years_are_shown_in_turn() {
    let folder = Folder::new();
    let mut pty = Pty::paused(&folder, "tariffs");
    pty.press("f").sees("finished");
    pty.press("V").sees("Network 2 of");

    folder.write("shops.csv", "name,x,y,year,demand\nAsh,0,0,2027,5\nElm,900,0,2028,5\n");
    folder.write("sites.csv", "name,x,y,fixed_cost\nW,0,0,10\nE,900,0,10\n");
    folder.plan("period = \"year\"\n[design]\ncandidates = \"sites.csv\"");
    let mut pty = Pty::paused(&folder, "plan.toml");
    pty.press("f").sees("finished");
    pty.press("y").sees("only the period 2027");
    pty.press("y").sees("only the period 2028");
}

#[test]
fn routes_end_as_solve_does_and_an_edit_is_undone() {
    let folder = Folder::new();
    let mut pty = Pty::paused(&folder, "vans --effort 0.01");
    pty.press("f").sees("finished").sees("Yard A");
    let digest = &folder.json("solve vans --effort 0.01")["digest"];
    pty.press("\tx").sees("r refines");
    pty.press("u").until("no edit", |screen| !screen.contains("r refines"));
    assert_eq!(&pty.save(&folder, "a.json")["digest"], digest);
}
