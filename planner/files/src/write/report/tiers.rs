//! A diagram of the flows between tiers: depots, terminals and customers, from left to right.

use std::collections::BTreeMap;

use catchment_study::answer::Answer;
use catchment_study::evaluation::Evaluation;
use catchment_study::solution::Node;
use catchment_study::wording::printable;
use maud::{Markup, html};

use crate::write::movements::name_of;
use crate::write::svg::PALETTE;
use crate::write::table::shortened;

const WIDTH: f64 = 1000.0;
/// The height of all the flows through one column, and the gap between two of its places.
const FLOW_HEIGHT: f64 = 260.0;
const GAP: f64 = 16.0;
const BAR: f64 = 10.0;
/// A column has so many places of its own, and the smaller ones are drawn as one.
const MOST_PLACES: usize = 12;

pub(super) fn section(design: &Evaluation<'_>, answer: &Answer) -> Markup {
    let Some(network) = &design.network else { return html! {} };
    let column = |node| match node {
        Node::Depot(_) => 0,
        Node::Terminal(index) => 3 - answer.terminals[index as usize].tier,
        Node::Customer(_) => 3,
    };
    let moved = || network.flows().filter_map(|flow| Some((flow.from?, flow)));
    let mut shipped = BTreeMap::new();
    moved().for_each(|(from, flow)| *shipped.entry(from).or_insert(0.0) += flow.quantity);
    let mut sources: Vec<(Node, f64)> = shipped.into_iter().collect();
    sources.sort_by(|a, b| column(a.0).cmp(&column(b.0)).then(b.1.total_cmp(&a.1)));
    let named: Vec<Node> = sources
        .chunk_by(|a, b| column(a.0) == column(b.0))
        .flat_map(|it| it.iter().take(MOST_PLACES))
        .map(|it| it.0)
        .collect();
    let place = |node: Node| -> (u8, usize) {
        (column(node), named.iter().position(|&it| it == node).unwrap_or(usize::MAX))
    };
    let (mut links, mut sizes) = (BTreeMap::new(), BTreeMap::<_, [f64; 2]>::new());
    for (from, flow) in moved().filter(|(from, flow)| column(*from) != column(flow.to)) {
        *links.entry((place(from), place(flow.to), flow.product)).or_insert(0.0) += flow.quantity;
        sizes.entry(place(from)).or_default()[0] += flow.quantity;
        sizes.entry(place(flow.to)).or_default()[1] += flow.quantity;
    }
    let mut columns: Vec<u8> = sizes.keys().map(|place| place.0).collect();
    columns.dedup();
    let x = |column: u8| {
        (WIDTH - BAR) * columns.partition_point(|&it| it < column) as f64
            / (columns.len().max(2) - 1) as f64
    };
    let (scale, mut bottoms, mut tops) =
        (FLOW_HEIGHT / answer.demand, [0.0f64; 4], BTreeMap::new());
    for (&place, [sent, received]) in &sizes {
        tops.insert(place, [bottoms[usize::from(place.0)]; 3]);
        bottoms[usize::from(place.0)] += scale * sent.max(*received) + GAP;
    }
    let mut bands = Vec::new();
    for ((from, to, product), quantity) in links {
        let mut take = |place, side: usize| {
            let next = &mut tops.entry(place).or_default()[side];
            std::mem::replace(next, *next + scale * quantity) + scale * quantity / 2.0
        };
        let ([left, right], [start, end]) =
            ([x(from.0) + BAR, x(to.0)], [take(from, 1), take(to, 2)]);
        let middle = left.midpoint(right);
        bands.push((format!("M{left:.1},{start:.1}C{middle:.1},{start:.1} {middle:.1},{end:.1} {right:.1},{end:.1}"), product, quantity));
    }
    let label = |(column, index): (u8, usize)| match named.get(index) {
        Some(&node) => shortened(&name_of(design, answer, node), 28),
        None => if column == 3 { "Customers" } else { "Others" }.into(),
    };
    let problem = &design.prepared.problem;
    html! { section.chart #tiers {
        h2 { "Flows between tiers" }
        div.scroll { svg viewBox={ "0 -8 " (WIDTH) " " (bottoms.into_iter().fold(0.0, f64::max).round() + 8.0) } role="img" aria-label="Flows between tiers" {
            @for (course, product, quantity) in bands {
                path data-product=(product) d=(course) fill="none" stroke=(PALETTE[product as usize % PALETTE.len()].1) stroke-opacity="0.45"
                    stroke-width=(format!("{:.1}", (scale * quantity).max(0.5))) {
                    title { (printable(problem.product_name(product).unwrap_or("Goods"))) ": " (answer.labels.amount(quantity)) }
                }
            }
            @for (&place, [sent, received]) in &sizes {
                @let (top, height, is_last) = (tops[&place][0], scale * sent.max(*received), place.0 == 3);
                rect x=(x(place.0).round()) y=(format!("{top:.1}")) width=(BAR) height=(format!("{:.1}", height.max(1.0))) fill="#1c2733" {}
                text.place x=(x(place.0).round() + if is_last { -6.0 } else { BAR + 6.0 }) y=((top + height / 2.0 + 4.0).round())
                    text-anchor=(if is_last { "end" } else { "start" }) { (label(place)) }
            }
        } }
    } }
}

/// The colour of each product, and a switch for its flows.
pub(super) fn products(design: &Evaluation<'_>) -> Markup {
    let problem = &design.prepared.problem;
    html! { @if design.network.is_some() && problem.product_count() > 1 { p #products {
        @for product in 0..problem.product_count() as u32 {
            label style={ "--own:" (PALETTE[product as usize % PALETTE.len()].1) } {
                input.live type="checkbox" value=(product) checked;
                (shortened(problem.product_name(product).unwrap_or_default(), 28))
            }
        }
    } } }
}
