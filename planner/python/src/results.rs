//! What a job has found, kept for Python to ask about.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use catchment_files::job::{Design, Found};
use catchment_files::open::Opened;
use catchment_files::{saved, write};
use catchment_study::run::SavedRun;
use pyo3::prelude::*;

use crate::error::refusal;
use crate::table::Table;
use crate::worker::Caller;

/// The designs of one job. `part` is `None` for the job as a whole, or else as in [`Found::design`].
#[pyclass(frozen, module = "catchment._native")]
pub struct Outcome(Arc<(Opened, Mutex<Found>)>);

impl Outcome {
    pub fn new(opened: Opened, found: Found) -> Self {
        Self(Arc::new((opened, Mutex::new(found))))
    }

    fn with<T: Send + 'static>(
        &self,
        caller: Caller<'_>,
        work: impl FnOnce(&Opened, &mut Found) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let shared = Arc::clone(&self.0);
        caller.run("Writing", move |_| {
            work(&shared.0, &mut shared.1.lock().unwrap_or_else(PoisonError::into_inner))
        })
    }
}

#[pymethods]
impl Outcome {
    fn understood(&self) -> Vec<String> {
        self.0.0.understood.clone()
    }

    /// The warnings, and why the limits are not met if they are not.
    fn findings(&self, caller: Caller<'_>) -> PyResult<(Vec<String>, Option<String>)> {
        self.with(caller, |_, found| Ok((found.warnings(), found.unmet())))
    }

    fn json(&self, part: Option<u8>, caller: Caller<'_>) -> PyResult<String> {
        self.with(caller, move |_, found| {
            match part {
                None => serde_json::to_string(&*found),
                Some(part) => serde_json::to_string(&found.design(part).answer),
            }
            .map_err(refusal)
        })
    }

    fn text(&self, part: Option<u8>, caller: Caller<'_>) -> PyResult<String> {
        self.with(caller, move |opened, found| {
            let styled = match part {
                None => found.text(&opened.prepared.problem, false),
                Some(part) => {
                    let Design { run, answer } = found.design(part);
                    write::text::design(answer, &run.prepared().problem, false)
                }
            };
            Ok(anstream::adapter::strip_str(&styled).to_string())
        })
    }

    /// Writes the files of `--out`, and gives any warnings.
    fn write(&self, part: Option<u8>, to: PathBuf, caller: Caller<'_>) -> PyResult<Vec<String>> {
        self.with(caller, move |opened, found| {
            let written = match part {
                None => found.write(&to, opened),
                Some(part) => {
                    let (design, opened) = found.part(part, opened);
                    design.write(&to, opened)
                }
            };
            Ok(written.map_err(refusal)?.warnings().collect())
        })
    }

    /// A row for each design of a sweep or each scenario, or else for each terminal.
    fn table(&self, part: Option<u8>, caller: Caller<'_>) -> PyResult<Table> {
        self.with(caller, move |_, found| {
            Table::of(true, |rows| match (part, found) {
                (None, Found::Swept(swept)) => write::sheets::sweep(rows, &swept.answers),
                (None, Found::Compared(it)) => write::movements::scenarios(rows, &it.scenarios),
                (_, found) => {
                    write::sheets::terminals(rows, &found.design(part.unwrap_or(0)).answer)
                }
            })
        })
    }

    /// The rows of `routes.csv`, or else those of `flows.csv`.
    fn movements(&self, part: u8, routes: bool, caller: Caller<'_>) -> PyResult<Table> {
        self.with(caller, move |_, found| {
            let Design { run, answer } = found.design(part);
            let fill = if routes { write::movements::routes } else { write::movements::flows };
            Table::of(true, |rows| fill(rows, &run.evaluate(), answer))
        })
    }

    /// The table, and the number of each of its rows in the input. With those numbers, a caller
    /// that `has_rows` is not given its own columns back.
    fn assignments(
        &self,
        part: u8,
        has_rows: bool,
        caller: Caller<'_>,
    ) -> PyResult<(Table, Option<Vec<u32>>)> {
        self.with(caller, move |opened, found| {
            let (Design { run, answer }, opened) = found.part(part, opened);
            let own = opened.rows.as_ref();
            let fill =
                |rows: &mut Table| write::sheets::assignments(rows, &run.evaluate(), answer, own);
            let numbers = own.filter(|_| has_rows).map(|own| {
                let placed = (0..own.len()).map(|index| own.number(index));
                let mut all: Vec<u32> = placed.chain(own.unplaced().map(|it| it.0)).collect();
                all.sort_unstable();
                all
            });
            Ok((Table::of(numbers.is_none(), fill)?, numbers))
        })
    }

    fn html(&self, part: u8, caller: Caller<'_>) -> PyResult<String> {
        self.with(caller, move |_, found| {
            let Design { run, answer } = found.design(part);
            Ok(write::fragment(&run.evaluate(), answer))
        })
    }

    fn save(&self, part: u8, path: PathBuf, caller: Caller<'_>) -> PyResult<()> {
        self.with(caller, move |opened, found| {
            let (design, opened) = found.part(part, opened);
            write::check_file(&path, &opened.inputs).map_err(refusal)?;
            saved::write(&SavedRun::of(&mut design.run), &path).map_err(refusal)
        })
    }
}
