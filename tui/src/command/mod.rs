//! The command line.

mod failure;
mod open;
mod solve;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

pub(crate) use failure::Failure;
pub(crate) use open::{Opened, Shared};

/// How many terminals, where, serving whom, at what cost
#[derive(Parser)]
#[command(name = "catchment", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// The threads to use; they change no result [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1024))]
    threads: Option<u32>,
}

#[derive(Subcommand)]
enum Command {
    /// Design a network, and print it
    Solve(solve::Arguments),
}

pub(crate) fn main() -> ExitCode {
    let cli = Cli::parse();
    crate::engine::set_threads(cli.threads);
    let outcome = match cli.command {
        Command::Solve(arguments) => solve::run(arguments),
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
