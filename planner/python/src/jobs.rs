//! The package's functions.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use catchment_files::job::Found;
use catchment_files::open::{Opened, Options};
use catchment_files::{job, read, write};
use catchment_study::analyses::parse_range;
use pyo3::prelude::*;

use crate::error::refusal;
use crate::request::Request;
use crate::results::Outcome;
use crate::table::Table;
use crate::worker::{Caller, Progress};

fn open(input: &Path, options: &mut Options, progress: &Arc<Progress>) -> PyResult<Opened> {
    let progress = Arc::clone(progress);
    let tell = move |share| _ = progress.report(|| percent("Reading the roads", share));
    options.overrides.progress = read::Progress(Some(Arc::new(tell)));
    options.open(input).map_err(refusal)
}

fn percent(activity: &str, share: f64) -> String {
    format!("{activity}: {:.0}%", 100.0 * share)
}

#[pyfunction]
pub fn solve(request: Request, caller: Caller<'_>) -> PyResult<Outcome> {
    let (input, mut options) = request.into_parts()?;
    caller.run("Reading", move |progress| {
        let opened = open(&input, &mut options, progress)?;
        let design = job::solve(&opened, &**progress).map_err(refusal)?;
        Ok(Outcome::new(opened, Found::Design(design)))
    })
}

#[pyfunction]
pub fn sweep(request: Request, counts: Option<&str>, caller: Caller<'_>) -> PyResult<Outcome> {
    let (input, mut options) = request.into_parts()?;
    let counts = counts.map(parse_range).transpose();
    let counts = counts.map_err(|error| refusal(format!("terminals: {error}")))?;
    caller.run("Reading", move |progress| {
        let mut opened = open(&input, &mut options, progress)?;
        opened.start_afresh();
        let swept = job::sweep(&opened, counts, &**progress).map_err(refusal)?;
        Ok(Outcome::new(opened, Found::Swept(swept.ok_or_else(|| refusal("interrupted"))?)))
    })
}

#[pyfunction]
pub fn score(request: Request, file: Option<PathBuf>, caller: Caller<'_>) -> PyResult<Outcome> {
    let (input, mut options) = request.into_parts()?;
    caller.run("Reading", move |progress| {
        let mut opened = open(&input, &mut options, progress)?;
        opened.start_afresh();
        let sites = job::present_sites(&mut opened, file.as_deref(), &options).map_err(refusal)?;
        let scored = job::score(&opened, sites, file.as_ref().unwrap_or(&input), &**progress)
            .map_err(refusal)?;
        Ok(Outcome::new(opened, Found::Scored(Box::new(scored))))
    })
}

#[pyfunction]
pub fn compare(request: Request, others: Vec<PathBuf>, caller: Caller<'_>) -> PyResult<Outcome> {
    let (input, options) = request.into_parts()?;
    caller.run("Reading", move |progress| {
        let inputs =
            job::open_scenarios(&[vec![input], others].concat(), &options).map_err(refusal)?;
        let compared = job::compare(inputs, &**progress).map_err(refusal)?;
        Ok(Outcome::new(compared.inputs[0].opened.clone(), Found::Compared(Box::new(compared))))
    })
}

/// The routes, and the warnings.
#[pyfunction]
pub fn matrix(request: Request, caller: Caller<'_>) -> PyResult<(Table, Vec<String>)> {
    let (input, mut options) = request.into_parts()?;
    caller.run("Reading", move |progress| {
        let opened = open(&input, &mut options, progress)?;
        let roads = opened.roads().map_err(refusal)?;
        let go_on = |share| progress.report(|| percent("Routing", share));
        let table = Table::of(true, |rows| write::routes(rows, &opened.prepared, roads, &go_on))?;
        Ok((table, [opened.warnings.clone(), roads.warnings(&opened.prepared.problem)].concat()))
    })
}
