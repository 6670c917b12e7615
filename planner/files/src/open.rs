//! Opens an input of any kind: a problem file, an example, a file of demand or a saved run.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use catchment_study::error::EngineError;
use catchment_study::on_roads::OnRoads;
use catchment_study::prepared::Prepared;
use catchment_study::problem::{Method, NamedPlace, SolverKeys};
use catchment_study::run::{Record, Reopened, Run, SavedRun};
use clap::Args;
use serde::Deserialize;

use crate::read::{self, InputError, Overrides, SourceRows, choices};
use crate::saved;

// What takes the place of an input's own keys. A doc comment would replace that of each command.
#[derive(Args, Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
pub struct Options {
    /// The seed of every random choice [default: 1]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Which stages run [default: refined]
    #[arg(long, value_parser = choices::methods())]
    pub method: Option<Method>,
    /// The work that the search may do, as a multiple of the default
    #[arg(long, value_name = "TIMES", allow_negative_numbers = true)]
    pub effort: Option<f64>,
    /// Also prove how much better any design could be, wherever its terminals stand
    #[arg(long)]
    pub bound: bool,
    /// How many of the next best designs are also found.
    #[arg(skip)]
    pub alternatives: Option<u32>,
    #[command(flatten)]
    #[serde(flatten)]
    pub overrides: Overrides,
}

/// An input of any kind, ready to run.
#[derive(Clone)]
pub struct Opened {
    /// What messages call the input.
    pub label: String,
    pub prepared: Arc<Prepared>,
    pub keys: SolverKeys,
    /// A saved run, unless options have changed its problem or its keys.
    pub saved: Option<Record>,
    /// Columns, units, rows, total demand and anything skipped, a line each.
    pub understood: Vec<String>,
    pub warnings: Vec<String>,
    /// The user's own row for each customer, if they came from a table.
    pub rows: Option<SourceRows>,
    /// Every file read, which no output may overwrite.
    pub inputs: Vec<PathBuf>,
    /// The name and the weight of each scenario of a problem file.
    pub scenarios: Vec<(String, f64)>,
    pub alternatives: Option<u32>,
}

impl Options {
    /// These options, with the number that a command takes by its own flag.
    pub fn with_terminals(mut self, terminals: Option<u32>) -> Self {
        self.overrides.terminals = terminals;
        self
    }

    /// `input`, or else the matrix, which may stand in for it.
    pub fn input(&self, input: Option<PathBuf>) -> Option<PathBuf> {
        input.or_else(|| self.overrides.matrix.clone())
    }

    /// Opens a problem file, a built-in example, a file of demand or a saved run, with these
    /// options in place of its own keys.
    pub fn open(&self, input: &Path) -> Result<Opened, InputError> {
        self.open_like(input, None)
    }

    /// The same for a scenario, which shares what it can of the geography of its `base`.
    pub fn open_scenario(
        &self,
        input: &Path,
        name: &str,
        base: &Opened,
    ) -> Result<Opened, InputError> {
        let mut options = self.clone();
        options.overrides.scenario = Some(name.to_owned());
        options.open_like(input, Some(&base.prepared)).map_err(|error| error.in_scenario(name))
    }

    fn open_like(&self, input: &Path, like: Option<&Prepared>) -> Result<Opened, InputError> {
        let flags = &self.overrides;
        let mut opened = if saved::is_at(input) {
            self.reopen(input, flags)?
        } else {
            Opened::load(input, flags, like)?
        };
        (opened.keys, opened.alternatives) = (self.over(opened.keys), self.alternatives);
        opened.keys.validate().map_err(InputError::from)?;
        Ok(opened)
    }

    fn over(&self, keys: SolverKeys) -> SolverKeys {
        SolverKeys {
            seed: self.seed.or(keys.seed),
            method: self.method.or(keys.method),
            effort: self.effort.or(keys.effort),
            bound: self.bound || keys.bound,
            ..keys
        }
    }

    fn reopen(&self, input: &Path, flags: &Overrides) -> Result<Opened, InputError> {
        let mut opened = Opened::saved(input)?;
        // A bound is proved after the run, so it can be added to a saved one.
        if let Some(record) = &mut opened.saved {
            record.solver.bound |= self.bound;
            opened.keys = record.solver;
        }
        let mut changed = self.over(opened.keys).settled() != opened.keys.settled();
        let mut warnings = Vec::new();
        if *flags != Overrides::default() {
            let mut problem = opened.prepared.problem.clone();
            warnings = flags.apply(&mut problem)?;
            let files = [&flags.region, &flags.existing, &flags.candidates, &flags.roads];
            opened.inputs.extend(files.into_iter().flatten().cloned());
            changed |= problem != opened.prepared.problem;
            opened.prepared =
                Arc::new(Prepared::new(problem).map_err(|error| opened.cannot_solve(&error))?);
        }
        if changed {
            opened.start_afresh();
        }
        opened.warnings.extend(warnings);
        Ok(opened)
    }
}

impl Opened {
    fn load(input: &Path, flags: &Overrides, like: Option<&Prepared>) -> Result<Self, InputError> {
        let read::Loaded { problem, solver, understood, warnings, rows, inputs, scenarios, .. } =
            read::load(input, flags)?;
        let label = input.display().to_string();
        let prepared = match like {
            Some(other) => other.with(|own| *own = problem),
            None => Prepared::new(problem).map(Arc::new),
        };
        Ok(Self {
            prepared: prepared.map_err(|error| refusal(&label, error))?,
            label,
            scenarios,
            alternatives: None,
            keys: solver,
            saved: None,
            understood,
            warnings,
            rows,
            inputs,
        })
    }

    /// Opens `input` as a saved run, just as it was saved.
    pub fn saved(input: &Path) -> Result<Self, InputError> {
        let label = input.display().to_string();
        let SavedRun { record, prepared } =
            saved::read(input).map_err(|error| refusal(&label, error))?;
        let warnings =
            record.foreign().into_iter().chain(record.doubtful_proof(&prepared)).collect();
        Ok(Self {
            prepared,
            keys: record.solver,
            saved: Some(record),
            understood: Vec::new(),
            warnings,
            rows: None,
            inputs: vec![input.to_owned()],
            scenarios: Vec::new(),
            alternatives: None,
            label,
        })
    }

    /// Keeps only the problem and the keys of a saved run.
    pub fn start_afresh(&mut self) {
        if self.saved.take().is_some() {
            self.warnings.clear();
            let note =
                "only the problem of this saved run is used, and not its design or its edits";
            self.understood.push(format!("{}: {note}", self.label));
        }
    }

    /// Reads further sites in the problem's coordinates, and adds what was learnt in doing so.
    pub fn read_sites(
        &mut self,
        path: &Path,
        options: &Options,
    ) -> Result<Vec<NamedPlace>, InputError> {
        let loaded = read::load_sites(path, &self.prepared.problem, &options.overrides)?;
        self.understood.extend(loaded.understood);
        self.warnings.extend(loaded.warnings);
        self.inputs.extend(loaded.inputs);
        Ok(loaded.sites)
    }

    /// A run that stands where the input was saved, or a new one if it is no saved run. `watch`
    /// sees each step, if any must be taken again.
    pub fn start(&self, watch: &mut impl FnMut(&Run)) -> Result<Reopened, InputError> {
        let started = match &self.saved {
            Some(record) => record.open(&self.prepared, watch),
            None => {
                Run::new(&self.prepared, self.keys).map(|run| Reopened { run, difference: None })
            }
        };
        started.map_err(|error| self.cannot_solve(&error))
    }

    /// The study's refusal, with the name of the input and the flag that would settle it.
    pub fn cannot_solve(&self, error: &EngineError) -> InputError {
        self.refuse(match error {
            EngineError::Unbounded | EngineError::TooManyTerminals => {
                format!("{error}, or give --terminals N")
            }
            EngineError::SolutionMismatch => format!("is a damaged saved run: {error}"),
            _ => error.to_string(),
        })
    }

    pub fn roads(&self) -> Result<&OnRoads, InputError> {
        let roads = self.prepared.roads.as_deref();
        roads.ok_or_else(|| self.refuse("has no roads; give --roads FILE (key `travel.roads`)"))
    }

    /// What the files of `--out` say of this input.
    pub fn source(&self) -> crate::write::Source<'_> {
        crate::write::Source {
            rows: self.rows.as_ref(),
            understood: &self.understood,
            inputs: &self.inputs,
            report: Default::default(),
        }
    }

    /// A refusal that names the input.
    pub fn refuse(&self, why: impl Display) -> InputError {
        refusal(&self.label, why)
    }
}

fn refusal(label: &str, why: impl Display) -> InputError {
    InputError::about(label, why)
}
