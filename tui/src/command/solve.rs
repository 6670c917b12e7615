//! `catchment solve`.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;

use super::Failure;
use super::open::Shared;
use crate::answer::Answer;
use crate::engine::{Prepared, in_pool};
use crate::run::Run;

#[derive(Args)]
pub(super) struct Arguments {
    /// A problem file, a saved run, a built-in example, or a file of demand
    input: PathBuf,
    /// The number of terminals, existing ones included
    #[arg(long, value_name = "N")]
    terminals: Option<u32>,
    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    shared: Shared,
}

pub(super) fn run(arguments: Arguments) -> Result<(), Failure> {
    let loaded = arguments.shared.load(&arguments.input, arguments.terminals)?;
    for line in loaded.understood.iter().chain(&loaded.warnings) {
        let _ = writeln!(std::io::stderr(), "{line}");
    }
    let refused = |error| Failure::Refused(format!("{}: {error}", arguments.input.display()));
    let (answer, shortfall) = in_pool(|| {
        let mut run = Run::new(&Arc::new(Prepared::new(loaded.problem)?), loaded.solver)?;
        run.finish();
        Ok((Answer::of(&mut run, loaded.warnings), run.price(|solver| solver.shortfalls().next())))
    })
    .map_err(|error: crate::engine::EngineError| refused(error))?;
    let text = if arguments.json {
        serde_json::to_string_pretty(&answer).map_err(|error| Failure::Failed(error.to_string()))?
    } else {
        format!("{} terminals cost {}", answer.terminals.len(), answer.cost.total)
    };
    writeln!(std::io::stdout(), "{text}").map_err(|error| Failure::Failed(error.to_string()))?;
    shortfall.map_or(Ok(()), |shortfall| Err(Failure::Unmet(format!("{shortfall:?}"))))
}
