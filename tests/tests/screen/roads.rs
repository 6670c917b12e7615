//! Roads in the app.

use std::path::Path;

use crate::folder::Folder;
use crate::pty::Pty;

#[test]
fn roads_are_drawn_and_the_design_is_that_of_solve() {
    let (folder, input) = (Folder::new(), "restaurants.csv --roads helsinki.osm.pbf --terminals 3");
    for name in ["helsinki.osm.pbf", "restaurants.csv"] {
        folder.fetch(&Path::new("roads").join(name), name);
    }
    let dots = |pty: &Pty| -> u32 {
        let screen = pty.seen().parser.screen().contents_between(0, 0, 24, 80);
        let map = screen.lines().flat_map(|line| line.chars().take(42));
        map.filter(|it| ('⠀'..='⣿').contains(it)).map(|it| (it as u32 & 0xff).count_ones()).sum()
    };
    let mut on_roads = Pty::paused(&folder, input);
    on_roads.press("f").sees("finished");
    let saved = on_roads.save(&folder, "a.json");
    assert_eq!(saved["digest"], folder.json(&format!("solve {input}"))["digest"]);

    folder.write("table.csv", folder.run("matrix restaurants.csv --roads helsinki.osm.pbf").stdout);
    let mut on_table = Pty::paused(&folder, "restaurants.csv --matrix table.csv --terminals 3");
    on_table.press("f").sees("finished");
    assert!(
        dots(&on_roads) > dots(&on_table) * 5 / 4,
        "{} and {}",
        dots(&on_roads),
        dots(&on_table)
    );
}
