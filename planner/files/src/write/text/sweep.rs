//! Cost against the number of terminals, as a table that is also a chart.

use catchment_study::analyses::{Sweep, SweepRow};
use catchment_study::answer::{Answer, percent_above};
use catchment_study::problem::{Objective, Problem};
use catchment_study::wording::{counted, figure, printable, signed_percent};

use super::lines::{heading, line};
use crate::write::table::Table;
use crate::write::tables::{self, title};

/// `answers` has one for each row of `sweep`.
pub fn sweep(sweep: &Sweep, answers: &[Answer], problem: &Problem) -> String {
    let (rows, best, near) = (sweep.rows(), sweep.best(), sweep.near_best());
    let highest = rows.iter().map(|row| row.objective.value).fold(0.0, f64::max);
    let lowest = rows.iter().map(|row| row.objective.value).fold(highest, f64::min);
    let above = |row: &SweepRow| {
        let percent =
            best.and_then(|best| percent_above(row.objective.value, best.objective.value));
        percent.filter(|_| best != Some(row)).map(signed_percent).unwrap_or_default()
    };
    let mark = |row: &SweepRow| match &near {
        _ if !row.meets_limits => "limit not met",
        _ if best == Some(row) => "best",
        Some(near) if near.contains(&row.terminals) => "within 1%",
        _ => "",
    };
    let table = Table::default()
        .figures("N", rows.iter().map(|row| row.terminals.to_string()))
        .numbers("Mean", 3, answers.iter().map(|answer| answer.coverage.mean_distance))
        .numbers("Max", 3, answers.iter().map(|answer| answer.coverage.max_distance))
        .numbers("Cost", 6, rows.iter().map(|row| row.cost.total));
    let table = match problem.design.objective {
        Objective::Coverage => {
            table.numbers("Covered", 6, rows.iter().map(|it| it.objective.value))
        }
        _ => table,
    };
    let proof = |answer: &Answer| answer.bound.map(|bound| bound.brief()).unwrap_or_default();
    let table = table
        .figures("Above best", rows.iter().map(above))
        .words("Proved", answers.iter().map(proof))
        .words("", rows.iter().map(mark))
        .bars(
            rows.iter().map(|row| tables::part_of(row.objective.value - lowest, highest - lowest)),
        );
    let notes: String = notes(sweep, problem).iter().map(|note| line(note)).collect();
    let top = heading(&format!(
        "{}: {} against the number of terminals",
        title(problem),
        measure(problem)
    ));
    [top, table.to_string(), notes].join("\n")
}

fn measure(problem: &Problem) -> &'static str {
    match problem.design.objective {
        Objective::Coverage => "coverage",
        Objective::Farthest => "greatest distance",
        Objective::Cost | Objective::Terminals => "cost",
    }
}

fn notes(sweep: &Sweep, problem: &Problem) -> Vec<String> {
    let (Some(best), Some(near)) = (sweep.best(), sweep.near_best()) else {
        return vec!["No design in this range meets the limits.".into()];
    };
    let terminals = counted(best.terminals as usize, "terminal");
    let (measure, value) = (measure(problem), figure(best.objective.value));
    let mut notes = vec![format!("The best is {terminals}, at a {measure} of {value}.")];
    notes.push(match (near.start(), near.end()) {
        (least, most) if least == most => "No neighbour in the table is within 1% of that.".into(),
        (least, most) => {
            format!("From {least} to {most} terminals, the {measure} is within 1% of that.")
        }
    });
    let rows = sweep.rows();
    if rows.len() > 1 && rows.last() == Some(best) && best.objective.name == Objective::Cost {
        notes.push(if !problem.has_fixed_costs() && problem.cost.daganzo.is_none() {
            "Terminals are free here, so more are always better: set cost.terminal.".into()
        } else {
            "The cost is still falling at the end of the range: try more terminals.".into()
        });
    }
    let unit = problem.unit_name().map(printable);
    notes.push(format!(
        "Mean and Max are distances{}. A bar is the {measure} above the lowest.",
        unit.map(|unit| format!(" in {unit}")).unwrap_or_default()
    ));
    notes
}
