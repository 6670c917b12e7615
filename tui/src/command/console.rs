//! Results to standard output, and everything else to standard error.

use std::io::{self, BufWriter, Write};

use anstyle::{AnsiColor, Style};
use catchment_files::json;
use catchment_study::wording::printable;
use serde::Serialize;

use crate::failure::Failure;

/// Prints `text`, with its styles only on a terminal.
pub(super) fn print(text: &str) -> Result<(), Failure> {
    let mut out = anstream::stdout().lock();
    printed(out.write_all(text.as_bytes()).and_then(|()| out.flush()))
}

/// Prints `value`, with a line for each member down to `depth`.
pub(super) fn print_json(value: &impl Serialize, depth: usize) -> Result<(), Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    printed(json::write(&mut out, value, depth).and_then(|()| out.flush()))
}

/// A reader that has seen enough, as `head` has, is no fault.
pub(super) fn printed(outcome: io::Result<()>) -> Result<(), Failure> {
    match outcome {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::Failed(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub(super) fn note(label: &str, text: &str) {
    tell(Style::new().dimmed(), label, text);
}

pub(super) fn warn(text: &str) {
    tell(AnsiColor::Yellow.on_default().bold(), "warning", text);
}

pub(super) fn error(text: &str) {
    tell(AnsiColor::Red.on_default().bold(), "error", text);
}

fn tell(style: Style, label: &str, text: &str) {
    let lines: Vec<String> = text.lines().map(printable).collect();
    let indent = format!("\n{}", " ".repeat(label.len() + 2));
    let message = format!("{style}{label}:{style:#} {}\n", lines.join(&indent));
    // With standard error gone there is nobody left to tell.
    let _ = anstream::stderr().write_all(message.as_bytes());
}
