//! One design.

use catchment_study::answer::Answer;
use catchment_study::problem::Problem;
use catchment_study::wording::{counted, distance, figure, significant};

use super::lines::{heading, line};
use crate::write::tables::{self, title};

/// A longer list of terminals is cut to its first half.
const MOST_ROWS: usize = 50;

/// One design in full.
pub fn design(answer: &Answer, problem: &Problem) -> String {
    let top = heading(&format!("{}: {}", title(problem), tables::headline(answer)));
    let mut blocks = vec![top + &tables::proof(answer).map(|it| line(&it)).unwrap_or_default()];
    if answer.cheaper.is_some() {
        blocks[0] += &line("--json lists its terminals, and --out DIR writes it into DIR/cheaper.");
    }
    blocks.extend(tables::stages(answer).map(|table| table.to_string()));
    if tables::terms(&[answer.cost]).len() > 1 {
        blocks.push(tables::split(&answer.cost).to_string());
    }
    blocks.extend([
        terminals(answer),
        tables::coverage(answer).to_string() + &line(&tables::distances(answer)),
    ]);
    let on_roads = answer.on_roads();
    blocks.extend((!on_roads.is_empty()).then(|| on_roads.iter().map(|it| line(it)).collect()));
    blocks.extend(answer.conditions.as_ref().map(|conditions| {
        tables::conditions(conditions).to_string() + &line(tables::theorem(conditions))
    }));
    let notes = [tables::pricing(answer), disks(answer), Some(tables::provenance(answer))];
    blocks.push(notes.iter().flatten().map(|note| line(note)).collect());
    blocks.join("\n")
}

pub(super) fn terminals(answer: &Answer) -> String {
    let all_fit = answer.terminals.len() <= MOST_ROWS;
    let rows = tables::largest(answer, if all_fit { MOST_ROWS } else { MOST_ROWS / 2 });
    let rest = tables::left_out(answer, rows.len())
        .map(|rest| line(&format!("{rest}. --json and --out list them all.")));
    tables::terminals(answer, &rows, false).to_string()
        + &line(&format!("Total demand {}. Mean and Max are distances.", figure(answer.demand)))
        + &rest.unwrap_or_default()
}

fn disks(answer: &Answer) -> Option<String> {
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
