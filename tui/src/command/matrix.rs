//! `catchment matrix`.

use std::io;
use std::path::PathBuf;

use catchment_files::open::Options;
use catchment_files::read::Overrides;
use catchment_files::write;
use clap::{Args, ValueHint};

use super::console;
use super::progress::Progress;
use crate::failure::Failure;

const EXAMPLES: &str = "\
Examples:
  catchment matrix customers.csv --roads malta.osm.pbf > routes.csv
  catchment matrix customers.csv --roads malta.osm.pbf --candidates sites.csv --measure time";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A file of customers, a problem file or a saved run
    #[arg(value_hint = ValueHint::FilePath)]
    input: PathBuf,
    #[command(flatten)]
    overrides: Overrides,
}

pub(super) fn run(Arguments { input, overrides }: Arguments) -> Result<(), Failure> {
    let progress = Progress::new();
    let opened = progress.open(Options { overrides, ..Options::default() }, &input)?;
    let roads = opened.roads()?;
    progress.introduce(&opened);
    progress.warn(&roads.warnings(&opened.prepared.problem));
    let done = progress.bar("Routing");
    console::printed(write::matrix(io::stdout().lock(), &opened.prepared, roads, &done))
}
