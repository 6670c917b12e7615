//! The estimate, its conditions and the disks: what the paper's reader wants beside the answer.

use catchment_study::answer::{Answer, percent_above};
use catchment_study::figures::{Conditions, Stop};
use catchment_study::problem::Method;
use catchment_study::wording::{counted, distance, fixed, share, signed_percent, significant};

use super::table::Table;

/// The estimate, the disk design and the final design, in a problem that has an estimate.
pub(super) fn stages(answer: &Answer) -> Option<Table> {
    let estimate = answer.estimate?;
    let count = |count: usize| fixed(count as f64, 0);
    let last = match (answer.stop, answer.method) {
        (Some(Stop::Equilibrium | Stop::StepLimit), Method::Paper) => None,
        (Some(Stop::Edited), _) if answer.disk_cost.is_none() => Some("Stored design"),
        (Some(Stop::Edited), _) => Some("Edited design"),
        (None, _) => Some("Unfinished design"),
        _ => Some("Refined design"),
    };
    let mut rows = vec![("Estimate", fixed(estimate.terminals, 2), estimate.cost)];
    if let Some((disks, cost)) = answer.disks.zip(answer.disk_cost) {
        rows.push(("Disk design", count(disks.count as usize), cost.total));
    }
    rows.extend(last.map(|name| (name, count(answer.terminals.len()), answer.cost.total)));
    let gap = |&(_, _, cost): &(_, _, f64)| {
        percent_above(cost, estimate.cost).map(signed_percent).unwrap_or_default()
    };
    let table = Table::default()
        .words("", rows.iter().map(|row| row.0))
        .figures("Terminals", rows.iter().map(|row| row.1.clone()))
        .numbers("Cost", 6, rows.iter().map(|row| row.2))
        .figures("Gap", [String::new()].into_iter().chain(rows[1..].iter().map(gap)));
    Some(table)
}

/// The conditions under which the estimate would be a lower bound.
pub(super) fn conditions(conditions: &Conditions) -> Table {
    let verdict = |(_, miss): (&str, f64)| {
        if miss <= Conditions::TOLERANCE {
            "met".into()
        } else {
            format!("missed by {}", share(miss))
        }
    };
    Table::default()
        .words("Condition of the theorem", conditions.misses().map(|(name, _)| name))
        .words("", conditions.misses().map(verdict))
}

pub(super) fn theorem(conditions: &Conditions) -> &'static str {
    if conditions.all_met() {
        "By the paper's theorem, no design that meets them costs less than the estimate."
    } else {
        "The estimate is a lower bound only for designs that meet them all."
    }
}

pub(super) fn pricing(answer: &Answer) -> Option<String> {
    (answer.cost_error > 0.0).then(|| {
        let error = significant(answer.cost_error, 2);
        format!("The density is priced on a grid; one half as fine changes the cost by {error}.")
    })
}

pub(super) fn disks(answer: &Answer) -> Option<String> {
    let disks = answer.disk_cost.and(answer.disks)?;
    let squeezed = match disks.squeezed {
        0 => String::new(),
        count => format!("; {count} shrunk to fit"),
    };
    Some(format!(
        "Disks: k = {} after {}, tolerance {}{squeezed}.",
        significant(disks.k, 4),
        counted(disks.iterations as usize, "iteration"),
        distance(disks.tolerance, answer.unit.as_deref()),
    ))
}
