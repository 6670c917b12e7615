//! One design.

use catchment_study::answer::Answer;
use catchment_study::problem::Problem;

use super::lines::{heading, line, paragraph};
use crate::write::tables::{self, Width, title};
use crate::write::{network, summary, theory};

/// A longer list of terminals is cut to its first half.
const MOST_ROWS: usize = 50;

/// The answer, and then its tables. The estimate and the disks come with `details`, and for the
/// paper's cases.
pub fn design(answer: &Answer, problem: &Problem, details: bool) -> String {
    let top = heading(&format!("{}: {}", title(problem), tables::headline(answer)));
    let sentences = summary::sentences(answer, problem).join(" ");
    let is_unproved = tables::proof(answer).is_none() && answer.unmet.is_empty();
    let advice = match answer.cheaper {
        Some(_) => " --json lists its terminals, and --out DIR writes it into DIR/cheaper.",
        None if is_unproved
            && problem.points().is_some()
            && !answer.is_network
            && answer.routes.is_none() =>
        {
            " --bound proves how much any other could save."
        }
        None => "",
    };
    let mut blocks =
        vec![top + &paragraph(&sentences) + &paragraph(&(summary::certainty(answer) + advice))];
    blocks.push(terminals(answer));
    if tables::terms(&[answer.cost]).len() > 1 {
        blocks.push(tables::split(answer).to_string());
    }
    blocks.extend(
        network::tables(answer).into_iter().map(|(name, table)| heading(name) + &table.to_string()),
    );
    blocks.extend(tables::gauge(answer).map(|_| tables::coverage(answer).to_string()));
    let on_roads = answer.on_roads();
    blocks.extend((!on_roads.is_empty()).then(|| on_roads.iter().map(|it| line(it)).collect()));
    let mut notes = vec![theory::pricing(answer)];
    if details || summary::is_from_the_paper(answer, problem) {
        blocks.extend(theory::stages(answer).map(|table| table.to_string()));
        blocks.extend(answer.conditions.as_ref().map(|conditions| {
            theory::conditions(conditions).to_string() + &line(theory::theorem(conditions))
        }));
        notes.push(theory::disks(answer));
    }
    notes.push(Some(tables::provenance(answer)));
    blocks.push(notes.iter().flatten().map(|note| line(note)).collect());
    blocks.join("\n")
}

pub(super) fn terminals(answer: &Answer) -> String {
    let mut rows = tables::by_size(answer);
    rows.truncate(if rows.len() <= MOST_ROWS { MOST_ROWS } else { MOST_ROWS / 2 });
    let gauge = tables::gauge(answer).map(|gauge| format!("Mean and Max are {gauge}s. "));
    let notes = gauge.unwrap_or_default() + &tables::change_note(answer).unwrap_or_default();
    let rest = tables::left_out(answer, rows.len());
    let rest = rest.map(|rest| line(&format!("{rest}. --json and --out list them all.")));
    tables::terminals(answer, &rows, Width::Text).to_string()
        + &paragraph(notes.trim_end())
        + &rest.unwrap_or_default()
}
