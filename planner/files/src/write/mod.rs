//! An answer as people and other programs read it: text, and the files of `--out DIR`.

mod areas;
mod assumptions;
mod geojson;
mod html;
mod matrix;
mod sheets;
mod svg;
mod table;
mod tables;
pub mod text;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use catchment_study::answer::Answer;
use catchment_study::run::{Run, SavedRun};

use crate::atomic::{Draft, WriteError, is_input};
use crate::folder::{Folder, Written};
use crate::read::SourceRows;

pub use matrix::matrix;

const REPORT: &str = "report.html";
const MAP: &str = "design.svg";
const AREAS: &str = "design.geojson";
const TERMINALS: &str = "terminals.csv";
const ASSIGNMENTS: &str = "assignments.csv";
const RUN: &str = "run.json";
const SWEEP: &str = "sweep.csv";
/// Every file that a design may have.
const FILES: [&str; 7] = [REPORT, MAP, AREAS, TERMINALS, ASSIGNMENTS, RUN, SWEEP];
/// The folder within `--out DIR` to which `score` writes its redesign.
pub const REDESIGN: &str = "redesign";
/// The one for a cheaper design that the proof of a bound came upon.
pub const CHEAPER: &str = "cheaper";

/// What the files say of the input, beyond the problem itself.
#[derive(Clone, Copy, Default)]
pub struct Source<'s> {
    /// The user's own row for each customer.
    pub rows: Option<&'s SourceRows>,
    pub understood: &'s [String],
    /// The files that were read. None of them is overwritten.
    pub inputs: &'s [PathBuf],
}

/// Fails if a file in `folder` would take the place of one of `inputs`.
pub fn check(folder: &Path, inputs: &[PathBuf]) -> Result<(), WriteError> {
    let paths = FILES.map(|name| folder.join(name));
    paths.into_iter().find(|path| is_input(path, inputs)).map_or(Ok(()), |path| {
        let cause = io::Error::other("it is an input of this run; choose another folder");
        Err(WriteError { path, cause })
    })
}

/// Writes every file for `run`, of which `answer` is the answer, and removes those of an earlier
/// design. No file in `folder` changes until all are written in full.
pub fn write_all(
    folder: &Path,
    run: &mut Run,
    answer: &Answer,
    source: Source<'_>,
) -> Result<Written, WriteError> {
    std::fs::create_dir_all(folder).map_err(|cause| WriteError { path: folder.into(), cause })?;
    check(folder, source.inputs)?;
    let saved = SavedRun::of(run);
    let design = &run.evaluate();
    let problem = &design.prepared.problem;
    let areas = (!problem.coordinates.is_absent()).then(|| areas::drawn_and_given(design));
    let map = areas.as_ref().map(|(drawn, _)| svg::map(design, answer, drawn));
    let page = html::page(answer, problem, map.as_ref(), source.understood);
    let path = |name| folder.join(name);
    let mut drafts = vec![Draft::new(&path(REPORT), |out| out.write_all(page.0.as_bytes()))?];
    if let Some((map, (drawn, given))) = map.zip(areas) {
        drafts.push(Draft::new(&path(MAP), |out| writeln!(out, "{}", map.0))?);
        drafts.push(Draft::new(&path(AREAS), |out| {
            geojson::write(out, &design.prepared.problem, answer, given.as_ref().unwrap_or(&drawn))
        })?);
    }
    drafts.push(Draft::new(&path(TERMINALS), |out| sheets::terminals(out, answer))?);
    if problem.points().is_some() {
        drafts.push(Draft::new(&path(ASSIGNMENTS), |out| {
            sheets::assignments(out, design, answer, source.rows)
        })?);
    }
    drafts.push(Draft::new(&path(RUN), |out| crate::saved::write_to(&saved, out))?);
    let mut written = replace_design(folder, drafts)?;
    for aside in [REDESIGN, CHEAPER].map(|name| folder.join(name)) {
        if Folder::open(&aside).lists(RUN) && check(&aside, source.inputs).is_ok() {
            written.extend(replace_design(&aside, Vec::new())?);
            // It stays if the user has files in it.
            let _ = std::fs::remove_dir(&aside);
        }
    }
    Ok(written)
}

fn replace_design(path: &Path, drafts: Vec<Draft>) -> Result<Written, WriteError> {
    let mut folder = Folder::open(path);
    // The first release wrote no manifest.
    let unlisted_design = !folder.lists(RUN) && crate::saved::is_at(&path.join(RUN));
    for name in FILES {
        let replaced = drafts.iter().any(|draft| draft.path().ends_with(name));
        if !replaced && (unlisted_design || folder.lists(name)) {
            folder.remove(name)?;
        }
    }
    drafts.into_iter().try_for_each(|draft| folder.put(draft))?;
    folder.close()
}

/// Writes a row for each design of a sweep, after [`write_all`] has written the best.
pub fn write_sweep(path: &Path, answers: &[Answer]) -> Result<Written, WriteError> {
    let mut folder = Folder::open(path);
    folder.put(Draft::new(&path.join(SWEEP), |out| sheets::sweep(out, answers))?)?;
    folder.close()
}
