//! The flows of a network by product, and the routes of each terminal.

use std::collections::BTreeMap;

use catchment_geo::polygon::Ring;
use catchment_study::evaluation::{Evaluation, PricedNetwork};
use maud::{Markup, html};

use super::key::PALETTE;
use super::page::{Page, path, rounded};

/// Of more flows than this, the largest are drawn.
const MOST_FLOWS: usize = 20_000;
const WIDEST: f64 = 7.0;

/// A line for each product on each way, over all periods. Its width grows with the root of its quantity.
pub(super) fn flows(design: &Evaluation<'_>, network: &PricedNetwork, page: &Page<'_>) -> Markup {
    let mut sums = BTreeMap::new();
    for flow in network.flows() {
        flow.from.iter().for_each(|&from| {
            *sums.entry((flow.product, from, flow.to)).or_insert(0.0) += flow.quantity
        });
    }
    let mut lines: Vec<_> = sums.into_iter().collect();
    lines.sort_by(|a, b| b.1.total_cmp(&a.1));
    lines.truncate(MOST_FLOWS);
    let (largest, products) =
        (lines.first().map_or(1.0, |it| it.1), design.prepared.problem.product_count());
    let mut groups: BTreeMap<(u32, u32), Vec<Ring>> = BTreeMap::new();
    for ((product, from, to), quantity) in lines {
        let [start, end] = [from, to].map(|node| page.place(design.place_of(node)));
        // Products on one way bend apart.
        let bend = 0.12 * (f64::from(product) + 0.5 - products as f64 / 2.0) / products as f64;
        let along = |share: f64| {
            let (aside, [x, y]) =
                (4.0 * bend * share * (1.0 - share), [end[0] - start[0], end[1] - start[1]]);
            [start[0] + share * x - aside * y, start[1] + share * y + aside * x]
        };
        let pieces = if bend == 0.0 { 1 } else { 6 };
        let quarters = (4.0 * WIDEST * (quantity / largest).sqrt()).max(2.0) as u32;
        groups
            .entry((product, quarters))
            .or_default()
            .push((0..=pieces).map(|it| along(f64::from(it) / f64::from(pieces))).collect());
    }
    html! { g #flows fill="none" stroke-linecap="round" stroke-opacity="0.6" pointer-events="none" {
        @for (&(product, quarters), lines) in &groups {
            path data-product=(product) d=(path(lines, false)) stroke=(PALETTE[product as usize % PALETTE.len()].1)
                stroke-width=(rounded(f64::from(quarters) / 4.0)) {}
        }
    } }
}

pub(super) fn routes(design: &Evaluation<'_>, page: &Page<'_>, colours: &[usize]) -> Markup {
    let mut courses: Vec<Vec<Ring>> = vec![Vec::new(); colours.len()];
    for route in design.routes() {
        let course = design
            .course(route)
            .into_iter()
            .map(|at| page.place(design.prepared.plane.forward(at)));
        courses[route.terminal as usize].push(course.collect());
    }
    html! { g #routes fill="none" stroke-width="1.1" pointer-events="none" {
        @for (terminal, lines) in courses.iter().enumerate() {
            path.area data-terminal=(terminal) d=(path(lines, false)) stroke=(PALETTE[colours[terminal]].1) {}
        }
    } }
}
