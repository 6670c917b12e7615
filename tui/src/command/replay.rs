//! `catchment replay`.

use std::path::PathBuf;

use catchment_files::open::Opened;
use catchment_study::answer::Answer;
use catchment_study::run::{Difference, Record, Run};
use catchment_study::wording::{counted, figure};
use clap::{Args, ValueHint};

use super::console;
use super::output::{Output, announce};
use super::progress::Progress;
use crate::failure::Failure;

const EXAMPLES: &str = "\
Examples:
  catchment replay results/run.json
  catchment replay run.json --out results    Write the files of a run that was saved on screen";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A run saved by --out or by the terminal app
    #[arg(value_name = "RUN.json", value_hint = ValueHint::FilePath)]
    run: PathBuf,
    #[command(flatten)]
    output: Output,
}

pub(super) fn run(Arguments { run: path, output }: Arguments) -> Result<(), Failure> {
    let progress = Progress::new();
    let opened = Opened::saved(&path)?;
    output.check(&opened.inputs)?;
    let (mut run, difference) = derive(&opened, &progress)?;
    if let Some(difference) = difference {
        return Err(Failure::Failed(format!("{}: the replay differs: {difference}", opened.label)));
    }
    progress.say("Pricing");
    let answer = Answer::of(&mut run, opened.warnings.clone());
    let written = output.write(&mut run, &answer, &opened);
    drop(progress);
    let foreign = opened.saved.as_ref().and_then(Record::foreign);
    if output.json || foreign.is_some() {
        output.print(&answer, &opened)?;
    } else {
        console::print(&agreement(&run, &answer))?;
    }
    announce(&written?);
    answer.unmet.iter().for_each(|unmet| console::warn(&unmet.message));
    foreign.map_or(Ok(()), |why| Err(Failure::Failed(format!("{}: {why}", opened.label))))
}

/// A run that stands where `opened` was saved, or a new one if it is no saved run. If it cannot be
/// derived again, it holds the stored design, and the difference is returned too.
pub(super) fn derive(
    opened: &Opened,
    progress: &Progress,
) -> Result<(Run, Option<Difference>), Failure> {
    let Some(record) = &opened.saved else { return Ok((opened.start()?, None)) };
    let mut difference = None;
    if record.foreign().is_none() {
        let mut run = opened.start()?;
        match record.replay(&mut run, &mut |run| progress.show(run)) {
            Ok(()) => return Ok((run, None)),
            Err(found) => difference = Some(found),
        }
    }
    let script = record.restoring();
    let mut run = Run::for_script(&opened.prepared, opened.keys, &script)
        .map_err(|error| opened.refuse(error))?;
    if !run.follow(&script) {
        return Err(opened
            .refuse("is a damaged saved run: its design does not fit its problem")
            .into());
    }
    Ok((run, difference))
}

fn agreement(run: &Run, answer: &Answer) -> String {
    format!(
        "The replay matches: digest {}, after {}, {} and {}.\n{} at a cost of {}.\n",
        answer.digest,
        counted(run.script().steps as usize, "step"),
        counted(run.script().actions.len(), "action"),
        counted(run.checkpoints().len(), "checkpoint"),
        counted(answer.terminals.len(), "terminal"),
        figure(answer.cost.total),
    )
}
