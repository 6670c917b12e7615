//! The flags that say where results go, and what every command does with an answer.

use std::path::{Path, PathBuf};

use catchment_files::atomic::WriteError;
use catchment_files::folder::Written;
use catchment_files::job::Found;
use catchment_files::open::Opened;
use catchment_files::write;
use clap::{Args, ValueHint};

use super::console;
use super::progress::Progress;
use crate::failure::Failure;

#[derive(Args)]
pub(super) struct Output {
    /// Print the answer as JSON
    #[arg(long)]
    pub json: bool,
    /// Also print the estimate, its conditions and the disks' figures
    #[arg(long)]
    details: bool,
    /// Write the report, the map, the tables and the saved run into this folder
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out: Option<PathBuf>,
}

impl Output {
    /// Refuses a folder whose files would replace an input, before any work is done.
    pub fn check(&self, inputs: &[PathBuf]) -> Result<(), Failure> {
        self.out.as_deref().map_or(Ok(()), |folder| check_folder(folder, inputs))
    }

    /// Ends a command. What was found is printed even if its files cannot be written.
    pub fn finish(
        &self,
        mut found: Found,
        opened: &Opened,
        progress: Progress,
    ) -> Result<(), Failure> {
        progress.say("Writing");
        let written = self.write(&mut found, opened);
        drop(progress);
        self.print(&found, opened)?;
        announce(&written?);
        found.unmet().map_or(Ok(()), |why| Err(Failure::Unmet(why)))
    }

    /// Writes into the folder of `--out`, if it was given.
    pub fn write(&self, found: &mut Found, opened: &Opened) -> Result<Written, WriteError> {
        self.out.as_deref().map_or(Ok(Written::default()), |folder| found.write(folder, opened))
    }

    /// Prints what was found, after the warnings that it adds to those of its input.
    pub fn print(&self, found: &Found, opened: &Opened) -> Result<(), Failure> {
        for warning in found.warnings().iter().filter(|it| !opened.warnings.contains(it)) {
            console::warn(warning);
        }
        if !self.json {
            return console::print(&found.text(&opened.prepared.problem, self.details));
        }
        let depth = match found {
            Found::Design(_) | Found::Scored(_) => 2,
            Found::Swept(_) => 3,
            Found::Compared(_) => 4,
        };
        console::print_json(found, depth)
    }
}

pub(super) fn check_folder(folder: &Path, inputs: &[PathBuf]) -> Result<(), Failure> {
    write::check(folder, inputs).map_err(|error| Failure::Refused(error.to_string()))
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
