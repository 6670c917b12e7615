//! `catchment score`.

use std::path::PathBuf;

use catchment_files::open::Opened;
use catchment_files::{read, write};
use catchment_study::analyses::{Comparison, Part, Scored, score};
use catchment_study::run::Run;
use clap::{Args, ValueHint};

use super::console;
use super::flags::Shared;
use super::output::{Output, announce, check_folder, warn_of, within_limits};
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
    /// The terminals that are open today
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    sites: PathBuf,
    /// The number of terminals in the redesign [default: what the problem asks, or as many as today]
    #[arg(long, value_name = "N")]
    terminals: Option<u32>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    shared: Shared,
}

pub(super) fn run(
    Arguments { input, sites, terminals, output, shared }: Arguments,
) -> Result<(), Failure> {
    let (input, progress) = (shared.input(input).unwrap_or_default(), Progress::new());
    let options = shared.options(terminals);
    let mut opened = progress.open(options.clone(), &input)?;
    opened.start_afresh();
    let loaded = read::load_sites(&sites, &opened.prepared.problem, &options.overrides)?;
    opened.understood.extend(loaded.understood);
    opened.warnings.extend(loaded.warnings);
    opened.inputs.extend(loaded.inputs);
    let aside = output.out.as_ref().map(|folder| folder.join(write::REDESIGN));
    output.check(&opened.inputs)?;
    aside.iter().try_for_each(|folder| check_folder(folder, &opened.inputs))?;
    progress.introduce(&opened);

    let watch = |part, run: &Run| {
        progress.part(if part == Part::Today { "Today" } else { "Redesign" });
        progress.go_on(run)
    };
    let scored = score(&opened.prepared, opened.keys, loaded.sites, &opened.warnings, &watch);
    let Scored { comparison, mut today, mut redesign } =
        scored.map_err(|error| match error.part {
            Part::Today => Failure::Refused(format!("{}: {error}", sites.display())),
            Part::Redesign => opened.cannot_solve(&error.cause).into(),
        })?;

    progress.say("Writing");
    let written = [
        output.write(&mut today, &comparison.today, &opened, None),
        Output { out: aside, ..output }.write(&mut redesign, &comparison.redesign, &opened, None),
    ];
    drop(progress);
    print(&comparison, &opened, output.json)?;
    for paths in written {
        announce(&paths?);
    }
    within_limits(&comparison.today)
}

fn print(comparison: &Comparison, opened: &Opened, json: bool) -> Result<(), Failure> {
    warn_of(&comparison.redesign, opened);
    for unmet in &comparison.redesign.unmet {
        console::warn(&format!("in the redesign, {}", unmet.message));
    }
    if json {
        console::print_json(comparison, 2)
    } else {
        console::print(&write::text::comparison(comparison, &opened.prepared.problem))
    }
}
