//! The customers on the map, and the colours of their terminals.

use std::collections::BTreeMap;

use catchment_geo::Position;
use catchment_geo::polygon::Ring;
use catchment_study::evaluation::Evaluation;
use maud::{Markup, html};

use super::key::{PALETTE, UNSERVED};
use super::page::{Page, path, rounded};

/// Customers of one terminal within a square of this side are drawn as one dot.
const SPACING: f64 = 4.0;
const LEAST_RADIUS: f64 = 1.1;
/// With more dots than this, lines to their terminals would hide the map.
const MOST_SPOKES: usize = 1500;
/// Without areas, a terminal's colour differs from those of this many of its nearest.
const NEIGHBOURS: usize = 6;

pub(super) struct Dot {
    pub at: Position,
    demand: f64,
    terminal: Option<u32>,
}

pub(super) fn of(design: &Evaluation<'_>, page: &Page<'_>) -> Vec<Dot> {
    let (prepared, mut dots) = (design.prepared, BTreeMap::new());
    let mut add = |at: Position, demand: f64, terminal: Option<u32>| {
        let at = page.place(at);
        let key = (terminal, at.map(|part| (part / SPACING) as i32));
        dots.entry(key).or_insert(Dot { at, demand: 0.0, terminal }).demand += demand;
    };
    if !prepared.customers.is_empty() {
        design.deliveries(|it| {
            if it.demand > 0.0 {
                add(it.at, it.demand, Some(it.terminal));
            }
        });
    }
    for customer in design.unserved().map(|it| it as usize) {
        add(prepared.customers[customer], prepared.weights()[customer], None);
    }
    dots.into_values().collect()
}

/// The square of a dot's radius for each unit of demand. Together they cover a few hundredths of the page.
pub(super) fn size(dots: &[Dot]) -> f64 {
    let demands = || dots.iter().map(|dot| dot.demand);
    (200.0 / demands().fold(0.0, f64::max)).min(5000.0 / demands().sum::<f64>())
}

/// A dot in its terminal's colour, whose area grows with its demand.
pub(super) fn draw(dots: &[Dot], colours: &[usize]) -> Markup {
    let size = size(dots);
    let radius = |dot: &Dot| (dot.demand * size).sqrt();
    html! { g fill-opacity="0.55" stroke-opacity="0.55" stroke-linecap="round" {
        @for same in dots.chunk_by(|a, b| a.terminal == b.terminal) {
            @let ink = same[0].terminal.map_or(UNSERVED, |it| PALETTE[colours[it as usize]].1);
            @let (large, small): (Vec<&Dot>, Vec<&Dot>) = same.iter().partition(|dot| radius(dot) > LEAST_RADIUS);
            // The smallest are one path, since tens of thousands of elements would slow a browser.
            @let points: String = small.iter().map(|dot| format!("M{:.1},{:.1}h0", dot.at[0], dot.at[1])).collect();
            @if !small.is_empty() { path d=(points) stroke=(ink) stroke-width=(2.0 * LEAST_RADIUS) {} }
            g fill=(ink) { @for dot in large {
                circle cx=(rounded(dot.at[0])) cy=(rounded(dot.at[1])) r=(rounded(radius(dot))) {}
            } }
        }
    } }
}

/// A line from each dot to its terminal, for a design that has no areas to show who serves whom.
pub(super) fn spokes(dots: &[Dot], terminals: &[Position], colours: &[usize]) -> Markup {
    let groups =
        dots.chunk_by(|a, b| a.terminal == b.terminal).filter(|_| dots.len() <= MOST_SPOKES);
    let groups = groups.filter_map(|same| Some((same[0].terminal? as usize, same)));
    html! { g fill="none" stroke-width="0.7" stroke-opacity="0.4" pointer-events="none" { @for (terminal, same) in groups {
        @let lines: Vec<Ring> = same.iter().map(|dot| vec![terminals[terminal], dot.at]).collect();
        path.area data-terminal=(terminal) d=(path(&lines, false)) stroke=(PALETTE[colours[terminal]].1) {}
    } } }
}

/// A colour of the palette for each terminal, unlike its neighbours' if there are enough.
pub(super) fn colours(terminals: &[Position], neighbours: &[[u32; 2]]) -> Vec<usize> {
    let mut earlier = vec![Vec::new(); terminals.len()];
    let mut join = |a: usize, b: usize| earlier[a.max(b)].push(a.min(b));
    neighbours.iter().for_each(|&[a, b]| join(a as usize, b as usize));
    if neighbours.is_empty() && terminals.len() <= MOST_SPOKES {
        for (index, [x, y]) in terminals.iter().enumerate() {
            let mut others: Vec<usize> = (0..terminals.len()).filter(|&it| it != index).collect();
            others.sort_by_cached_key(|&it| {
                libm::hypot(terminals[it][0] - x, terminals[it][1] - y).to_bits()
            });
            others.into_iter().take(NEIGHBOURS).for_each(|other| join(index, other));
        }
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
