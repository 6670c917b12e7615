//! A design for each number of terminals.

use std::ops::RangeInclusive;
use std::path::Path;

use catchment_study::analyses::Sweep;
use catchment_study::answer::Answer;
use catchment_study::run::Run;
use serde::Serialize;

use super::design::Design;
use super::observer::Observer;
use crate::atomic::WriteError;
use crate::folder::Written;
use crate::open::Opened;
use crate::read::InputError;
use crate::write::{self, Lead, Report};

pub struct Swept {
    pub sweep: Sweep,
    /// One for each row.
    pub answers: Vec<Answer>,
    /// The best design, or the last if none meets the limits.
    pub best: Design,
    /// Why the sweep ended early.
    pub cut_short: Option<String>,
}

/// One member of the JSON array.
#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    answer: &'a Answer,
    best: bool,
    near_best: bool,
}

/// Sweeps `counts`, or else the numbers around the estimate. It gives `None` if it is stopped
/// before its first design.
pub fn sweep(
    opened: &Opened,
    counts: Option<RangeInclusive<u32>>,
    observer: &dyn Observer,
) -> Result<Option<Swept>, InputError> {
    let counts = counts.unwrap_or_else(|| around_estimate(opened));
    let mut sweep = Sweep::new(&opened.prepared, opened.keys, counts);
    if sweep.pending().is_empty() {
        let existing = *sweep.pending().start();
        return Err(opened.refuse(format!(
            "design.existing and design.open keep {existing} terminals open, which count towards \
             --terminals; give a range that reaches {existing}"
        )));
    }
    let (mut answers, mut best, mut cut_short) = (Vec::new(), None, None);
    while let Some(count) = sweep.pending().next() {
        observer.part(&format!("N = {count}"));
        let mut run = match sweep.advance(&mut |run| observer.go_on(run)) {
            Ok(Some(run)) => run,
            Err(error) if answers.is_empty() => return Err(opened.cannot_solve(&error)),
            outcome => {
                let why = outcome.err().map_or("it was interrupted".into(), |it| it.to_string());
                cut_short = Some(format!("the sweep ends before N = {count}: {why}"));
                break;
            }
        };
        let answer = run.answer(opened.warnings.clone());
        if sweep.best().is_none_or(|best| best.terminals == count) {
            best = Some(Design { run, answer: answer.clone() });
        }
        answers.push(answer);
    }
    Ok(best.map(|best| Swept { sweep, answers, best, cut_short }))
}

/// Where nothing settles the number of terminals there is no estimate, and the range starts at 1.
fn around_estimate(opened: &Opened) -> RangeInclusive<u32> {
    let estimate = Run::new(&opened.prepared, opened.keys).map_or(0, |run| run.status().terminals);
    Sweep::around(estimate, opened.prepared.existing.len() as u32)
}

impl Swept {
    /// Writes the best design, and a row for each.
    pub(super) fn write(&mut self, folder: &Path, opened: &Opened) -> Result<Written, WriteError> {
        let mut written =
            self.best.write_with(folder, opened, Report::Own(Lead::Sweep(&self.sweep)))?;
        written.extend(write::write_table(folder, write::SWEEP, |rows| {
            write::sheets::sweep(rows, &self.answers)
        })?);
        Ok(written)
    }

    pub(super) fn json(&self) -> impl Serialize {
        let (best, near) = (self.sweep.best().map(|row| row.terminals), self.sweep.near_best());
        let entries = self.answers.iter().map(|answer| {
            let near_best = near.as_ref().is_some_and(|near| near.contains(&answer.count));
            Entry { answer, best: best == Some(answer.count), near_best }
        });
        entries.collect::<Vec<_>>()
    }
}
