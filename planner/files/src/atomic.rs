//! Writes a file whole or not at all, and never over an input.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use catchment_study::wording::printable;
use tempfile::NamedTempFile;

/// A file that could not be written. Whatever was there before is still there.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", printable(&path.to_string_lossy()))]
pub struct WriteError {
    pub path: PathBuf,
    pub cause: io::Error,
}

/// A file that is written in full, but has not yet taken its name.
pub struct Draft {
    file: NamedTempFile,
    path: PathBuf,
}

impl Draft {
    /// Writes the file beside `path`. Dropping the draft removes it.
    pub fn new(
        path: &Path,
        fill: impl FnOnce(&mut BufWriter<&fs::File>) -> io::Result<()>,
    ) -> Result<Self, WriteError> {
        let written = || {
            let folder = path.parent().unwrap_or(Path::new(""));
            // A plain create gives the permissions of any new file, and an error without our name.
            let file = tempfile::Builder::new()
                .prefix(".catchment-")
                .make_in(folder, |name| fs::File::create_new(name))?;
            let mut writer = BufWriter::with_capacity(1 << 16, file.as_file());
            fill(&mut writer)?;
            writer.flush()?;
            drop(writer);
            file.as_file().sync_all()?;
            Ok(Self { file, path: path.to_owned() })
        };
        written().map_err(|cause| WriteError { path: path.to_owned(), cause })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Gives the file its name, in place of any file that has it.
    pub fn commit(self) -> Result<(), WriteError> {
        let Self { file, path } = self;
        file.persist(&path).map(drop).map_err(|error| WriteError { path, cause: error.error })
    }

    /// Gives the file its name, unless another has it.
    pub fn commit_new(self) -> Result<(), WriteError> {
        let Self { file, path } = self;
        let kept = file.persist_noclobber(&path);
        kept.map(drop).map_err(|error| WriteError { path, cause: error.error })
    }
}

/// Whether writing `path` would replace one of `inputs`, under whatever name.
pub fn is_input(path: &Path, inputs: &[PathBuf]) -> bool {
    let Ok(target) = path.canonicalize() else { return false };
    inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == target))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("run.json");
        Draft::new(&path, |out| out.write_all(b"old")).unwrap().commit().unwrap();
        let failed = Draft::new(&path, |out| {
            out.write_all(&[b'x'; 100_000])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(failed.is_err());
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
