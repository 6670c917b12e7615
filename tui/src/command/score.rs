//! `catchment score`.

use std::path::PathBuf;

use catchment_files::job::{self, Found};
use catchment_files::open::Options;
use catchment_files::write;
use clap::{Args, ValueHint};

use super::output::{Output, check_folder};
use super::progress::Progress;
use crate::failure::Failure;

const EXAMPLES: &str = "\
Examples:
  catchment score customers.csv --sites today.csv
  catchment score customers.csv --sites today.csv --terminals 6    Against the best six
  catchment score plan.toml --sites today.csv --out results        The redesign goes in results/redesign";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A problem file, a saved run, a built-in example, or a file of demand
    #[arg(value_hint = ValueHint::FilePath, required_unless_present = "matrix")]
    input: Option<PathBuf>,
    /// The terminals that are open today [default: the existing ones, and those of demand.current]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    sites: Option<PathBuf>,
    /// The number of terminals in the redesign [default: what the problem asks, or as many as today]
    #[arg(long, value_name = "N")]
    terminals: Option<u32>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    options: Options,
}

pub(super) fn run(
    Arguments { input, sites, terminals, output, options }: Arguments,
) -> Result<(), Failure> {
    let (input, progress) = (options.input(input).unwrap_or_default(), Progress::new());
    let options = options.with_terminals(terminals);
    let mut opened = progress.open(options.clone(), &input)?;
    opened.start_afresh();
    let today = job::present_sites(&mut opened, sites.as_deref(), &options)?;
    let aside = output.out.as_ref().map(|folder| folder.join(write::REDESIGN));
    output.check(&opened.inputs)?;
    aside.iter().try_for_each(|folder| check_folder(folder, &opened.inputs))?;
    progress.introduce(&opened);
    let scored = job::score(&opened, today, sites.as_ref().unwrap_or(&input), &progress)?;
    output.finish(Found::Scored(Box::new(scored)), &opened, progress)
}
