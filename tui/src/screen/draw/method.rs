//! The method in four lines, and a sentence on what is happening now.

use catchment_core::{Stage, Stop};
use catchment_study::answer::percent_above;
use catchment_study::wording::{counted, fixed, significant};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::text::{cut, panel, span, write};
use super::theme::{KEY, PLAIN, QUIET};
use crate::screen::model::Snapshot;
use crate::screen::state::Shown;

pub(super) const STAGES: [(&str, &str); 5] = [
    ("Estimate", "demand sets each area's ideal size"),
    ("Disks", "disks of that size push apart"),
    ("Partition", "each place goes to a nearby disk"),
    ("Refine", "moves that lower the true cost"),
    ("Done", ""),
];

/// The one of [`STAGES`] whose work the map shows.
pub(super) fn stage_index(snapshot: &Snapshot) -> usize {
    match snapshot.progress.stage {
        Stage::Disks | Stage::Partition => 1,
        Stage::Refine if snapshot.progress.refined == 0.0 => 2,
        Stage::Refine => 3,
        _ => 4,
    }
}

pub(super) fn draw(shown: &Shown, area: Rect, out: &mut Buffer) {
    let (area, now) =
        (panel("Method", "? explains", area, true, out), stage_index(&shown.snapshot));
    let line = |(index, (name, does)): (usize, &(&str, &str))| {
        let styles = if index == now { [KEY, PLAIN] } else { [QUIET; 2] };
        let does = cut(does, usize::from(area.width).saturating_sub(10));
        Line::from(vec![span(format!("{name:10}"), styles[0]), span(does, styles[1])])
    };
    write(STAGES[..4].iter().enumerate().map(line), area, out);
}

/// What is happening, for someone who has not read the paper. It fits in 78 columns.
pub(super) fn narration(snapshot: &Snapshot) -> String {
    let progress = &snapshot.progress;
    if let Some(steps) = snapshot.replaying {
        let at = progress.steps;
        return format!(
            "A saved run, at step {at} of {steps}. Space plays it, and f goes to its end."
        );
    }
    match progress.stage {
        Stage::Disks if progress.steps == 0 => format!(
            "The estimate asks for {}: a disk for each. Space lets them spread.",
            counted(snapshot.terminals.len(), "terminal")
        ),
        Stage::Disks if !progress.auto_k => {
            "k is held, so the disks keep their size: + shrinks them, and - swells them.".into()
        }
        Stage::Disks => {
            "Disks that overlap push apart. If they jam, k rises and they all shrink.".into()
        }
        Stage::Partition if progress.overlap > progress.tolerance => {
            "The disks ran out of steps and still overlap. Next they share out the region.".into()
        }
        Stage::Partition => {
            "The disks are at rest. Next, each place goes to the disk nearest for its size.".into()
        }
        Stage::Refine if progress.refined == 0.0 => {
            "Each terminal has its influence area. Next, the true cost is lowered.".into()
        }
        Stage::Refine => format!(
            "Terminals move, open and close wherever that lowers the true cost: {:.0}%",
            100.0 * progress.refined
        ),
        _ => outcome(snapshot),
    }
}

fn outcome(snapshot: &Snapshot) -> String {
    let cost = snapshot.priced.cost.total;
    let what =
        format!("{}: cost {}", counted(snapshot.terminals.len(), "terminal"), significant(cost, 5));
    let above_disks = snapshot.disk_cost.and_then(|disks| percent_above(cost, disks.total));
    let against = above_disks.map_or(String::new(), |percent| {
        let way = if percent <= 0.0 { "below" } else { "above" };
        format!(", {}% {way} the disk design", fixed(percent.abs(), 2))
    });
    match snapshot.progress.stop {
        Some(Stop::Edited) => format!("{what}{against}. r refines."),
        Some(Stop::Equilibrium | Stop::StepLimit) => {
            format!("{what}, by the paper's method. r refines.")
        }
        _ => format!("{what}{against}."),
    }
}
