//! The scenarios of a problem file, or several inputs, side by side.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use catchment_study::analyses::{self, Scenario, Scenarios};
use catchment_study::wording::printable;
use rayon::prelude::*;

use super::design::Design;
use super::observer::Observer;
use crate::atomic::WriteError;
use crate::folder::Written;
use crate::open::{Opened, Options};
use crate::read::{BASE, InputError};
use crate::write::{self, Lead, Report};

/// Each design is priced in each scenario, so their number is limited.
const MOST_SCENARIOS: usize = 100;

/// An input under its name and its weight.
pub struct Named {
    pub name: String,
    pub weight: f64,
    pub opened: Opened,
}

pub struct Compared {
    pub scenarios: Scenarios,
    /// One of each for each scenario.
    pub designs: Vec<Design>,
    pub inputs: Vec<Named>,
}

/// Opens the base and every scenario of one input, or else each of several inputs.
pub fn open_scenarios(inputs: &[PathBuf], options: &Options) -> Result<Vec<Named>, InputError> {
    let [input] = inputs else {
        let open = |(input, name): (&PathBuf, String)| {
            Ok(Named { name, weight: 1.0, opened: options.open(input)? })
        };
        return inputs
            .iter()
            .take(MOST_SCENARIOS + 1)
            .zip(names_of(inputs))
            .map(open)
            .collect::<Result<_, _>>()
            .and_then(within_limit);
    };
    let base = options.open(input)?;
    let others: Vec<_> =
        base.scenarios.iter().filter(|it| it.0 != BASE).take(MOST_SCENARIOS).collect();
    if others.is_empty() {
        return Err(
            base.refuse("has no scenarios; add a [scenarios.NAME] table, or name several inputs")
        );
    }
    let open = |(name, weight): &&(String, f64)| {
        Ok(Named {
            name: name.clone(),
            weight: *weight,
            opened: options.open_scenario(input, name, &base)?,
        })
    };
    // Of several mistakes, the first is told.
    let opened: Vec<Result<Named, InputError>> = others.par_iter().map(open).collect();
    let weight = base.scenarios.iter().find(|it| it.0 == BASE).map_or(1.0, |it| it.1);
    let base = Named {
        name: options.overrides.scenario.clone().unwrap_or(BASE.into()),
        weight,
        opened: base,
    };
    [Ok(base)].into_iter().chain(opened).collect::<Result<_, _>>().and_then(within_limit)
}

fn within_limit(inputs: Vec<Named>) -> Result<Vec<Named>, InputError> {
    match inputs.get(MOST_SCENARIOS) {
        Some(last) => Err(last
            .opened
            .refuse(format!("makes more than {MOST_SCENARIOS} scenarios; compare fewer"))),
        None => Ok(inputs),
    }
}

/// The stem of each file, or its folder where that is `run`. Names that recur are numbered.
fn names_of(inputs: &[PathBuf]) -> Vec<String> {
    let mut names = Vec::new();
    for (number, input) in (1..).zip(inputs) {
        let folder =
            input.parent().and_then(Path::file_name).filter(|_| input.ends_with("run.json"));
        let name = folder.or(input.file_stem()).unwrap_or_default().to_string_lossy().into_owned();
        names.push(if names.contains(&name) { format!("{name} ({number})") } else { name });
    }
    names
}

pub fn compare(inputs: Vec<Named>, observer: &dyn Observer) -> Result<Compared, InputError> {
    let scenario = |Named { name, weight, opened }: &Named| {
        let saved = opened.saved.as_ref().map(|_| opened.start(&mut |run| _ = observer.go_on(run)));
        Ok(Scenario {
            name: name.clone(),
            weight: *weight,
            prepared: Arc::clone(&opened.prepared),
            keys: opened.keys,
            warnings: opened.warnings.clone(),
            run: saved.transpose()?.map(|reopened| reopened.run),
        })
    };
    let mut all: Vec<Scenario> = inputs.iter().map(scenario).collect::<Result<_, InputError>>()?;
    let scenarios = analyses::compare(&mut all, &|run| observer.go_on(run));
    let scenarios = scenarios.map_err(|(index, error)| {
        inputs[index].opened.cannot_solve(&error).in_scenario(&inputs[index].name)
    })?;
    let runs = all.into_iter().filter_map(|scenario| scenario.run);
    let designs = runs
        .zip(&scenarios.scenarios)
        .map(|(run, row)| Design { run, answer: row.design.clone() })
        .collect();
    Ok(Compared { scenarios, designs, inputs })
}

impl Compared {
    /// Writes the first design with a report and a table of all, and each other in a folder of its own.
    pub(super) fn write(&mut self, folder: &Path) -> Result<Written, WriteError> {
        let lead = Report::Own(Lead::Scenarios(&self.scenarios));
        let mut written = self.designs[0].write_with(folder, &self.inputs[0].opened, lead)?;
        written.extend(write::write_table(folder, write::SCENARIOS, |rows| {
            write::movements::scenarios(rows, &self.scenarios)
        })?);
        for (number, (design, input)) in
            self.designs.iter_mut().zip(&self.inputs).enumerate().skip(1)
        {
            let name: String = input
                .name
                .chars()
                .take(60)
                .map(|c| if c.is_alphanumeric() { c } else { '-' })
                .collect();
            written.extend(design.write(&folder.join(format!("{number}-{name}")), &input.opened)?);
        }
        Ok(written)
    }

    /// Those of each scenario that the first lacks, and the limits that any does not meet.
    pub(super) fn warnings(&self) -> Vec<String> {
        let (rows, mut all) = (&self.scenarios.scenarios, Vec::new());
        for (index, row) in rows.iter().enumerate() {
            let own = row
                .design
                .warnings
                .iter()
                .filter(|it| index == 0 || !rows[0].design.warnings.contains(it));
            let lines = own.chain(row.design.unmet.iter().map(|unmet| &unmet.message));
            let is_told =
                |line: &String| index == 0 && self.inputs[0].opened.warnings.contains(line);
            all.extend(lines.map(|line| {
                if is_told(line) {
                    line.clone()
                } else {
                    format!("in {}, {line}", printable(&row.name))
                }
            }));
        }
        all
    }
}
