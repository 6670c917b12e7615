//! The map's colours and marks, and the legend that explains them.

use catchment_geo::Position;
use catchment_study::answer::Answer;
use catchment_study::evaluation::Evaluation;
use catchment_study::wording::{RoundNumber, figure, with_unit};
use maud::{Markup, html};

use super::page::{MARGIN, Page, WIDTH, rounded};

pub(super) const LEGEND_HEIGHT: f64 = 34.0;

pub(super) const INK: &str = "#1c2733";
const DEPOT: &str = "#c2410c";
/// The fill of an area, and the colour of its customers.
pub(super) const PALETTE: [(&str, &str); 8] = [
    ("#cfe3f5", "#2f74b5"),
    ("#fbe0bf", "#c9741a"),
    ("#d3ebcd", "#3f8f43"),
    ("#e3d8f0", "#7a56b0"),
    ("#f8d4d4", "#c04a4f"),
    ("#c9ebe7", "#1f8c85"),
    ("#f3edb9", "#98861a"),
    ("#f4d5ea", "#b04b8f"),
];

#[derive(Clone, Copy)]
pub(super) enum Mark {
    Terminal,
    Existing,
    Depot,
    Demand,
    Zone,
}

pub(super) fn mark(kind: Mark, [x, y]: Position, radius: f64) -> Markup {
    let (rim, [left, top]) = (rounded(radius / 4.0), [x, y].map(|part| rounded(part - radius)));
    let (side, reach) = (2.0 * radius, 2.0 * radius);
    html! { @match kind {
        Mark::Terminal => circle cx=(x) cy=(y) r=(radius) stroke="#fff" stroke-width=(rim) {},
        Mark::Existing => rect x=(left) y=(top) width=(side) height=(side) stroke="#fff" stroke-width=(rim) {},
        Mark::Depot => path fill=(DEPOT) stroke="#fff" stroke-width=(rim)
            d=(format!("M{x},{y}m0,-{reach}l{reach},{reach} -{reach},{reach} -{reach},-{reach}Z")) {},
        Mark::Demand => circle cx=(x) cy=(y) r=(radius) fill=(PALETTE[0].1) fill-opacity="0.5" {},
        Mark::Zone => rect x=(left) y=(top) width=(side) height=(side) fill="url(#hatch)" stroke="#5b6875" stroke-width="0.5" {},
    } }
}

pub(super) fn legend(
    design: &Evaluation<'_>,
    answer: &Answer,
    page: &Page,
    [depots, zones]: [bool; 2],
) -> Markup {
    let any = |existing| answer.terminals.iter().any(|row| row.existing == existing);
    let entries = [
        (Mark::Terminal, "Terminal", any(false)),
        (Mark::Existing, "Existing terminal", any(true)),
        (Mark::Depot, "Depot", depots),
        (Mark::Demand, "Demand", !design.prepared.customers.is_empty()),
        (Mark::Zone, "Excluded", zones),
    ];
    let (y, mut next) = (page.height + LEGEND_HEIGHT / 2.0 - 4.0, MARGIN + 6.0);
    let shown = entries.into_iter().filter(|entry| entry.2).map(|(kind, text, _)| {
        let x = next;
        next += 44.0 + 7.0 * text.len() as f64;
        (kind, text, x)
    });
    let (shown, right): (Vec<_>, _) = (shown.collect(), WIDTH - MARGIN);
    html! {
        @for (kind, text, x) in shown {
            (mark(kind, [x, y], 5.0))
            text x=(x + 14.0) y=(y + 4.5) { (text) }
        }
        @if let Some(length) = RoundNumber::up_to(150.0 / page.scale).map(|round| round.times(1)) {
            @let span = rounded(length * page.scale);
            path d=(format!("M{right},{y}m0,-4v8m0,-4h-{span}m0,-4v8")) fill="none" stroke=(INK) {}
            text x=(rounded(right - span - 8.0)) y=(y + 4.5) text-anchor="end" {
                (with_unit(figure(length), design.prepared.problem.coordinates.unit_name()))
            }
        }
    }
}
