//! The command line.

mod compare;
mod console;
mod implied;
mod init;
mod interrupt;
mod matrix;
mod output;
mod paper;
mod progress;
mod replay;
mod score;
mod solve;
mod sweep;
mod view;

use std::process::ExitCode;

use catchment_study::threads::set_threads;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::failure::Failure;

const EXAMPLES: &str = "\
Examples:
  catchment                                      Pick a built-in example, and watch it
  catchment plan.toml                            Watch and steer a problem
  catchment solve customers.csv --terminals 5    Least demand x distance
  catchment init customers.csv                   Start a problem file, for costs and limits
  catchment solve plan.toml --out results        Write the report, the map and the tables

Exit status: 0 done, 1 a run failed, 2 the input is refused, 3 a limit is not met.";

/// How many terminals, where, serving whom, at what cost
#[derive(Parser)]
#[command(name = "catchment", bin_name = "catchment", version, after_help = EXAMPLES)]
#[command(override_usage = "catchment [INPUT] [OPTIONS]\n       catchment <COMMAND> [OPTIONS]")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// The threads to use; they change no result [default: one for each core]
    #[arg(long, global = true, display_order = 100, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1024))]
    threads: Option<u32>,
}

#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Watch, steer and price a design in the terminal; this is the default
    #[command(
        after_help = "Examples:\n  catchment view illinois\n  catchment view results/run.json    Open a saved run"
    )]
    View(view::Arguments),
    /// Design a network, and print it
    Solve(solve::Arguments),
    /// Show cost against the number of terminals
    Sweep(sweep::Arguments),
    /// Price a network that you already have, beside the best found
    Score(score::Arguments),
    /// Design each scenario, and find the sites that do best in all of them
    Compare(compare::Arguments),
    /// Print the distance and the time by road from each site to each customer
    Matrix(matrix::Arguments),
    /// Run a saved run again, and check its digest
    Replay(replay::Arguments),
    /// Run the paper's experiments, beside the published figures
    Paper(paper::Arguments),
    /// Write a commented problem file, filled in from a file of demand
    Init(init::Arguments),
    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  catchment completions bash > ~/.local/share/bash-completion/completions/catchment"
    )]
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
}

pub(crate) fn main() -> ExitCode {
    let parser = Cli::command();
    let arguments = implied::with_view(std::env::args_os().collect(), &parser);
    let cli = Cli::from_arg_matches(&parser.get_matches_from(arguments));
    let cli = cli.unwrap_or_else(|error| error.exit());
    set_threads(cli.threads, !matches!(cli.command, Command::View(_)));
    let outcome = match cli.command {
        Command::View(arguments) => view::run(arguments),
        Command::Solve(arguments) => solve::run(arguments),
        Command::Sweep(arguments) => sweep::run(arguments),
        Command::Score(arguments) => score::run(arguments),
        Command::Compare(arguments) => compare::run(arguments),
        Command::Matrix(arguments) => matrix::run(arguments),
        Command::Replay(arguments) => replay::run(arguments),
        Command::Paper(arguments) => paper::run(arguments),
        Command::Init(arguments) => init::run(arguments),
        Command::Completions { shell } => completions(shell),
    };
    let Err(failure) = outcome else { return ExitCode::SUCCESS };
    console::error(&failure.to_string());
    failure.status()
}

fn completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    // The generator panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "catchment", &mut script);
    console::print(&String::from_utf8_lossy(&script))
}
