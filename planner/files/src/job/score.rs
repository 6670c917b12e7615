//! Today's network beside a redesign.

use std::path::Path;

use catchment_study::analyses::{self, Comparison, Part};
use catchment_study::problem::NamedPlace;
use catchment_study::run::Run;

use super::design::Design;
use super::observer::Observer;
use crate::atomic::WriteError;
use crate::folder::Written;
use crate::open::Opened;
use crate::read::InputError;
use crate::write;

pub struct Scored {
    pub comparison: Comparison,
    pub today: Design,
    pub redesign: Design,
}

/// Prices `sites`, which were read from `file`, and designs `opened` anew.
pub fn score(
    opened: &Opened,
    sites: Vec<NamedPlace>,
    file: &Path,
    observer: &dyn Observer,
) -> Result<Scored, InputError> {
    let go_on = |part, run: &Run| {
        observer.part(if part == Part::Today { "Today" } else { "Redesign" });
        observer.go_on(run)
    };
    let scored = analyses::score(&opened.prepared, opened.keys, sites, &opened.warnings, &go_on);
    let analyses::Scored { comparison, today, redesign } =
        scored.map_err(|error| match error.part {
            Part::Today => InputError::about(&file.display().to_string(), error),
            Part::Redesign => opened.cannot_solve(&error.cause),
        })?;
    Ok(Scored {
        today: Design { run: today, answer: comparison.today.clone() },
        redesign: Design { run: redesign, answer: comparison.redesign.clone() },
        comparison,
    })
}

impl Scored {
    /// Writes today's files, and the redesign's in a folder among them.
    pub fn write(&mut self, folder: &Path, opened: &Opened) -> Result<Written, WriteError> {
        let mut written = self.today.write(folder, opened)?;
        written.extend(self.redesign.write(&folder.join(write::REDESIGN), opened)?);
        Ok(written)
    }

    /// Those of the redesign, and the limits that it does not meet.
    pub fn warnings(&self) -> Vec<String> {
        let answer = &self.redesign.answer;
        let unmet = answer.unmet.iter().map(|it| format!("in the redesign, {}", it.message));
        answer.warnings.iter().cloned().chain(unmet).collect()
    }
}
