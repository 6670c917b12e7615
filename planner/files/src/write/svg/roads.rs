//! The roads of the map, each in its terminal's colour.

use std::collections::BTreeMap;

use catchment_geo::polygon::Ring;
use catchment_study::evaluation::RoadMap;
use maud::{Markup, html};

use super::key::PALETTE;
use super::page::{Page, path};

/// For a road to which no terminal has a route.
const UNREACHED: &str = "#9aa4ae";

/// Routes to customers are drawn bold, over the other roads.
pub(super) fn draw(map: &RoadMap, page: &Page<'_>, colours: &[usize]) -> Markup {
    let mut groups: BTreeMap<(bool, Option<u32>), Vec<Ring>> = BTreeMap::new();
    for line in &map.lines {
        let points = line.points.iter().map(|&at| page.place(at)).collect();
        groups.entry((line.is_route, line.terminal)).or_default().push(points);
    }
    html! { g #roads fill="none" stroke-linecap="round" pointer-events="none" {
        @for (&(is_route, terminal), lines) in &groups {
            @let ink = terminal.map_or(UNREACHED, |it| PALETTE[colours[it as usize]].1);
            @if is_route {
                path.area data-terminal=[terminal] d=(path(lines, false)) stroke=(ink) stroke-width="1.4" {}
            } @else {
                path d=(path(lines, false)) stroke=(ink) stroke-width="0.6" opacity="0.35" {}
            }
        }
    } }
}
