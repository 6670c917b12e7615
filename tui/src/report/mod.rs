//! The files of `--out DIR`.

use std::path::{Path, PathBuf};

use crate::answer::Answer;
use crate::input::SourceRows;
use crate::run::{Run, SavedRun, WriteError, is_input};

/// What the files say of the input, beyond the problem itself.
#[derive(Clone, Copy, Default)]
pub(crate) struct Source<'s> {
    /// The user's own row for each customer.
    pub rows: Option<&'s SourceRows>,
    pub understood: &'s [String],
    /// The files that were read. None of them is overwritten.
    pub inputs: &'s [PathBuf],
}

/// Writes every file for `run`, of which `answer` is the answer, and returns their paths.
pub(crate) fn write_all(
    folder: &Path,
    run: &mut Run,
    _answer: &Answer,
    source: Source<'_>,
) -> Result<Vec<PathBuf>, WriteError> {
    let path = folder.join("run.json");
    if is_input(&path, source.inputs) {
        return Err(WriteError { path, cause: std::io::Error::other("it is an input") });
    }
    std::fs::create_dir_all(folder).map_err(|cause| WriteError { path: folder.into(), cause })?;
    SavedRun::of(run).write(&path)?;
    Ok(vec![path])
}
