//! The figures of the disks and of the cost.

use catchment_study::figures::Cost;
use catchment_study::wording::{fixed, share, short, signed_percent, significant};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::Theme;
use super::text::{bar, panel, span, write};
use super::theme::{ACCENT, BAD, GOOD, PLAIN, QUIET, STRONG, VIOLET, WARM};
use crate::screen::model::{Priced, Snapshot};
use crate::screen::state::Shown;

/// A label, and its value at the right of `width` columns.
fn field(label: &str, value: &str, style: Style, width: usize) -> [Span<'static>; 2] {
    let room = width.saturating_sub(label.len() + 1);
    [span(format!("{label} "), QUIET), span(format!("{value:>room$}"), style)]
}

/// Two fields on a line.
fn pair(fields: [(&str, String, Style); 2], area: Rect) -> Line<'static> {
    let [left, right] = fields;
    let half = usize::from(area.width).saturating_sub(2) / 2;
    let (left, right) =
        (field(left.0, &left.1, left.2, half), field(right.0, &right.1, right.2, half));
    [&left[..], &[span("  ", PLAIN)], &right[..]].concat().into()
}

pub(super) fn disks(shown: &Shown, area: Rect, framed: bool, out: &mut Buffer) {
    let snapshot = &shown.snapshot;
    let Some((disks, motion)) = snapshot.figures.disks.zip(snapshot.status.motion) else {
        let area = panel("Disks", "", area, framed, out);
        return write([span("This design was read from a file.", QUIET).into()], area, out);
    };
    let remark = match disks.squeezed {
        0 => format!("seed {}", snapshot.seed),
        count => format!("{count} squeezed, seed {}", snapshot.seed),
    };
    let area = panel("Disks", &remark, area, framed, out);
    let (usual, overlap) = match snapshot.in_disks() {
        true => (PLAIN, if disks.overlap > disks.tolerance { BAD } else { GOOD }),
        false => (QUIET, QUIET),
    };
    let k = if motion.auto_k { "k (auto)" } else { "k (held)" };
    let lines = [
        [
            ("iteration", fixed(disks.iterations.into(), 0), usual),
            (k, significant(motion.k, 4), usual),
        ],
        [
            ("step", significant(motion.step, 3), usual),
            ("overlap", significant(disks.overlap, 3), overlap),
        ],
    ];
    write(lines.map(|fields| pair(fields, area)), area, out);
}

/// The objective, and how near the bound has come to it.
pub(super) fn proof(shown: &Shown, area: Rect, framed: bool, out: &mut Buffer) {
    let Priced { objective, bound, .. } = *shown.snapshot.priced;
    let area = panel("Proof", &format!("seed {}", shown.snapshot.seed), area, framed, out);
    let figures = [
        (&*objective.title().to_lowercase(), amount(objective.value), STRONG),
        ("bound", bound.map_or("-".into(), |bound| amount(bound.value)), PLAIN),
    ];
    let verdict = match bound {
        Some(bound) => {
            let whole = Some(bound.verdict()).filter(|it| it.len() <= area.width.into());
            span(whole.unwrap_or_else(|| bound.brief()), if bound.optimal { GOOD } else { WARM })
        }
        None => span("nothing is proved", QUIET),
    };
    write([pair(figures, area), verdict.into()], area, out);
}

fn amount(value: f64) -> String {
    if value < 1e5 { significant(value, 5) } else { short(value) }
}

/// A term of the cost.
pub(super) struct Term {
    pub name: &'static str,
    brief: &'static str,
    pub amount: f64,
    pub style: Style,
    /// Tells it from the others without colour.
    pattern: &'static str,
}

/// The terms that are not 0.
pub(super) fn terms(cost: &Cost) -> Vec<Term> {
    let all = [
        ("terminals", "fixed", cost.terminal, VIOLET, "▓"),
        ("inbound", "in", cost.inbound, WARM, "▒"),
        ("outbound", "out", cost.outbound, ACCENT, "█"),
        ("inventory", "stock", cost.inventory, GOOD, "░"),
        ("handling", "hand", cost.handling, GOOD, "▚"),
        ("depots", "make", cost.production + cost.depot, WARM, "▞"),
        ("transfer", "move", cost.transfer + cost.direct, QUIET, "▀"),
        ("vehicles", "vans", cost.vehicles, GOOD, "▄"),
        ("changes", "open", cost.opening + cost.closing, VIOLET, "▌"),
        ("unserved", "lost", cost.unserved, BAD, "▐"),
    ];
    let terms = all.map(|(name, brief, amount, style, pattern)| Term {
        name,
        brief,
        amount,
        style,
        pattern,
    });
    terms.into_iter().filter(|term| term.amount != 0.0).collect()
}

pub(super) fn cost(shown: &Shown, area: Rect, framed: bool, theme: Theme, out: &mut Buffer) {
    let (snapshot, cost) = (&shown.snapshot, &shown.snapshot.priced.cost);
    let remark = if snapshot.figures.estimate.is_some() { "against the estimate" } else { "" };
    let proved = snapshot.priced.bound.filter(|_| snapshot.figures.bound_search.is_some());
    let remark = proved.map_or(remark.into(), |bound| format!("proved {}", bound.brief()));
    let area = panel("Cost", &remark, area, framed, out);
    let count = fixed(snapshot.terminals.len() as f64, 0);
    let coverage = &snapshot.priced.coverage;
    let fields = against_estimate(snapshot, area.width >= 44).unwrap_or_else(|| {
        vec![
            [("terminals", count, STRONG), ("cost", amount(cost.total), STRONG)],
            [
                ("mean d", amount(coverage.mean_distance), PLAIN),
                ("max d", amount(coverage.max_distance), PLAIN),
            ],
        ]
    });
    let mut lines = fields.into_iter().map(|fields| pair(fields, area)).collect::<Vec<_>>();
    let width = usize::from(area.width);
    if framed {
        lines.push(Line::default());
        lines.extend(split(cost, width));
        lines.resize(lines.len().max(8), Line::default());
        lines.push(vec![span("digest ", QUIET), span(&snapshot.digest, QUIET)].into());
    } else {
        lines.extend([stacked(cost, width, theme), legend(cost, width)]);
    }
    write(lines, area, out);
}

type Field = (&'static str, String, Style);

fn against_estimate(snapshot: &Snapshot, wide: bool) -> Option<Vec<[Field; 2]>> {
    let (estimate, cost) = (snapshot.figures.estimate?, &snapshot.priced.cost);
    let gap =
        |cost: Option<f64>| cost.and_then(|it| snapshot.gap(it)).map_or("-".into(), signed_percent);
    let labels = if wide {
        ["terminals N", "ideal N*", "cost Z_D", "ideal Z_C*", "gap", "gap of disks"]
    } else {
        ["terminals N", "N*", "cost Z_D", "Z_C*", "gap", "disks"]
    };
    let count = fixed(snapshot.terminals.len() as f64, 0);
    let disks = snapshot.figures.disk_cost.map(|disks| disks.total);
    Some(vec![
        [(labels[0], count, STRONG), (labels[1], significant(estimate.terminals, 4), PLAIN)],
        [(labels[2], amount(cost.total), STRONG), (labels[3], amount(estimate.cost), PLAIN)],
        [(labels[4], gap(Some(cost.total)), STRONG), (labels[5], gap(disks), PLAIN)],
    ])
}

/// A line for each term.
fn split(cost: &Cost, width: usize) -> Vec<Line<'static>> {
    let line = |term: Term| {
        let part = term.amount / cost.total;
        let figures = span(format!("{:>8}{:>7}", short(term.amount), share(part)), PLAIN);
        let [full, rest] = bar(part, width.saturating_sub(25), term.style);
        Line::from(vec![span(format!("{:10}", term.name), QUIET), full, rest, figures])
    };
    terms(cost).into_iter().map(line).collect()
}

/// The terms, end to end in one bar.
pub(super) fn stacked(cost: &Cost, width: usize, theme: Theme) -> Line<'static> {
    let (mut sum, mut drawn) = (0.0, 0);
    let part = |term: Term| {
        sum += term.amount;
        let end = ((sum / cost.total * width as f64).round() as usize).clamp(drawn, width);
        let pattern = if theme.colour { "━" } else { term.pattern };
        span(pattern.repeat(end - std::mem::replace(&mut drawn, end)), term.style)
    };
    terms(cost).into_iter().map(part).collect()
}

fn legend(cost: &Cost, width: usize) -> Line<'static> {
    let with = |name: fn(&Term) -> &'static str| -> Line<'static> {
        let part = |term: Term| {
            span(format!("{} {:.0}% ", name(&term), 100.0 * term.amount / cost.total), term.style)
        };
        terms(cost).into_iter().map(part).collect()
    };
    let full = with(|term| term.name);
    let mut line = if full.width() <= width + 1 { full } else { with(|term| term.brief) };
    while line.width() > width + 1 {
        line.spans.pop();
    }
    line
}
