//! `catchment solve`.

use std::path::PathBuf;

use catchment_files::job::{self, Found};
use catchment_files::open::Options;
use clap::{Args, ValueHint};

use super::output::Output;
use super::progress::Progress;
use crate::failure::Failure;

const EXAMPLES: &str = "\
Examples:
  catchment solve customers.csv --terminals 5
  catchment solve customers.csv --max-distance 100          The fewest terminals that reach everyone
  catchment solve stores.csv --matrix rates.csv --candidates sites.csv
  catchment solve plan.toml --out results                   With a report, a map and tables
  catchment solve uniform-10 --method paper --seed 7 --json";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A problem file, a saved run, a built-in example, or a file of demand
    #[arg(value_hint = ValueHint::FilePath, required_unless_present = "matrix")]
    input: Option<PathBuf>,
    /// The number of terminals, existing ones included
    #[arg(long, value_name = "N")]
    terminals: Option<u32>,
    /// Also find the K next best sets of listed sites, and the best without each terminal
    #[arg(long, value_name = "K")]
    alternatives: Option<u32>,
    /// Also write the mixed-integer program, for another solver
    #[arg(long, value_name = "FILE.mps", value_hint = ValueHint::FilePath)]
    write_model: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    options: Options,
}

pub(super) fn run(
    Arguments { input, terminals, alternatives, write_model, output, options }: Arguments,
) -> Result<(), Failure> {
    let (input, progress) = (options.input(input).unwrap_or_default(), Progress::new());
    let opened =
        progress.open(Options { alternatives, ..options.with_terminals(terminals) }, &input)?;
    output.check(&opened.inputs)?;
    progress.introduce(&opened);
    if let Some(path) = &write_model {
        job::write_model(&opened, path)??;
    }
    let design = job::solve(&opened, &progress)?;
    output.finish(Found::Design(design), &opened, progress)
}
