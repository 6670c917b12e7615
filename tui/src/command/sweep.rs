//! `catchment sweep`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use catchment_files::job::{self, Found};
use catchment_files::open::Options;
use catchment_study::analyses::parse_range;
use clap::{Args, ValueHint};

use super::output::Output;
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
    options: Options,
}

pub(super) fn run(
    Arguments { input, terminals, output, options }: Arguments,
) -> Result<(), Failure> {
    let (input, progress) = (options.input(input).unwrap_or_default(), Progress::new());
    let mut opened = progress.open(options, &input)?;
    opened.start_afresh();
    output.check(&opened.inputs)?;
    progress.introduce(&opened);
    let swept = job::sweep(&opened, terminals, &progress)?.ok_or_else(|| {
        Failure::Failed("the sweep was interrupted before its first result".into())
    })?;
    output.finish(Found::Swept(swept), &opened, progress)
}
