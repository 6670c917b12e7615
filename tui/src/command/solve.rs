//! `catchment solve`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use super::Failure;
use super::open::Shared;
use crate::answer::Answer;
use crate::engine::in_pool;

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
    let opened = arguments.shared.open(&arguments.input, arguments.terminals)?;
    for line in opened.understood.iter().chain(&opened.warnings) {
        let _ = writeln!(std::io::stderr(), "{line}");
    }
    let (answer, shortfall) = in_pool(|| {
        let mut run = opened.start()?;
        run.play(&opened.script, &mut |_| true);
        let answer = Answer::of(&mut run, opened.warnings.clone());
        Ok::<_, Failure>((answer, run.price(|solver| solver.shortfalls().next())))
    })?;
    let text = if arguments.json {
        serde_json::to_string_pretty(&answer).map_err(|error| Failure::Failed(error.to_string()))?
    } else {
        format!("{} terminals cost {}", answer.terminals.len(), answer.cost.total)
    };
    writeln!(std::io::stdout(), "{text}").map_err(|error| Failure::Failed(error.to_string()))?;
    shortfall.map_or(Ok(()), |shortfall| Err(Failure::Unmet(format!("{shortfall:?}"))))
}
