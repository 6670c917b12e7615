//! Where bytes come from: a file, standard input, a data frame, or the examples inside the program.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::data_frame::DataFrame;
use super::error::{InputError, Result};
use super::notes::Notes;
use super::{examples, limits};

/// The contents of one input.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    /// What messages call it.
    pub name: String,
    /// Where it is on disk, if it is.
    pub path: Option<PathBuf>,
    pub bytes: Vec<u8>,
    /// The files of the same stem that were in an archive with it.
    pub packed_with: Vec<Source>,
    /// It takes the place of the bytes.
    pub frame: Option<Arc<DataFrame>>,
}

/// What the paths in a problem file are relative to.
#[derive(Clone, Debug)]
pub(crate) enum Folder {
    Disk(PathBuf),
    BuiltIn,
}

impl Folder {
    /// The path of the file `name`, if this folder has it.
    pub fn locate(&self, name: &str) -> Option<String> {
        let Self::Disk(folder) = self else { return None };
        Some(folder.join(name)).filter(|path| path.is_file())?.to_str().map(str::to_owned)
    }

    pub fn open(&self, path: &Path, notes: &mut Notes) -> Result<Source> {
        match self {
            Self::Disk(_) if path == Path::new("-") => Source::open(path, notes),
            Self::Disk(folder) => Source::open(&folder.join(path), notes),
            Self::BuiltIn => Source::built_in(&path.to_string_lossy()).ok_or_else(|| {
                refusal(&io::ErrorKind::NotFound.into()).in_file(&path.to_string_lossy())
            }),
        }
    }
}

impl Source {
    pub fn in_memory(name: &str, bytes: Vec<u8>) -> Self {
        Self { name: name.to_owned(), path: None, bytes, packed_with: Vec::new(), frame: None }
    }

    /// The file of an example inside the program.
    pub fn built_in(name: &str) -> Option<Self> {
        examples::text(name).map(|text| Self::in_memory(name, text.as_bytes().to_vec()))
    }

    /// Reads the file at `path`, or standard input for `-`.
    pub fn open(path: &Path, notes: &mut Notes) -> Result<Self> {
        if path == Path::new("-") {
            let name = "standard input".to_owned();
            let bytes = read_all(io::stdin().lock(), 0).map_err(|error| error.in_file(&name))?;
            return Ok(Self::in_memory(&name, bytes));
        }
        let name = path.display().to_string();
        if let frame @ Some(_) = notes.frames.get(path) {
            return Ok(Self { frame: frame.cloned(), ..Self::in_memory(&name, Vec::new()) });
        }
        let bytes = read_file(path).map_err(|error| error.in_file(&name))?;
        notes.inputs.push(path.to_owned());
        Ok(Self { path: Some(path.to_owned()), ..Self::in_memory(&name, bytes) })
    }

    /// The extension of its name, in lower case.
    pub fn extension(&self) -> String {
        Path::new(&self.name).extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    /// The file beside this one that differs only in its extension, if there is one.
    pub fn companion(&self, extension: &str, notes: &mut Notes) -> Result<Option<Self>> {
        let Some(path) = &self.path else {
            let ends = |file: &&Self| file.name.to_lowercase().ends_with(&format!(".{extension}"));
            return Ok(self.packed_with.iter().find(ends).cloned());
        };
        let own = path.extension().unwrap_or_default().to_string_lossy();
        let as_own = extension.replacen(&own.to_lowercase(), &own, 1);
        let spellings = [extension.to_owned(), extension.to_uppercase(), as_own]
            .map(|end| path.with_extension(end));
        spellings.iter().find(|path| path.is_file()).map(|path| Self::open(path, notes)).transpose()
    }
}

fn read_file(path: &Path) -> Result<Vec<u8>> {
    let metadata = path.metadata().map_err(|error| refusal(&error))?;
    if metadata.is_dir() {
        return Err(InputError::new("is a folder; name a file in it"));
    }
    limits::FILE_BYTES.check(metadata.len())?;
    read_all(File::open(path).map_err(|error| refusal(&error))?, metadata.len())
}

pub(crate) fn read_all(reader: impl Read, expected_bytes: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(expected_bytes as usize + 1);
    reader
        .take(limits::FILE_BYTES.most + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| refusal(&error))?;
    limits::FILE_BYTES.check(bytes.len())?;
    Ok(bytes)
}

fn refusal(error: &io::Error) -> InputError {
    InputError::new(match error.kind() {
        io::ErrorKind::NotFound => {
            "no such file; check the path, which in a problem file is relative to that file"
                .to_owned()
        }
        _ => format!("cannot be read: {error}"),
    })
}
