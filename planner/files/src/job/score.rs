//! Today's network beside a redesign.

use std::path::Path;

use catchment_study::analyses::{self, Comparison, Part};
use catchment_study::problem::NamedPlace;
use catchment_study::run::Run;

use super::design::Design;
use super::observer::Observer;
use crate::atomic::WriteError;
use crate::folder::Written;
use crate::open::{Opened, Options};
use crate::read::InputError;
use crate::write::{self, Lead, Report};

pub struct Scored {
    pub comparison: Comparison,
    pub today: Design,
    pub redesign: Design,
}

/// The sites in `file`, or else those that the problem says are open today.
pub fn present_sites(
    opened: &mut Opened,
    file: Option<&Path>,
    options: &Options,
) -> Result<Vec<NamedPlace>, InputError> {
    match (file, analyses::present_sites(&opened.prepared.problem)) {
        (Some(file), _) => opened.read_sites(file, options),
        (None, sites) if sites.is_empty() => {
            Err(opened
                .refuse("does not say which sites are open today; give them with --sites FILE"))
        }
        (None, sites) => Ok(sites),
    }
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
    /// Writes today's files, the redesign's in a folder among them, and one report of both.
    pub(super) fn write(&mut self, folder: &Path, opened: &Opened) -> Result<Written, WriteError> {
        let Design { run, answer } = &mut self.redesign;
        let page =
            write::report(&run.evaluate(), answer, opened.source(), Lead::Score(&self.comparison));
        let mut written = self.today.write_with(folder, opened, Report::Given(&page))?;
        written.extend(self.redesign.write_with(
            &folder.join(write::REDESIGN),
            opened,
            Report::Given(write::TO_PARENT),
        )?);
        Ok(written)
    }

    /// Those of the redesign, and the limits that it does not meet.
    pub(super) fn warnings(&self) -> Vec<String> {
        let answer = &self.redesign.answer;
        let unmet = answer.unmet.iter().map(|it| format!("in the redesign, {}", it.message));
        answer.warnings.iter().cloned().chain(unmet).collect()
    }
}
