//! The flags that say where results go, and what every command does with an answer.

use std::path::{Path, PathBuf};

use catchment_files::folder::Written;
use catchment_files::open::Opened;
use catchment_files::write;
use catchment_study::analyses::Sweep;
use catchment_study::answer::Answer;
use catchment_study::run::Run;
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

    /// Writes the files of `--out`, if it was given, and those of any cheaper design.
    pub fn write(
        &self,
        run: &mut Run,
        answer: &Answer,
        opened: &Opened,
        sweep: Option<&Sweep>,
    ) -> Result<Written, Failure> {
        let Some(folder) = &self.out else { return Ok(Written::default()) };
        let mut written =
            write::write_all(folder, run, answer, write::Source { sweep, ..opened.source() })?;
        if let Some(mut cheaper) = run.cheaper()? {
            let (aside, answer) =
                (folder.join(write::CHEAPER), cheaper.answer(opened.warnings.clone()));
            written.extend(write::write_all(&aside, &mut cheaper, &answer, opened.source())?);
        }
        Ok(written)
    }

    /// Prints the answer for one design, after the warnings that it adds to those of its input.
    pub fn print(&self, answer: &Answer, opened: &Opened) -> Result<(), Failure> {
        warn_of(answer, opened);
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

/// Gives the warnings of `answer` that were not given when its input was read.
pub(super) fn warn_of(answer: &Answer, opened: &Opened) {
    let own = answer.warnings.iter().filter(|warning| !opened.warnings.contains(warning));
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

/// Fails if `answer` does not meet its limits.
pub(super) fn within_limits(answer: &Answer) -> Result<(), Failure> {
    let messages: Vec<&str> = answer.unmet.iter().map(|unmet| &*unmet.message).collect();
    if messages.is_empty() { Ok(()) } else { Err(Failure::Unmet(messages.join("\n"))) }
}
