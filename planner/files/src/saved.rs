//! `run.json`: a run that needs no other file.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::Arc;

use catchment_study::prepared::Prepared;
use catchment_study::problem::Problem;
use catchment_study::run::{FORMAT, Record, SavedRun};
use catchment_study::wording::printable;
use serde::{Deserialize, Serialize};

use crate::atomic::{Draft, WriteError};
use crate::json;

/// The key by which a saved run is told from other JSON.
const MARK: &[u8] = b"\"engine_revision\"";
/// The greatest problem that can be read is smaller than this when it is saved.
const MAX_BYTES: u64 = 4_000_000_000;

#[derive(Serialize, Deserialize)]
struct Layout<R, P> {
    #[serde(flatten)]
    record: R,
    problem: P,
}

/// Why a saved run cannot be opened. The caller names the file.
#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("cannot be read: {0}")]
    Unreadable(#[from] io::Error),
    #[error("is past the limit of 4 GB for a saved run")]
    TooLarge,
    #[error("is not a saved run; `catchment solve INPUT --out DIR` saves one as DIR/run.json")]
    NotARun,
    #[error("is a saved run that has been cut short; copy or save it again")]
    Truncated,
    #[error(
        "is a saved run in format {0}, and this release reads up to format {FORMAT}; \
         open it with a newer catchment"
    )]
    Newer(u32),
    #[error(
        "is a saved run with the key `{0}`, which this release does not know; open it with a newer \
         catchment"
    )]
    UnknownKey(String),
    #[error("is a damaged saved run: {0}")]
    Damaged(String),
}

/// Saves the run at `path`, whole or not at all.
pub fn write(run: &SavedRun, path: &Path) -> Result<(), WriteError> {
    Draft::new(path, |out| write_to(run, out))?.commit()
}

pub fn write_to(run: &SavedRun, out: &mut impl Write) -> io::Result<()> {
    json::write(out, &Layout { record: &run.record, problem: &run.prepared.problem }, 1)
}

/// Whether the file at `path` is meant to be a saved run, sound or not. It reads nothing from
/// a pipe, which could not be read again.
pub fn is_at(path: &Path) -> bool {
    // The mark comes first, unless a tool has sorted the keys.
    let named = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("json"));
    path.is_file()
        && read_up_to(path, 4096).is_ok_and(|start| {
            has_mark(&start)
                || named
                    && start.windows(9).any(|key| key == b"\"actions\"")
                    && read_up_to(path, MAX_BYTES).is_ok_and(|bytes| has_mark(&bytes))
        })
}

pub fn read(path: &Path) -> Result<SavedRun, ReadError> {
    if path.metadata()?.len() > MAX_BYTES {
        return Err(ReadError::TooLarge);
    }
    parse(&read_up_to(path, MAX_BYTES)?)
}

fn parse(bytes: &[u8]) -> Result<SavedRun, ReadError> {
    let bytes = without_byte_order_mark(bytes);
    let (mut json, mut unknown) = (serde_json::Deserializer::from_slice(bytes), None);
    let layout = serde_ignored::deserialize(&mut json, |key| {
        unknown.get_or_insert_with(|| key.to_string().replace(".?", ""));
    });
    let Layout::<Record, Problem> { record, problem } = layout
        .and_then(|layout| json.end().map(|()| layout))
        .map_err(|error| diagnose(bytes, &error))?;
    if record.format > FORMAT {
        return Err(ReadError::Newer(record.format));
    }
    if let Some(key) = unknown {
        return Err(ReadError::UnknownKey(printable(&key)));
    }
    let damaged = |error: &dyn std::fmt::Display| ReadError::Damaged(error.to_string());
    problem.validate().and(record.solver.validate()).map_err(|error| damaged(&error))?;
    let prepared = Prepared::new(problem).map_err(|error| damaged(&error))?;
    Ok(SavedRun { record, prepared: Arc::new(prepared) })
}

fn read_up_to(path: &Path, most_bytes: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(most_bytes).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn without_byte_order_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)
}

fn has_mark(bytes: &[u8]) -> bool {
    without_byte_order_mark(bytes).trim_ascii_start().starts_with(b"{")
        && bytes.windows(MARK.len()).any(|key| key == MARK)
}

fn diagnose(bytes: &[u8], error: &serde_json::Error) -> ReadError {
    #[derive(Deserialize)]
    struct Version {
        format: u32,
    }
    match serde_json::from_slice(bytes) {
        _ if error.is_eof() => ReadError::Truncated,
        Err(error) if error.is_eof() => ReadError::Truncated,
        _ if !has_mark(bytes) => ReadError::NotARun,
        Ok(Version { format }) if format > FORMAT => ReadError::Newer(format),
        _ => ReadError::Damaged(error.to_string()),
    }
}
