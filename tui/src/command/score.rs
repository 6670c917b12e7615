//! `catchment score`.

use std::path::PathBuf;
use std::sync::Arc;

use catchment_files::open::Opened;
use catchment_files::{read, write};
use catchment_study::answer::{Answer, Comparison, with_count};
use catchment_study::engine::{EngineError, Prepared};
use catchment_study::problem::{Method, SolverKeys};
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
    #[arg(value_hint = ValueHint::FilePath)]
    input: PathBuf,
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

/// A finished run, and its answer.
type Design = (Run, Answer);

pub(super) fn run(
    Arguments { input, sites, terminals, output, shared }: Arguments,
) -> Result<(), Failure> {
    let progress = Progress::new();
    let options = shared.options(terminals);
    let mut opened = options.open(&input)?;
    opened.start_afresh();
    let loaded = read::load_sites(&sites, &opened.prepared.problem, &options.overrides)?;
    opened.understood.extend(loaded.understood);
    opened.warnings.extend(loaded.warnings);
    opened.inputs.extend(loaded.inputs);
    let aside = output.out.as_ref().map(|folder| folder.join(write::REDESIGN));
    output.check(&opened.inputs)?;
    aside.iter().try_for_each(|folder| check_folder(folder, &opened.inputs))?;
    progress.introduce(&opened);

    progress.part("Today");
    // The paper's partition would charge today's network for customers sent the long way.
    let keys = SolverKeys { method: Some(Method::Refined), ..opened.keys };
    let (mut today_run, today) = Comparison::only(&opened.prepared, loaded.sites)
        .and_then(|prepared| design(&prepared, keys, &opened, &progress))
        .map_err(|error| Failure::Refused(format!("{}: {error}", sites.display())))?;
    progress.part("Redesign");
    let ((mut best_run, best), relocated) =
        redesigns(&opened, today.terminals.len() as u32, &progress)?;
    let comparison = Comparison::new(today, best, relocated);

    progress.say("Writing");
    let written = [
        output.write(&mut today_run, &comparison.today, &opened),
        Output { out: aside, ..output }.write(&mut best_run, &comparison.redesign, &opened),
    ];
    drop(progress);
    print(&comparison, &opened, output.json)?;
    for paths in written {
        announce(&paths?);
    }
    within_limits(&comparison.today)
}

fn design(
    prepared: &Arc<Prepared>,
    keys: SolverKeys,
    opened: &Opened,
    progress: &Progress,
) -> Result<Design, EngineError> {
    let mut run = Run::new(prepared, keys)?;
    progress.finish(&mut run);
    let answer = Answer::of(&mut run, opened.warnings.clone());
    Ok((run, answer))
}

/// The best design found, and the best with `count` terminals if that is another.
fn redesigns(
    opened: &Opened,
    count: u32,
    progress: &Progress,
) -> Result<(Design, Option<Answer>), Failure> {
    let solve = |prepared: &Arc<Prepared>| design(prepared, opened.keys, opened, progress);
    let relocate = || with_count(&opened.prepared, count).and_then(|prepared| solve(&prepared));
    match solve(&opened.prepared) {
        Ok(best) if best.1.terminals.len() as u32 == count => Ok((best, None)),
        // The problem's own existing sites or candidates may rule today's number out.
        Ok(best) => Ok((best, relocate().ok().map(|(_, answer)| answer))),
        Err(error) if opened.prepared.problem.design.terminals.is_some() => {
            Err(opened.refuse(error).into())
        }
        // Nothing in the problem settles the number of terminals.
        Err(_) => Ok((relocate().map_err(|error| opened.refuse(error))?, None)),
    }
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
