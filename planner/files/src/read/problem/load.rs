//! Loads a problem, or a list of sites, from a path.

use std::path::{Path, PathBuf};

use super::origin::{self, Origin, is_problem_file};
use super::resolve::{Loaded, resolve};
use super::{scenarios, workbook};
use crate::read::error::InputError;
use crate::read::examples::examples;
use crate::read::notes::Notes;
use crate::read::options::{Overrides, Reading, TableFile};
use crate::read::source::{Folder, Source};

/// Loads a problem file, a built-in example by its name, a bare demand file, or `-`. An input that
/// is also the matrix has the customers that it names.
pub fn load(input: &Path, flags: &Overrides) -> Result<Loaded, InputError> {
    let mut notes = Notes::new(&flags.frames);
    if flags.matrix.as_deref() == Some(input) {
        let (name, folder) = (input.display().to_string(), Folder::Disk(PathBuf::new()));
        let origin = Origin { name, text: String::new(), folder };
        // It is the only file, so the flags for reading describe it.
        let matrix = TableFile { file: input.into(), reading: flags.reading.clone(), column: None };
        let mut keys = scenarios::keys(&origin, flags)?;
        keys.travel.matrix = Some(matrix);
        let flags = Overrides { matrix: None, reading: Reading::default(), ..flags.clone() };
        return resolve(keys, &origin, None, &flags, notes);
    }
    let exists = input.is_file() || input == Path::new("-") || flags.frames.get(input).is_some();
    if input.extension().is_none() && !exists {
        if let Some(source) = Source::built_in(&format!("{}.toml", input.display())) {
            return load_problem_file(source, Folder::BuiltIn, flags, notes);
        }
        if !input.exists() {
            let names: Vec<&str> = examples().iter().map(|example| example.name).collect();
            let message = format!("no such file or example; the examples are {}", names.join(", "));
            return Err(InputError::new(message).in_file(&input.to_string_lossy()));
        }
    }
    let source = Source::open(input, &mut notes)?;
    load_source(source, flags, notes)
}

pub(crate) fn load_source(
    source: Source,
    flags: &Overrides,
    mut notes: Notes,
) -> Result<Loaded, InputError> {
    let folder = source.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
    let folder = Folder::Disk(folder.to_owned());
    if is_problem_file(&source) {
        return load_problem_file(source, folder, flags, notes);
    }
    if let Some(origin) = workbook::as_problem_file(&source, &folder, flags, &mut notes)? {
        return resolve(scenarios::keys(&origin, flags)?, &origin, None, flags, notes);
    }
    let origin = Origin { name: source.name.clone(), text: String::new(), folder };
    resolve(scenarios::keys(&origin, flags)?, &origin, Some(source), flags, notes)
}

fn load_problem_file(
    source: Source,
    folder: Folder,
    flags: &Overrides,
    mut notes: Notes,
) -> Result<Loaded, InputError> {
    let origin = origin::read(source, folder, &mut notes)?;
    resolve(scenarios::keys(&origin, flags)?, &origin, None, flags, notes)
}

/// Loads a built-in example, even where a file has the same name.
pub fn load_example(name: &str) -> Result<Loaded, InputError> {
    let mut notes = Notes::default();
    let source = Folder::BuiltIn.open(Path::new(&format!("{name}.toml")), &mut notes)?;
    load_problem_file(source, Folder::BuiltIn, &Overrides::default(), notes)
}
