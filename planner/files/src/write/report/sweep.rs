//! The objective against the number of terminals, with its proved bound, as a chart.

use catchment_study::analyses::{Sweep, SweepRow};
use catchment_study::problem::Problem;
use catchment_study::wording::{RoundNumber, counted, figure};
use maud::{Markup, html};

use crate::write::decision::sweep_sites;
use crate::write::tables::{findings, measure};

const SIZE: [f64; 2] = [1000.0, 300.0];
/// The edges of the plot.
const LEFT: f64 = 130.0;
const RIGHT: f64 = 975.0;
const TOP: f64 = 12.0;
const BOTTOM: f64 = 255.0;
/// At most this many numbers of terminals are written along the axis.
const MOST_TICKS: usize = 25;

pub(super) fn section(sweep: &Sweep, problem: &Problem) -> Markup {
    let rows = sweep.rows();
    html! { @if rows.len() > 1 {
        section.chart {
            h2 { "How many terminals" }
            p { (findings(sweep, problem).join(" ")) }
            div.scroll { (chart(sweep)) }
            p.note {
                "The line is the " (measure(problem.design.objective)) " of the best design found for each number."
                @if rows.iter().any(|row| row.bound.is_some()) { " The dashed line is the proved bound: no design with that number does better." }
                @if rows.iter().any(|row| !row.meets_limits) { " A red design breaks a limit." }
                " The axis shows the designs near the best, and a hollow mark lies beyond it."
            }
            div.scroll { (sweep_sites(sweep)) }
        }
    } }
}

fn chart(sweep: &Sweep) -> Markup {
    let rows = sweep.rows();
    let values = || {
        rows.iter()
            .flat_map(|row| row.bound.map(|it| it.value).into_iter().chain([row.objective.value]))
    };
    // The few worst designs would flatten the differences among the rest.
    let (mut ranks, sense): (Vec<f64>, _) =
        (rows.iter().map(|row| row.objective.rank()).collect(), rows[0].objective.name.sense());
    ranks.sort_by(f64::total_cmp);
    let worst_shown = ranks[(ranks.len() * 2 / 3).max(3).min(ranks.len() - 1)];
    let shown = || values().filter(|value| sense * value <= worst_shown);
    let (least, most) = (shown().fold(f64::MAX, f64::min), shown().fold(0.0, f64::max));
    let span = (most - least).max(1e-3 * most);
    let Some(step) = RoundNumber::up_to(if span > 0.0 { span / 3.0 } else { 1.0 }) else {
        return html! {};
    };
    let step = step.times(1);
    let (low, high) = ((least / step).floor(), (most / step).floor() + 1.0);
    let y = |value: f64| (BOTTOM - (value / step - low) / (high - low) * (BOTTOM - TOP)).round();
    let is_shown = |value: &f64| (TOP..=BOTTOM).contains(&y(*value));
    let (first, last) = (rows[0].terminals, rows[rows.len() - 1].terminals);
    let pitch = (RIGHT - LEFT) / f64::from(last - first + 1);
    let x = |count: u32| (LEFT + pitch * (f64::from(count - first) + 0.5)).round();
    let line = |value: fn(&SweepRow) -> Option<f64>| -> String {
        rows.iter()
            .filter_map(|row| {
                Some(format!("{},{} ", x(row.terminals), y(value(row).filter(is_shown)?)))
            })
            .collect()
    };
    html! { svg viewBox={ "0 0 " (SIZE[0]) " " (SIZE[1]) } role="img" {
        @if let Some(near) = sweep.near_best() {
            @let width = x(*near.end()) - x(*near.start()) + pitch;
            rect.near x=(x(*near.start()) - pitch / 2.0) y=(TOP) width=(width) height=(BOTTOM - TOP) {}
        }
        @for value in (0..=(high - low) as u32).map(|tick| (low + f64::from(tick)) * step) {
            line x1=(LEFT) x2=(RIGHT) y1=(y(value)) y2=(y(value)) {}
            text x=(LEFT - 8.0) y=(y(value) + 4.0) text-anchor="end" { (figure(value)) }
        }
        @for row in rows.iter().step_by(rows.len().div_ceil(MOST_TICKS)) {
            text x=(x(row.terminals)) y=(BOTTOM + 18.0) text-anchor="middle" { (row.terminals) }
        }
        text x=((LEFT + RIGHT) / 2.0) y=(BOTTOM + 38.0) text-anchor="middle" { "Terminals" }
        polyline.found points=(line(|row| Some(row.objective.value))) {}
        polyline.bound points=(line(|row| Some(row.bound?.value))) {}
        @for row in rows {
            @let is_best = sweep.best() == Some(row);
            circle.best[is_best].unmet[!row.meets_limits].beyond[!is_shown(&row.objective.value)] cx=(x(row.terminals)) cy=(y(row.objective.value).clamp(TOP, BOTTOM)) r=(if is_best { 7 } else { 4 }) {
                title {
                    (counted(row.terminals as usize, "terminal")) ": " (figure(row.objective.value))
                    @if let Some(bound) = row.bound { ", " (bound.verdict()) }
                }
            }
        }
    } }
}
