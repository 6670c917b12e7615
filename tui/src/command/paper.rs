//! `catchment paper`.

use std::sync::Arc;

use catchment_files::job::Observer;
use catchment_files::{read, write};
use catchment_study::analyses::Experiments;
use catchment_study::prepared::Prepared;
use clap::Args;

use super::console;
use super::progress::Progress;
use crate::failure::Failure;

const EXAMPLES: &str = "\
Examples:
  catchment paper
  catchment solve uniform-10 --method paper    One of its scenarios in full";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The first of the 20 seeds
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(Arguments { seed, json }: Arguments) -> Result<(), Failure> {
    let progress = Progress::new();
    progress.say("Running every seed");
    let experiments = Experiments::run(seed, |name| {
        progress.part(name);
        let loaded = read::load_example(name)?;
        Ok::<_, Failure>((Arc::new(Prepared::new(loaded.problem)?), loaded.solver))
    })?;
    drop(progress);
    if json {
        console::print_json(&experiments, 2)
    } else {
        console::print(&write::text::experiments(&experiments))
    }
}
