//! `catchment init`.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use catchment_files::atomic::Draft;
use catchment_files::read::{self, Overrides};
use catchment_files::write;
use clap::{Args, ValueHint};

use super::console;
use crate::failure::Failure;

const EXAMPLES: &str = "\
Examples:
  catchment init customers.csv                        Writes customers.toml in this folder
  catchment init towns.csv --region state.geojson --weight population
  catchment init customers.csv --print > plan.toml    Under a name of your own
  catchment init --workbook                           Writes study.xlsx, which is a whole input";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A file of demand [default: even demand in a square]
    #[arg(value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,
    /// The number of terminals to start from
    #[arg(long, value_name = "N")]
    terminals: Option<u32>,
    /// Only print the problem file, and write nothing
    #[arg(long)]
    print: bool,
    /// Write study.xlsx: an example of a network, with a sheet for each table
    #[arg(long, conflicts_with_all = ["file", "print", "terminals"])]
    workbook: bool,
    #[command(flatten)]
    flags: Overrides,
}

pub(super) fn run(
    Arguments { file, terminals, print, workbook, flags }: Arguments,
) -> Result<(), Failure> {
    if workbook {
        let path = Path::new("study.xlsx");
        return put(Draft::new(path, |out| write::example_workbook(out))?, path, "", "");
    }
    let text = read::starter(file.as_deref(), &Overrides { terminals, ..flags })?;
    if print {
        return console::print(&text);
    }
    let stem = file.as_deref().and_then(Path::file_stem).unwrap_or("problem".as_ref());
    let path = Path::new(stem).with_added_extension("toml");
    put(Draft::new(&path, |out| out.write_all(text.as_bytes()))?, &path, &text, ", or pass --print")
}

/// Puts a new file in its place, and prints its `text`.
fn put(draft: Draft, path: &Path, text: &str, remedy: &str) -> Result<(), Failure> {
    let name = path.display();
    // An empty file is one that the shell has just made for our output.
    let is_empty = path.metadata().is_ok_and(|file| file.is_file() && file.len() == 0);
    match if is_empty { draft.commit() } else { draft.commit_new() } {
        Err(error) if error.cause.kind() == ErrorKind::AlreadyExists => {
            return Err(Failure::Refused(format!(
                "{name} exists already, and is left as it is; move it away{remedy}"
            )));
        }
        outcome => outcome?,
    }
    console::print(text)?;
    console::note("wrote", &format!("{name}; edit it, and then run: catchment solve {name}"));
    Ok(())
}
