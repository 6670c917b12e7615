//! `catchment compare`.

use std::path::PathBuf;

use catchment_files::job::{self, Found};
use catchment_files::open::Options;
use clap::{Args, ValueHint};

use super::output::Output;
use super::progress::Progress;
use crate::failure::Failure;

const EXAMPLES: &str = "\
Examples:
  catchment compare plan.toml --out results       Its base, and each of its [scenarios.NAME]
  catchment compare east/run.json west/run.json   Saved runs";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A problem file with scenarios, or several saved runs or problem files
    #[arg(value_hint = ValueHint::FilePath, required = true)]
    inputs: Vec<PathBuf>,
    /// The number of terminals in every scenario, existing ones included
    #[arg(long, value_name = "N")]
    terminals: Option<u32>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    options: Options,
}

pub(super) fn run(
    Arguments { inputs, terminals, output, options }: Arguments,
) -> Result<(), Failure> {
    let progress = Progress::new();
    let inputs = job::open_scenarios(&inputs, &options.with_terminals(terminals))?;
    inputs.iter().try_for_each(|input| output.check(&input.opened.inputs))?;
    let first = inputs[0].opened.clone();
    progress.introduce(&first);
    let compared = job::compare(inputs, &progress)?;
    output.finish(Found::Compared(Box::new(compared)), &first, progress)
}
