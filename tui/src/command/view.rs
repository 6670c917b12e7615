//! `catchment view`, which is also plain `catchment`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use catchment_files::open::Options;
use clap::Args;

use crate::failure::Failure;
use crate::screen;

#[derive(Args)]
pub(super) struct Arguments {
    /// A problem file, a saved run, a built-in example, or a file of demand [default: a list of
    /// the examples]
    input: Option<PathBuf>,
    /// The number of terminals, existing ones included
    #[arg(long, value_name = "N")]
    terminals: Option<u32>,
    /// Draw with ASCII only, for a terminal or a font without Braille
    #[arg(long)]
    ascii: bool,
    #[command(flatten)]
    options: Options,
}

pub(super) fn run(arguments: Arguments) -> Result<(), Failure> {
    let Arguments { input, terminals, ascii, options } = arguments;
    if input.as_deref() == Some(Path::new("-")) && io::stdin().is_terminal() {
        return Err(Failure::Refused(
            "`-` reads a pipe, but standard input is the keyboard".into(),
        ));
    }
    let (input, options) = (options.input(input), options.with_terminals(terminals));
    let open = move |input: &Path, scenario: Option<&str>| {
        let mut options = options.clone();
        options.overrides.scenario = scenario.map(str::to_owned).or(options.overrides.scenario);
        Ok(options.open(input)?)
    };
    screen::run(input, ascii, Box::new(open))
}
