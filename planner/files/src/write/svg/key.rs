//! The map's colours and marks, and the legend that explains them.

use catchment_geo::Position;
use catchment_study::wording::{RoundNumber, figure, with_unit};
use maud::{Markup, html};

use super::page::{Page, WIDTH, rounded};

pub(super) const LEGEND_HEIGHT: f64 = 44.0;
const INDENT: f64 = 16.0;

pub(super) const INK: &str = "#1c2733";
pub(super) const UNSERVED: &str = "#d11a1a";
const DEPOT: &str = "#c2410c";
/// The fill of an area, and the colour of its customers.
pub(crate) const PALETTE: [(&str, &str); 8] = [
    ("#fbd9b0", "#c9741a"),
    ("#c5e5bd", "#3f8f43"),
    ("#dccdee", "#7a56b0"),
    ("#f7c9c9", "#c04a4f"),
    ("#f1e9a4", "#98861a"),
    ("#aee0d6", "#1f8c85"),
    ("#f2c6e3", "#b04b8f"),
    ("#b4c8f2", "#2f5fb5"),
];

#[derive(Clone, Copy)]
pub(super) enum Mark {
    Terminal,
    Existing,
    Depot,
    Candidate,
    Demand,
    Unserved,
    Closed,
    Zone,
}

pub(super) fn mark(kind: Mark, at: Position, radius: f64) -> Markup {
    let ([x, y], radius) = (at.map(rounded), rounded(radius));
    let (rim, [left, top]) = (rounded(radius / 4.0), [x, y].map(|part| rounded(part - radius)));
    let (side, reach) = (2.0 * radius, rounded(1.6 * radius));
    html! { @match kind {
        Mark::Terminal => circle cx=(x) cy=(y) r=(radius) stroke="#fff" stroke-width=(rim) {},
        Mark::Existing => rect x=(left) y=(top) width=(side) height=(side) stroke="#fff" stroke-width=(rim) {},
        Mark::Depot => path fill=(DEPOT) stroke="#fff" stroke-width=(rim)
            d=(format!("M{x},{y}m0,-{reach}l{reach},{reach} -{reach},{reach} -{reach},-{reach}Z")) {},
        Mark::Candidate => circle cx=(x) cy=(y) r=(rounded(0.6 * radius)) fill="#fff" stroke="#5b6875" {},
        Mark::Demand => circle cx=(x) cy=(y) r=(radius) fill=(PALETTE[0].1) fill-opacity="0.55" {},
        Mark::Unserved => circle cx=(x) cy=(y) r=(radius) fill=(UNSERVED) fill-opacity="0.55" {},
        Mark::Closed => path fill="none" stroke=(UNSERVED) stroke-width="2.2"
            d=(format!("M{left},{top}l{side},{side}m0,-{side}l-{side},{side}")) {},
        Mark::Zone => rect x=(left) y=(top) width=(side) height=(side) fill="url(#hatch)" stroke="#5b6875" stroke-width="0.5" {},
    } }
}

/// The strip below the map: the `entries` that it shows, the scale, and the `credit`.
pub(super) fn legend(
    page: &Page<'_>,
    entries: &[(Mark, &str)],
    unit: Option<&str>,
    credit: &str,
) -> Markup {
    let (y, right, mut next) = (page.height + 17.0, WIDTH - INDENT, INDENT + 6.0);
    let placed = entries.iter().map(|&(kind, text)| {
        let x = next;
        next += 34.0 + 6.8 * text.len() as f64;
        (kind, text, x)
    });
    let placed: Vec<_> = placed.collect();
    // No one scale holds on a map of the world.
    let length = RoundNumber::up_to(110.0 / page.scale).filter(|_| !page.is_world());
    html! { g font-size="12" {
        rect y=(page.height) width=(WIDTH) height=(2.0 * LEGEND_HEIGHT) fill="#fff" {}
        @for (kind, text, x) in placed {
            (mark(kind, [x, y], 5.0))
            text x=(rounded(x + 12.0)) y=(y + 4.0) { (text) }
        }
        @if let Some(length) = length.map(|round| round.times(1)) { g.still {
            @let span = rounded(length * page.scale);
            path d=(format!("M{right},{y}m0,-4v8m0,-4h-{span}m0,-4v8")) fill="none" stroke=(INK) {}
            text x=(rounded(right - span - 8.0)) y=(y + 4.0) text-anchor="end" { (with_unit(figure(length), unit)) }
        } }
        text x=(right) y=(y + 20.0) text-anchor="end" font-size="9" fill="#5b6875" { (credit) }
    } }
}
