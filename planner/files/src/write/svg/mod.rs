//! The map: `design.svg`, and the same within the report.

mod key;
mod labels;
mod page;

use std::collections::BTreeMap;

use catchment_geo::Position;
use catchment_geo::polygon::{Bounds, Ring};
use catchment_study::answer::{Answer, TerminalRow};
use catchment_study::evaluation::Evaluation;
use catchment_study::wording::{figure, printable};
use maud::{Markup, html};

use super::areas::Areas;
use super::table::shortened;
use super::tables::{self, title};
use key::{INK, LEGEND_HEIGHT, Mark, PALETTE, legend, mark};
use labels::{Labels, TYPE_SIZE};
use page::{Page, WIDTH, rounded};

/// With more terminals than this, names would hide the map.
const MOST_NAMED: usize = 300;
/// With more than this, only the largest half as many are named.
const MOST_LABELS: usize = 80;
/// Customers of one terminal within a square of this side are drawn as one dot.
const DOT_SPACING: f64 = 4.0;

/// The map of a design whose `areas` are in the plane.
pub(super) fn map(design: &Evaluation<'_>, answer: &Answer, areas: &Areas) -> Markup {
    let prepared = design.prepared;
    let (outline, zones) = (prepared.plane.region_rings(), prepared.plane.exclude_rings());
    let bounds = bounds(design, &outline);
    let (page, colours) = (Page::around(bounds), colours(areas));
    let depots: Vec<Position> =
        prepared.depots.iter().filter(|&&at| holds(bounds, at)).map(|&at| page.place(at)).collect();
    let mark_radius = rounded((60.0 / (answer.terminals.len() as f64).sqrt()).clamp(0.3, 5.5));
    let (height, outline) = (page.height + LEGEND_HEIGHT, page.path(&outline));
    // A hull is only where terminals may stand, so it is not drawn like a border.
    let edge = if prepared.problem.region.is_some() { "#5b6875" } else { "#c3cad2" };
    html! {
        svg xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (WIDTH) " " (height) } width=(WIDTH) height=(height)
            role="img" font-family="system-ui, 'Segoe UI', Helvetica, Arial, sans-serif" font-size=(TYPE_SIZE) fill=(INK) {
            title { (title(&prepared.problem)) ": " (tables::headline(answer)) }
            rect width="100%" height="100%" fill="#fff" {}
            g stroke="#fff" stroke-width=(rounded(mark_radius / 4.0)) stroke-linejoin="round" {
                @for ((parts, row), &colour) in areas.polygons.iter().zip(&answer.terminals).zip(&colours) {
                    path d=(page.path(parts.iter().flatten())) fill=(PALETTE[colour].0) {
                        title { (printable(&row.name)) ": demand " (figure(row.service.demand)) }
                    }
                }
            }
            @if !zones.is_empty() { (exclusions(&page.path(&zones), &outline)) }
            path d=(outline) fill="none" stroke=(edge) stroke-width="0.8" stroke-linejoin="round" {}
            (customers(design, &page, &colours))
            @for &at in &depots { (mark(Mark::Depot, at, 5.5)) }
            (terminals(design, answer, &page, mark_radius))
            (legend(design, answer, &page, [!depots.is_empty(), !zones.is_empty()]))
        }
    }
}

/// The region, the customers and the terminals, and those depots that are not far from them.
fn bounds(design: &Evaluation<'_>, outline: &[Ring]) -> Bounds {
    let prepared = design.prepared;
    let places = outline.iter().flatten().chain(&prepared.customers).chain(&prepared.existing);
    let own = Bounds::of(places.copied()).unwrap_or(Bounds { min: [0.0; 2], max: [1.0; 2] });
    let reach = own.extent() / 2.0;
    let near =
        Bounds { min: own.min.map(|low| low - reach), max: own.max.map(|high| high + reach) };
    let depots = prepared.depots.iter().copied().filter(|&at| holds(near, at));
    Bounds::of(depots).map_or(own, |depots| own.join(depots))
}

fn holds(bounds: Bounds, at: Position) -> bool {
    bounds.join(Bounds { min: at, max: at }) == bounds
}

/// A colour of the palette for each area, unlike its neighbours' if there are enough.
fn colours(areas: &Areas) -> Vec<usize> {
    let mut earlier = vec![Vec::new(); areas.polygons.len()];
    for &[a, b] in &areas.neighbours {
        earlier[a.max(b) as usize].push(a.min(b) as usize);
    }
    let (mut colours, mut uses) = (Vec::<usize>::new(), [0_u32; PALETTE.len()]);
    for neighbours in earlier {
        let clashes = |colour| neighbours.iter().filter(|&&other| colours[other] == colour).count();
        let colour =
            (0..PALETTE.len()).min_by_key(|&colour| (clashes(colour), uses[colour])).unwrap_or(0);
        uses[colour] += 1;
        colours.push(colour);
    }
    colours
}

fn exclusions(zones: &str, outline: &str) -> Markup {
    html! {
        defs {
            pattern #hatch width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)" {
                rect width="1.2" height="6" fill="#5b6875" {}
            }
            clipPath #region { path d=(outline) {} }
        }
        path d=(zones) fill="url(#hatch)" opacity="0.6" clip-path="url(#region)" pointer-events="none" {}
    }
}

/// A dot for each customer, in its terminal's colour, whose area grows with its demand.
fn customers(design: &Evaluation<'_>, page: &Page, colours: &[usize]) -> Markup {
    if design.prepared.customers.is_empty() {
        return html! {};
    }
    let mut dots: BTreeMap<(usize, [i32; 2]), (Position, f64)> = BTreeMap::new();
    design.deliveries(|delivery| {
        if delivery.demand > 0.0 {
            let at = page.place(delivery.at);
            let key =
                (colours[delivery.terminal as usize], at.map(|part| (part / DOT_SPACING) as i32));
            dots.entry(key).or_insert((at, 0.0)).1 += delivery.demand;
        }
    });
    let largest = dots.values().map(|dot| dot.1).fold(0.0, f64::max);
    // Together the dots cover no more than a few hundredths of the page.
    let area_per_demand = (300.0 / largest).min(5000.0 / design.demand);
    let radius = |demand: f64| rounded((demand * area_per_demand).sqrt().max(0.9));
    html! {
        g fill-opacity="0.5" pointer-events="none" { @for (colour, (_, ink)) in PALETTE.iter().enumerate() {
            g fill=(ink) { @for (_, &([x, y], demand)) in dots.range((colour, [i32::MIN; 2])..=(colour, [i32::MAX; 2])) {
                circle cx=(x) cy=(y) r=(radius(demand)) {}
            } }
        } }
    }
}

/// Where names compete for room, the larger terminal gets its own.
fn terminals(design: &Evaluation<'_>, answer: &Answer, page: &Page, radius: f64) -> Markup {
    let places = design.terminals.iter().map(|terminal| page.place(terminal.at));
    let mut rows: Vec<_> = answer.terminals.iter().zip(places).collect();
    rows.sort_by(|a, b| b.0.service.demand.total_cmp(&a.0.service.demand));
    let named = if rows.len() <= MOST_NAMED { &rows[..] } else { &[] };
    let most = if rows.len() <= MOST_LABELS { MOST_LABELS } else { MOST_LABELS / 2 };
    let whole = Bounds { min: [0.0; 2], max: [WIDTH, page.height] };
    let mut labels = Labels::new(whole, named.iter().map(|&(_, at)| at), radius);
    let label = |&(row, at): &(&TerminalRow, Position)| {
        let text = shortened(&row.name, 28) + if row.direct { " (direct delivery)" } else { "" };
        labels.place(&text, at).map(|label| (text, label))
    };
    let placed: Vec<_> = named.iter().take(most).filter_map(label).collect();
    html! {
        g pointer-events="none" {
            @for &(row, at) in &rows { (mark(if row.existing { Mark::Existing } else { Mark::Terminal }, at, radius)) }
            g font-weight="600" stroke="#fff" stroke-width="3" stroke-opacity="0.85" stroke-linejoin="round" paint-order="stroke" {
                @for (text, label) in placed {
                    text x=(rounded(label.at[0])) y=(rounded(label.at[1])) text-anchor=(label.anchor) { (text) }
                }
            }
        }
    }
}
