//! `view` is the command when none is named.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use clap::Command;

/// `arguments`, which begin with the program's name, with `view` after that if they need it.
pub(super) fn with_view(mut arguments: Vec<OsString>, cli: &Command) -> Vec<OsString> {
    let after_threads = match arguments.get(1).and_then(|first| first.to_str()) {
        Some("--threads") => 3,
        Some(first) if first.starts_with("--threads=") => 2,
        _ => 1,
    };
    if !arguments.get(after_threads).is_some_and(|word| is_command(word, cli)) {
        arguments.insert(arguments.len().min(1), "view".into());
    }
    arguments
}

/// A misspelt command counts too, so that the parser can suggest the right one.
fn is_command(word: &OsStr, cli: &Command) -> bool {
    let Some(word) = word.to_str() else { return false };
    let resembles = |name: &str| {
        word == name || strsim::damerau_levenshtein(word, name) == 1 && !Path::new(word).is_file()
    };
    matches!(word, "help" | "-h" | "--help" | "-V" | "--version")
        || cli.get_subcommands().any(|command| resembles(command.get_name()))
}
