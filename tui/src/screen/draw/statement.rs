//! The cost in full: its terms, the three figures, coverage, limits and the theorem's conditions.

use catchment_study::figures::Conditions;
use catchment_study::wording::{aligned, share, signed_percent, significant};
use ratatui::text::Line;

use super::readout::{stacked, terms};
use super::text::{columns, heading, span, wrapped};
use super::theme::{ALARM, GOOD, PLAIN, QUIET, STRONG, WARM};
use super::{Theme, coverage};
use crate::screen::state::Shown;

/// The width of the left column, and the gap after it.
const LEFT: usize = 42;
const GAP: usize = 3;

pub(super) fn lines(shown: &Shown, width: usize, theme: Theme) -> Vec<Line<'static>> {
    let (snapshot, mut lines) = (&shown.snapshot, Vec::new());
    for broken in &snapshot.priced.broken {
        lines.push(span(format!(" {} ", broken.headline), ALARM).into());
        lines.extend(broken.lines.iter().flat_map(|line| wrapped(line, width, PLAIN)));
        lines.push(Line::default());
    }
    let mut within = vec![heading("Demand within")];
    within.extend(coverage::lines(
        shown,
        width.saturating_sub(LEFT + GAP).clamp(28, 50),
        usize::MAX,
    ));
    let mean = shown.scene.distance(snapshot.priced.coverage.mean_distance);
    within.push(vec![span("mean distance ", QUIET), span(mean, PLAIN)].into());
    lines.extend(columns([figures(shown, theme), within], LEFT + GAP, width));
    if !snapshot.priced.proof.is_empty() {
        lines.extend([Line::default(), heading("What is proved")]);
        lines.extend(snapshot.priced.proof.iter().flat_map(|it| wrapped(it, width, PLAIN)));
    }
    if snapshot.figures.estimate.is_some() {
        lines.extend([Line::default(), heading("Z_C* is a lower bound only where these hold")]);
        match &snapshot.conditions {
            Some(conditions) => lines.extend(conditions.misses().map(condition)),
            None => lines.push(span("They are checked when the run is paused.", QUIET).into()),
        }
    }
    let run = format!(
        "seed {}, step {}, digest {}",
        snapshot.seed, snapshot.status.steps, snapshot.digest
    );
    lines.extend([Line::default(), span(run, QUIET).into()]);
    lines
}

fn figures(Shown { snapshot, scene, .. }: &Shown, theme: Theme) -> Vec<Line<'static>> {
    let (cost, estimate) = (&snapshot.priced.cost, snapshot.figures.estimate.map(|it| it.cost));
    let figure = aligned(estimate.into_iter().chain([cost.total]), 6);
    let row = |label: &str, style, amount: f64, remark: String| {
        let amount = span(format!("{:>19}", figure(amount)), PLAIN);
        Line::from(vec![
            span(format!("{label:14}"), style),
            amount,
            span(format!("{remark:>9}"), QUIET),
        ])
    };
    let gap = |amount: f64| snapshot.gap(amount).map(signed_percent).unwrap_or_default();
    let when = if scene.periods.is_empty() {
        scene.labels.per_period()
    } else {
        "over all periods".into()
    };
    let mut lines = vec![heading(&scene.labels.of_money(&format!("Cost {when}")))];
    let parts = terms(cost).into_iter();
    lines.extend(parts.map(|it| row(it.name, it.style, it.amount, share(it.amount / cost.total))));
    lines.extend([
        stacked(cost, LEFT, theme),
        row("total Z_D", STRONG, cost.total, gap(cost.total)),
    ]);
    lines.extend(
        snapshot
            .figures
            .disk_cost
            .map(|disks| row("disk design", QUIET, disks.total, gap(disks.total))),
    );
    lines.extend(estimate.map(|cost| row("estimate Z_C*", QUIET, cost, String::new())));
    lines
}

fn condition((name, miss): (&str, f64)) -> Line<'static> {
    let verdict = match miss <= Conditions::TOLERANCE {
        true => span("met", GOOD),
        false => span(format!("missed by {}%", significant(100.0 * miss, 2)), WARM),
    };
    vec![span(format!("{name:33}"), PLAIN), verdict].into()
}
