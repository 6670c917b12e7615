//! One design.

use std::io::Write;
use std::path::Path;

use catchment_study::analyses;
use catchment_study::answer::{Answer, prepare_names};
use catchment_study::error::EngineError;
use catchment_study::run::{Reopened, Run, Script};

use super::observer::Observer;
use crate::atomic::{Draft, WriteError};
use crate::folder::Written;
use crate::open::Opened;
use crate::read::InputError;
use crate::write::{self, Report};

pub struct Design {
    pub run: Run,
    pub answer: Answer,
}

/// Steps `opened` to its end, and through any proof of a bound.
pub fn solve(opened: &Opened, observer: &dyn Observer) -> Result<Design, InputError> {
    prepare_names(&opened.prepared);
    if opened.alternatives.is_some() && opened.prepared.problem.is_free() {
        return Err(opened.cannot_solve(&EngineError::NeedsCandidates("--alternatives")));
    }
    let Reopened { mut run, difference } = opened.start(&mut |run| _ = observer.go_on(run))?;
    let mut warnings = opened.warnings.clone();
    warnings.extend(difference.map(|difference| {
        format!("the saved run does not replay, so its stored design is used: {difference}")
    }));
    let go_on = &mut |run: &Run| observer.go_on(run);
    if run.play(&Script::default(), go_on).map_err(|error| opened.cannot_solve(&error))? {
        run.prove(go_on);
    }
    analyses::check_reach(&run).map_err(|error| opened.cannot_solve(&error))?;
    let mut answer = run.answer(warnings);
    if let Some(count) = opened.alternatives {
        observer.part("Alternatives");
        let found = analyses::alternatives(&mut run, &mut answer, count as usize, &|run| {
            observer.go_on(run)
        });
        found.map_err(|error| opened.cannot_solve(&error))?;
    }
    Ok(Design { answer, run })
}

/// Writes the mixed-integer program of `opened` in the MPS format.
pub fn write_model(opened: &Opened, path: &Path) -> Result<Result<(), WriteError>, InputError> {
    let text = analyses::model(&opened.prepared).map_err(|error| opened.cannot_solve(&error))?;
    let write = || Draft::new(path, |out| out.write_all(text.as_bytes()))?.commit();
    Ok(write::check_file(path, &opened.inputs).and_then(|()| write()))
}

impl Design {
    /// `run` as it stands, with the warnings of its input.
    pub fn of(mut run: Run, opened: &Opened) -> Self {
        Self { answer: run.answer(opened.warnings.clone()), run }
    }

    /// Writes its files, and those of any cheaper design that the proof of its bound came upon.
    pub fn write(&mut self, folder: &Path, opened: &Opened) -> Result<Written, WriteError> {
        self.write_with(folder, opened, Report::default())
    }

    pub(super) fn write_with(
        &mut self,
        folder: &Path,
        opened: &Opened,
        report: Report<'_>,
    ) -> Result<Written, WriteError> {
        let source = write::Source { report, ..opened.source() };
        let mut written = write::write_all(folder, &mut self.run, &self.answer, source)?;
        let aside = folder.join(write::CHEAPER);
        let refusal = |why| WriteError { path: aside.clone(), cause: std::io::Error::other(why) };
        if let Some(mut run) = self.run.cheaper().map_err(refusal)? {
            let answer = run.answer(opened.warnings.clone());
            written.extend(write::write_all(&aside, &mut run, &answer, opened.source())?);
        }
        Ok(written)
    }
}
