//! `catchment replay`.

use std::path::PathBuf;

use catchment_files::job::{Design, Found};
use catchment_files::open::Opened;
use catchment_study::run::Reopened;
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
    let record = opened.saved.as_ref().ok_or_else(|| opened.refuse("is not a saved run"))?;
    let Reopened { run, difference } = record
        .derive(&opened.prepared, &mut |run| progress.show(run))
        .map_err(|error| opened.cannot_solve(&error))?;
    if let Some(difference) = difference {
        return Err(Failure::Failed(format!("{}: the replay differs: {difference}", opened.label)));
    }
    progress.say("Pricing");
    let mut found = Found::Design(Design::of(run, &opened));
    let written = output.write(&mut found, &opened);
    drop(progress);
    let foreign = record.foreign();
    if output.json || foreign.is_some() {
        output.print(&found, &opened)?;
    } else {
        console::print(&agreement(found.design(0)))?;
    }
    announce(&written?);
    found.design(0).answer.unmet.iter().for_each(|unmet| console::warn(&unmet.message));
    foreign.map_or(Ok(()), |why| Err(Failure::Failed(format!("{}: {why}", opened.label))))
}

fn agreement(Design { run, answer }: &Design) -> String {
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
