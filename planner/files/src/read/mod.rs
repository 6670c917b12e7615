//! From the user's files to a resolved [`Problem`].
//!
//! A `problem_file` gives keys. `gather` reads each file that they name into a `layer`, through the
//! reader of its `format` and, if it has rows, through `table`. `place` settles the coordinates that
//! the layers share, and `resolve` puts them together.

mod demand;
mod error;
mod examples;
mod flags;
mod format;
mod gather;
mod layer;
mod limits;
mod notes;
mod place;
mod problem_file;
mod resolve;
mod source;
mod spread;
mod table;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use catchment_study::problem::{Problem, Site, SolverKeys};

use error::Fault;
use layer::{Layer, Request, Role};
use notes::Notes;
use place::{plausible, shared};
use problem_file::keys::Keys;
use problem_file::{Origin, is_problem_file};
use resolve::resolve;
use source::{Folder, Source};

pub use error::InputError;
pub use examples::examples;
pub use flags::{CoordinateKind, Decimal, Overrides, RasterKind, Reading};
pub use problem_file::starter::starter;
pub use table::SourceRows;

/// A validated problem, and what was learnt in reading it.
#[derive(Clone, Debug)]
pub struct Loaded {
    pub problem: Problem,
    pub solver: SolverKeys,
    /// Columns, units, rows, total demand and anything skipped, a line each.
    pub understood: Vec<String>,
    pub warnings: Vec<String>,
    /// The user's own row for each customer, unless demand is a density or was spread.
    pub rows: Option<SourceRows>,
    /// Every file read, which no output may overwrite.
    pub inputs: Vec<PathBuf>,
    /// The columns and the sheet from which the demand was read.
    chosen: flags::Reading,
}

/// A list of sites, and what was learnt in reading it.
#[derive(Clone, Debug)]
pub struct LoadedSites {
    pub sites: Vec<Site>,
    pub understood: Vec<String>,
    pub warnings: Vec<String>,
    pub inputs: Vec<PathBuf>,
}

/// Loads a problem file, a built-in example by its name, a bare demand file, or `-`.
pub fn load(input: &Path, flags: &Overrides) -> Result<Loaded, InputError> {
    let mut notes = Notes::default();
    if input.extension().is_none() && !input.is_file() && input != Path::new("-") {
        if let Some(source) = examples::file(&format!("{}.toml", input.display())) {
            return load_problem_file(source, Folder::BuiltIn, flags, notes);
        }
        if !input.exists() {
            let names: Vec<&str> = examples().iter().map(|example| example.name).collect();
            let message = format!("no such file or example; the examples are {}", names.join(", "));
            return Err(Fault::Unreadable.because(message).in_file(&input.to_string_lossy()));
        }
    }
    let source = Source::open(input, &mut notes)?;
    load_source(source, flags, notes)
}

fn load_source(source: Source, flags: &Overrides, notes: Notes) -> Result<Loaded, InputError> {
    let folder = source.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
    let folder = Folder::Disk(folder.to_owned());
    if is_problem_file(&source) {
        return load_problem_file(source, folder, flags, notes);
    }
    let origin = Origin { name: source.name.clone(), text: String::new(), folder };
    resolve(Keys::default(), &origin, Some(source), flags, notes)
}

fn load_problem_file(
    source: Source,
    folder: Folder,
    flags: &Overrides,
    mut notes: Notes,
) -> Result<Loaded, InputError> {
    let (keys, origin) = problem_file::read(source, folder, &mut notes)?;
    resolve(keys, &origin, None, flags, notes)
}

/// Loads a list of sites in the coordinates of `problem`.
///
/// The reading flags describe the demand file. They are tried on the sites only if the sites
/// cannot be read without them.
pub fn load_sites(
    path: &Path,
    problem: &Problem,
    flags: &Overrides,
) -> Result<LoadedSites, InputError> {
    let mut opened = Notes::default();
    let source = Source::open(path, &mut opened)?;
    let attempt = |reading: &flags::Reading| {
        let mut notes = Notes { inputs: opened.inputs.clone(), ..Notes::default() };
        let request = Request { role: Role::Sites, reading, coordinates: flags.coordinates };
        let layer = Layer::read(source.clone(), &request, &mut notes)?;
        shared::check_against(&layer, problem)?;
        plausible::check(&[&layer], &problem.coordinates, true, &mut notes)?;
        let sites = layer.into_sites(problem.coordinates.is_geographic());
        plausible::check_sites(&source.name, &sites, problem, &mut notes);
        Ok(LoadedSites {
            sites,
            understood: notes.understood,
            warnings: notes.warnings,
            inputs: notes.inputs,
        })
    };
    attempt(&flags::Reading::default())
        .or_else(|error: InputError| attempt(&flags.reading).map_err(|_| error))
}

/// Loads a built-in example, even where a file has the same name.
pub fn load_example(name: &str) -> Result<Loaded, InputError> {
    let mut notes = Notes::default();
    let source = Folder::BuiltIn.open(Path::new(&format!("{name}.toml")), &mut notes)?;
    load_problem_file(source, Folder::BuiltIn, &Overrides::default(), notes)
}
