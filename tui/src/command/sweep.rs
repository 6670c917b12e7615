//! `catchment sweep`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use catchment_files::open::Opened;
use catchment_files::write;
use catchment_study::analyses::{Sweep, parse_range};
use catchment_study::answer::Answer;
use catchment_study::run::Run;
use clap::{Args, ValueHint};
use serde::Serialize;

use super::console;
use super::flags::Shared;
use super::output::{Output, announce, warn_of, within_limits};
use super::progress::Progress;
use crate::failure::Failure;

const EXAMPLES: &str = "\
Examples:
  catchment sweep customers.csv --terminals 1..20
  catchment sweep plan.toml --terminals 5..15 --out results    With sweep.csv and the best design";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A problem file, a saved run, a built-in example, or a file of demand
    #[arg(value_hint = ValueHint::FilePath, required_unless_present = "matrix")]
    input: Option<PathBuf>,
    /// The numbers of terminals, both ends included [default: 20 numbers around the estimate]
    #[arg(long, value_name = "FROM..TO", value_parser = parse_range)]
    terminals: Option<RangeInclusive<u32>>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    shared: Shared,
}

/// One member of the JSON array.
#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    answer: &'a Answer,
    best: bool,
    near_best: bool,
}

/// What a sweep found.
struct Found {
    sweep: Sweep,
    /// One for each row.
    answers: Vec<Answer>,
    /// The best design, or else the last, and the index of its answer.
    chosen: Option<(Run, usize)>,
    /// Why the sweep ended early.
    cut_short: Option<String>,
}

pub(super) fn run(
    Arguments { input, terminals, output, shared }: Arguments,
) -> Result<(), Failure> {
    let (input, progress) = (shared.input(input).unwrap_or_default(), Progress::new());
    let mut opened = progress.open(shared.options(None), &input)?;
    opened.start_afresh();
    output.check(&opened.inputs)?;
    progress.introduce(&opened);
    let counts = terminals.unwrap_or_else(|| around_estimate(&opened));
    let Found { sweep, answers, chosen, cut_short } = design_each(&opened, counts, &progress)?;
    let Some((mut run, index)) = chosen else {
        let existing = opened.prepared.existing.len();
        return Err(opened.refuse(format!(
            "design.existing has {existing} terminals, which count towards --terminals; give a range that reaches {existing}"
        )).into());
    };
    progress.say("Writing");
    let written =
        output.write(&mut run, &answers[index], &opened, Some(&sweep)).and_then(|mut written| {
            if let Some(folder) = &output.out {
                written.extend(write::write_sweep(folder, &answers)?);
            }
            Ok(written)
        });
    drop(progress);
    warn_of(&answers[index], &opened);
    cut_short.iter().for_each(|why| console::warn(why));
    if output.json {
        console::print_json(&entries(&sweep, &answers), 3)?;
    } else {
        console::print(&write::text::sweep(&sweep, &answers, &opened.prepared.problem))?;
    }
    announce(&written?);
    within_limits(&answers[index])
}

fn design_each(
    opened: &Opened,
    counts: RangeInclusive<u32>,
    progress: &Progress,
) -> Result<Found, Failure> {
    let sweep = Sweep::new(&opened.prepared, opened.keys, counts);
    let mut found = Found { sweep, answers: Vec::new(), chosen: None, cut_short: None };
    while let Some(count) = found.sweep.pending().next() {
        progress.part(&format!("N = {count}"));
        let mut run = match found.sweep.advance(&mut |run| progress.go_on(run)) {
            Ok(Some(run)) => run,
            Err(error) if found.answers.is_empty() => {
                return Err(opened.cannot_solve(&error).into());
            }
            Ok(None) if found.answers.is_empty() => {
                return Err(Failure::Failed(
                    "the sweep was interrupted before its first result".into(),
                ));
            }
            outcome => {
                let why =
                    outcome.err().map_or("it was interrupted".into(), |error| error.to_string());
                found.cut_short = Some(format!("the sweep ends before N = {count}: {why}"));
                break;
            }
        };
        found.answers.push(run.answer(opened.warnings.clone()));
        if found.sweep.best().is_none_or(|best| best.terminals == count) {
            found.chosen = Some((run, found.answers.len() - 1));
        }
    }
    Ok(found)
}

/// Where nothing settles the number of terminals there is no estimate, and the range starts at 1.
fn around_estimate(opened: &Opened) -> RangeInclusive<u32> {
    let estimate = Run::new(&opened.prepared, opened.keys).map_or(0, |run| run.status().terminals);
    Sweep::around(estimate, opened.prepared.existing.len() as u32)
}

fn entries<'a>(sweep: &Sweep, answers: &'a [Answer]) -> Vec<Entry<'a>> {
    let (best, near) = (sweep.best().map(|row| row.terminals), sweep.near_best());
    let entry = |answer: &'a Answer| {
        let count = answer.terminals.len() as u32;
        let near_best = near.as_ref().is_some_and(|near| near.contains(&count));
        Entry { answer, best: best == Some(count), near_best }
    };
    answers.iter().map(entry).collect()
}
