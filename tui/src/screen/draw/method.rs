//! The method in four lines, and a sentence on what is happening now.

use catchment_study::answer::percent_above;
use catchment_study::engine::{Phase, Stage};
use catchment_study::figures::Stop;
use catchment_study::problem::Model;
use catchment_study::wording::{counted, fixed, significant};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::text::{cut, panel, span, write};
use super::theme::{KEY, PLAIN, QUIET};
use crate::screen::model::Snapshot;
use crate::screen::state::Shown;

/// The name of a stage, and what it does.
type Step = (&'static str, &'static str);

const CONTINUOUS: [Step; 5] = [
    ("Estimate", "demand sets each area's ideal size"),
    ("Disks", "disks of that size push apart"),
    ("Partition", "each place goes to a nearby disk"),
    ("Refine", "moves that lower the true cost"),
    ("Done", ""),
];
const DISCRETE: [Step; 5] = [
    ("List", "each customer's nearest sites"),
    ("Search", "sites open, close and swap"),
    ("Bound", "a relaxation limits any gain"),
    ("Branch", "cases that close the gap"),
    ("Done", ""),
];

/// The stages of the problem, and the index of the one whose work the screen shows.
pub(super) fn stages(shown: &Shown) -> ([Step; 5], usize) {
    let (status, mut stages) = (&shown.snapshot.status, CONTINUOUS);
    match shown.scene.model {
        Model::Continuous => {}
        Model::RefinedThenDiscrete => stages[3] = ("Refine", "moves and choices under every term"),
        Model::DisksThenDiscrete => stages[3] = ("Choose", "the best candidates, with a bound"),
        Model::Discrete => stages = DISCRETE,
    }
    let now = match (status.stage, status.phase.filter(|_| stages == DISCRETE)) {
        (Stage::Disks | Stage::Partition, _) => 1,
        (Stage::Refine, _) if status.refined == 0.0 => 2,
        (Stage::Choose, Some(Phase::Listing)) => 0,
        (Stage::Choose, Some(Phase::Searching)) => 1,
        (Stage::Choose, Some(Phase::Bounding)) => 2,
        (Stage::Refine | Stage::Choose, _) => 3,
        (Stage::Done, _) => 4,
    };
    (stages, now)
}

pub(super) fn draw(shown: &Shown, area: Rect, out: &mut Buffer) {
    let (area, (stages, now)) = (panel("Method", "? explains", area, true, out), stages(shown));
    let line = |(index, (name, does)): (usize, &Step)| {
        let styles = if index == now { [KEY, PLAIN] } else { [QUIET; 2] };
        let does = cut(does, usize::from(area.width).saturating_sub(10));
        Line::from(vec![span(format!("{name:10}"), styles[0]), span(does, styles[1])])
    };
    write(stages[..4].iter().enumerate().map(line), area, out);
}

/// What is happening, for someone who has not read the paper. It fits in 78 columns.
pub(super) fn narration(snapshot: &Snapshot) -> String {
    let status = &snapshot.status;
    if let Some(steps) = snapshot.replaying {
        let at = status.steps;
        return format!(
            "A saved run, at step {at} of {steps}. Space plays it, and f goes to its end."
        );
    }
    if let Some(share) = snapshot.proving {
        let so_far = snapshot.priced.bound.map(|bound| format!(", {} so far", bound.brief()));
        return format!(
            "Proving a bound: {:.0}%{}. B stops.",
            100.0 * share,
            so_far.unwrap_or_default()
        );
    }
    match status.stage {
        Stage::Disks if status.steps == 0 => format!(
            "The estimate asks for {}: a disk for each. Space lets them spread.",
            counted(snapshot.terminals.len(), "terminal")
        ),
        Stage::Disks if status.motion.is_some_and(|it| !it.auto_k) => {
            "k is held, so the disks keep their size: + shrinks them, and - swells them.".into()
        }
        Stage::Disks => {
            "Disks that overlap push apart. If they jam, k rises and they all shrink.".into()
        }
        Stage::Partition if snapshot.figures.disks.is_some_and(|it| it.overlap > it.tolerance) => {
            "The disks ran out of steps and still overlap. Next they share out the region.".into()
        }
        Stage::Partition => {
            "The disks are at rest. Next, each place goes to the disk nearest for its size.".into()
        }
        Stage::Refine if status.refined == 0.0 => {
            "Each terminal has its influence area. Next, the true cost is lowered.".into()
        }
        Stage::Refine => format!(
            "Terminals move, open and close wherever that lowers the true cost: {:.0}%",
            100.0 * status.refined
        ),
        Stage::Choose => choosing(snapshot),
        Stage::Done => outcome(snapshot),
    }
}

fn choosing(snapshot: &Snapshot) -> String {
    let doing = match snapshot.status.phase {
        _ if snapshot.status.steps == 0 => {
            return "Space begins the search among the sites.".into();
        }
        Some(Phase::Listing) => "Each customer's nearest sites are listed",
        Some(Phase::Bounding) => "Prices on customers raise the bound",
        Some(Phase::Branching) => "Sites are fixed open or closed in turn",
        Some(Phase::BreakingTies) => "Among equal designs, the cost is lowered",
        _ => "Sites open, close and swap",
    };
    let proved = snapshot.priced.bound.map(|bound| format!(": {}", bound.brief()));
    format!("{doing}{}.", proved.unwrap_or_default())
}

fn outcome(snapshot: &Snapshot) -> String {
    let cost = snapshot.priced.cost.total;
    let what =
        format!("{}: cost {}", counted(snapshot.terminals.len(), "terminal"), significant(cost, 5));
    let above_disks = snapshot.figures.disk_cost.and_then(|disks| percent_above(cost, disks.total));
    let against = above_disks.map_or(String::new(), |percent| {
        let way = if percent <= 0.0 { "below" } else { "above" };
        format!(", {}% {way} the disk design", fixed(percent.abs(), 2))
    });
    let against = match snapshot.priced.routes() {
        Some(_) if snapshot.priced.movements.routes.is_empty() => {
            ", by the estimate for tours".into()
        }
        Some(routes) => format!(", by {}", counted(routes as usize, "route")),
        None => against,
    };
    let against = snapshot.priced.bound.map_or(against, |it| format!(", {}", it.verdict()));
    match snapshot.status.stop {
        Some(Stop::Edited) => format!("{what}{against}. r refines."),
        Some(Stop::Equilibrium | Stop::StepLimit) => {
            format!("{what}, by the paper's method. r refines.")
        }
        _ => format!("{what}{against}."),
    }
}
