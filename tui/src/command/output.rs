//! The flags that say where results go, and what every command does with an answer.

use std::path::{Path, PathBuf};

use catchment_files::atomic::WriteError;
use catchment_files::folder::Written;
use catchment_files::job::Design;
use catchment_files::open::Opened;
use catchment_files::write;
use catchment_study::answer::Answer;
use clap::{Args, ValueHint};

use super::console;
use crate::failure::Failure;

#[derive(Args)]
pub(super) struct Output {
    /// Print the answer as JSON
    #[arg(long)]
    pub json: bool,
    /// Also print the estimate, its conditions and the disks' figures
    #[arg(long)]
    pub details: bool,
    /// Write the report, the map, the tables and the saved run into this folder
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out: Option<PathBuf>,
}

impl Output {
    /// Refuses a folder whose files would replace an input, before any work is done.
    pub fn check(&self, inputs: &[PathBuf]) -> Result<(), Failure> {
        self.out.as_deref().map_or(Ok(()), |folder| check_folder(folder, inputs))
    }

    /// Calls `write` with the folder of `--out`, if it was given.
    pub fn write(
        &self,
        write: impl FnOnce(&Path) -> Result<Written, WriteError>,
    ) -> Result<Written, WriteError> {
        self.out.as_deref().map_or_else(|| Ok(Written::default()), write)
    }

    /// Prints the answer for one design, after the warnings that it adds to those of its input.
    pub fn print(&self, answer: &Answer, opened: &Opened) -> Result<(), Failure> {
        warn_of(&answer.warnings, opened);
        if self.json {
            console::print_json(answer, 2)
        } else {
            console::print(&write::text::design(answer, &opened.prepared.problem, self.details))
        }
    }
}

pub(super) fn check_folder(folder: &Path, inputs: &[PathBuf]) -> Result<(), Failure> {
    write::check(folder, inputs).map_err(|error| Failure::Refused(error.to_string()))
}

/// Gives those of `warnings` that were not given when the input was read.
pub(super) fn warn_of(warnings: &[String], opened: &Opened) {
    let own = warnings.iter().filter(|warning| !opened.warnings.contains(warning));
    own.for_each(|warning| console::warn(warning));
}

/// Names the files of each folder.
pub(super) fn announce(written: &Written) {
    written.warnings().for_each(|warning| console::warn(&warning));
    for paths in written.paths.chunk_by(|a, b| a.parent() == b.parent()) {
        let names: Vec<_> = paths.iter().filter_map(|path| path.file_name()?.to_str()).collect();
        let folder = paths[0].parent().unwrap_or(Path::new(""));
        console::note("wrote", &format!("{} in {}", names.join(", "), folder.display()));
    }
}

pub(super) fn within_limits(design: &Design) -> Result<(), Failure> {
    design.unmet().map_or(Ok(()), |why| Err(Failure::Unmet(why)))
}
