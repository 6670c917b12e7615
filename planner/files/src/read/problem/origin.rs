//! Reads a problem file, and finds the line of a key for messages.

use catchment_study::problem::ProblemError;

use super::spelling;
use crate::read::error::{InputError, Result};
use crate::read::notes::Notes;
use crate::read::source::{Folder, Source};
use crate::read::{format, limits};

/// The problem file that keys came from. A bare demand file has one without text.
pub(crate) struct Origin {
    pub name: String,
    pub text: String,
    pub folder: Folder,
}

/// Text from a pipe has no extension to go by, but every problem file has a `[demand]` table.
pub(crate) fn is_problem_file(source: &Source) -> bool {
    let head = &source.bytes[..source.bytes.len().min(1 << 16)];
    let mut lines = head.split(|&byte| byte == b'\n').take(200);
    source.extension() == "toml" || lines.any(|line| line.trim_ascii().starts_with(b"[demand]"))
}

pub(crate) fn read(source: Source, folder: Folder, notes: &mut Notes) -> Result<Origin> {
    let Source { name, bytes, .. } = source;
    notes.file = name.clone();
    let text = limits::PROBLEM_FILE_BYTES
        .check(bytes.len())
        .and_then(|()| format::text::decode(bytes, None, notes));
    let text = text.map_err(|error| error.in_file(&name))?;
    Ok(Origin { name, text, folder })
}

impl Origin {
    pub fn line_of(&self, key: &str) -> Option<usize> {
        spelling::line_of(&self.text, key)
    }

    /// `error` with the file and the line of its key.
    pub fn refusal(&self, error: ProblemError) -> InputError {
        let line = self.line_of(error.key);
        let error = InputError::from(error).in_file(&self.name);
        match line {
            Some(line) => error.at(format!("line {line}")),
            None => error,
        }
    }

    pub fn refuse(&self, key: &'static str, fault: &str) -> InputError {
        self.refusal(ProblemError { key, fault: fault.to_owned() })
    }
}
