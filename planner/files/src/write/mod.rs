//! An answer as people and other programs read it: text, and the files of `--out DIR`.

mod areas;
mod assumptions;
mod closures;
mod csv;
mod decision;
mod example_workbook;
mod geojson;
mod matrix;
pub mod movements;
mod network;
mod report;
pub mod sheets;
mod summary;
mod svg;
mod table;
mod tables;
pub mod text;
mod theory;
mod workbook;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use catchment_study::answer::Answer;
use catchment_study::evaluation::Evaluation;
use catchment_study::run::{Run, SavedRun};

use crate::atomic::{Draft, WriteError, is_input};
use crate::folder::{Folder, Written};
use crate::read::SourceRows;

pub use example_workbook::example_workbook;
pub use matrix::{matrix, routes};
pub use report::{Lead, fragment};
pub use sheets::{Cell, Rows};
pub use tables::measure;

const REPORT: &str = "report.html";
const MAP: &str = "design.svg";
const AREAS: &str = "design.geojson";
const TERMINALS: &str = "terminals.csv";
const ASSIGNMENTS: &str = "assignments.csv";
const WORKBOOK: &str = "design.xlsx";
const RUN: &str = "run.json";
pub(crate) const SWEEP: &str = "sweep.csv";
const FLOWS: &str = "flows.csv";
const ROUTES: &str = "routes.csv";
pub(crate) const SCENARIOS: &str = "scenarios.csv";
/// Every file that a design may have.
const FILES: [&str; 11] =
    [REPORT, MAP, AREAS, TERMINALS, ASSIGNMENTS, WORKBOOK, RUN, SWEEP, FLOWS, ROUTES, SCENARIOS];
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
    pub report: Report<'s>,
}

/// Which `report.html` a folder gets.
#[derive(Clone, Copy)]
pub enum Report<'r> {
    /// That of its design.
    Own(Lead<'r>),
    /// One that is made already, of another design.
    Given(&'r str),
}

/// Stands for the report of a design that the folder above reports on.
pub(crate) const TO_PARENT: &str = "<!DOCTYPE html><meta http-equiv=\"refresh\" \
    content=\"0; url=../report.html\"><a href=\"../report.html\">The report</a>\n";

impl Default for Report<'_> {
    fn default() -> Self {
        Self::Own(Lead::Design)
    }
}

/// The page of a design.
pub fn report(
    design: &Evaluation<'_>,
    answer: &Answer,
    source: Source<'_>,
    lead: Lead<'_>,
) -> String {
    let map = svg::Map::of(design, answer, lead.before());
    report::page(design, answer, map.as_ref(), lead, source.understood, source.inputs).0
}

/// Fails if a file in `folder` would take the place of one of `inputs`.
pub fn check(folder: &Path, inputs: &[PathBuf]) -> Result<(), WriteError> {
    FILES.iter().try_for_each(|name| check_file(&folder.join(name), inputs))
}

pub fn check_file(path: &Path, inputs: &[PathBuf]) -> Result<(), WriteError> {
    if is_input(path, inputs) {
        let cause = io::Error::other("it is an input of this run; choose another folder");
        return Err(WriteError { path: path.into(), cause });
    }
    Ok(())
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
    let (pages, tables) = rayon::join(
        || pages(folder, design, answer, source),
        || tables(folder, design, answer, source),
    );
    let mut drafts = pages?;
    drafts.extend(tables?);
    drafts.push(Draft::new(&folder.join(RUN), |out| crate::saved::write_to(&saved, out))?);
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

/// The report and, where there are coordinates, the maps.
fn pages(
    folder: &Path,
    design: &Evaluation<'_>,
    answer: &Answer,
    source: Source<'_>,
) -> Result<Vec<Draft>, WriteError> {
    let map = svg::Map::of(design, answer, None);
    let page = match source.report {
        Report::Own(lead) => {
            report::page(design, answer, map.as_ref(), lead, source.understood, source.inputs).0
        }
        Report::Given(page) => page.to_owned(),
    };
    let mut drafts = vec![Draft::new(&folder.join(REPORT), |out| out.write_all(page.as_bytes()))?];
    if let Some(map) = map {
        drafts.push(Draft::new(&folder.join(MAP), |out| writeln!(out, "{}", map.svg.0))?);
        drafts.push(Draft::new(&folder.join(AREAS), |out| {
            geojson::write(out, design, answer, &areas::given(design))
        })?);
    }
    Ok(drafts)
}

fn tables(
    folder: &Path,
    design: &Evaluation<'_>,
    answer: &Answer,
    source: Source<'_>,
) -> Result<Vec<Draft>, WriteError> {
    let problem = &design.prepared.problem;
    let mut drafts =
        vec![csv::draft(&folder.join(TERMINALS), |rows| sheets::terminals(rows, answer))?];
    if problem.points().is_some() {
        drafts.push(csv::draft(&folder.join(ASSIGNMENTS), |rows| {
            sheets::assignments(rows, design, answer, source.rows)
        })?);
    }
    if problem.reports_flows() {
        drafts
            .push(csv::draft(&folder.join(FLOWS), |rows| movements::flows(rows, design, answer))?);
    }
    if !design.routes().is_empty() {
        drafts.push(csv::draft(&folder.join(ROUTES), |rows| {
            movements::routes(rows, design, answer)
        })?);
    }
    drafts.push(Draft::new(&folder.join(WORKBOOK), |out| {
        workbook::write(out, design, answer, source.rows)
    })?);
    Ok(drafts)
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

/// Adds the table of a sweep or of scenarios, after [`write_all`] has written one of their designs.
pub(crate) fn write_table(
    path: &Path,
    name: &str,
    fill: impl FnOnce(&mut csv::Csv<'_>) -> io::Result<()>,
) -> Result<Written, WriteError> {
    let mut folder = Folder::open(path);
    folder.put(csv::draft(&path.join(name), fill)?)?;
    folder.close()
}
