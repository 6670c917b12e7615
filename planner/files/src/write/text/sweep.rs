//! Cost against the number of terminals, as a table that is also a chart.

use catchment_study::analyses::{Sweep, SweepRow};
use catchment_study::answer::{Answer, percent_above};
use catchment_study::problem::{Objective, Problem};
use catchment_study::wording::{printable, signed_percent};

use super::lines::{heading, line};
use crate::write::decision::sweep_sites;
use crate::write::table::Table;
use crate::write::tables::{self, measure, title};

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
    let (measure, mut notes) =
        (measure(problem.design.objective), tables::findings(sweep, problem));
    let unit =
        problem.unit_name().map(|unit| format!(" in {}", printable(unit))).unwrap_or_default();
    notes.push(format!(
        "Mean and Max are distances{unit}. A bar is the {measure} above the lowest."
    ));
    let notes: String = notes.iter().map(|note| line(note)).collect();
    let top = heading(&format!("{}: {measure} against the number of terminals", title(problem)));
    [top, table.to_string(), notes, heading("Sites") + &sweep_sites(sweep).to_string()].join("\n")
}
