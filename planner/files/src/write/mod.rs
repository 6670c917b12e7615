//! An answer as people and other programs read it: text, and the files of `--out DIR`.

mod areas;
mod assumptions;
mod geojson;
mod html;
mod sheets;
mod svg;
mod table;
mod tables;
pub mod text;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use catchment_study::answer::Answer;
use catchment_study::problem::Problem;
use catchment_study::run::{Run, SavedRun};
use catchment_study::wording::printable;

use crate::atomic::{Draft, WriteError, is_input};
use crate::read::SourceRows;

const REPORT: &str = "report.html";
const MAP: &str = "design.svg";
const AREAS: &str = "design.geojson";
const TERMINALS: &str = "terminals.csv";
const ASSIGNMENTS: &str = "assignments.csv";
const RUN: &str = "run.json";
const SWEEP: &str = "sweep.csv";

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
    let paths =
        [REPORT, MAP, AREAS, TERMINALS, ASSIGNMENTS, RUN, SWEEP].map(|name| folder.join(name));
    paths.into_iter().find(|path| is_input(path, inputs)).map_or(Ok(()), |path| {
        let cause = io::Error::other("it is an input of this run; choose another folder");
        Err(WriteError { path, cause })
    })
}

/// Writes every file for `run`, of which `answer` is the answer, and returns their paths. No file
/// in `folder` changes until all are written in full.
pub fn write_all(
    folder: &Path,
    run: &mut Run,
    answer: &Answer,
    source: Source<'_>,
) -> Result<Vec<PathBuf>, WriteError> {
    std::fs::create_dir_all(folder).map_err(|cause| WriteError { path: folder.into(), cause })?;
    check(folder, source.inputs)?;
    let saved = SavedRun::of(run);
    let run = &*run;
    let (drawn, given) = areas::drawn_and_given(run, answer);
    let map = svg::map(run, answer, &drawn);
    let page = html::page(answer, &run.prepared().problem, &map, source.understood);
    let path = |name| folder.join(name);
    let mut drafts = vec![
        Draft::new(&path(REPORT), |out| out.write_all(page.0.as_bytes()))?,
        Draft::new(&path(MAP), |out| writeln!(out, "{}", map.0))?,
        Draft::new(&path(AREAS), |out| {
            geojson::write(out, answer, given.as_ref().unwrap_or(&drawn))
        })?,
        Draft::new(&path(TERMINALS), |out| sheets::terminals(out, answer))?,
    ];
    if run.prepared().problem.points().is_some() {
        drafts.push(Draft::new(&path(ASSIGNMENTS), |out| {
            sheets::assignments(out, run, answer, source.rows)
        })?);
    }
    drafts.push(Draft::new(&path(RUN), |out| crate::saved::write_to(&saved, out))?);
    let commit = |draft: Draft| {
        let path = draft.path().to_owned();
        draft.commit().map(|()| path)
    };
    drafts.into_iter().map(commit).collect()
}

/// Writes a row for each design of a sweep, after [`write_all`] has written the best.
pub fn write_sweep(folder: &Path, answers: &[Answer]) -> Result<PathBuf, WriteError> {
    let path = folder.join(SWEEP);
    Draft::new(&path, |out| sheets::sweep(out, answers))?.commit()?;
    Ok(path)
}

fn title(problem: &Problem) -> String {
    if problem.name.is_empty() { "Design".into() } else { printable(&problem.name) }
}
