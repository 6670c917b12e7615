//! Writes a file whole or not at all, and never over an input.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use catchment_study::wording::printable;
use tempfile::{NamedTempFile, TempPath};

const DRAFT_PREFIX: &str = ".catchment-draft-";

/// A file that could not be written. Whatever was there before is still there.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", printable(&path.to_string_lossy()))]
pub struct WriteError {
    pub path: PathBuf,
    pub cause: io::Error,
}

/// A file that is written in full, but has not yet taken its name.
pub struct Draft {
    /// It is locked for as long as this process lives.
    file: fs::File,
    /// Its hidden name. On Linux it has none, so no end of the process can leave it behind.
    hidden: Option<TempPath>,
    path: PathBuf,
}

impl Draft {
    /// Writes the file beside `path`. Dropping the draft removes it.
    pub fn new(
        path: &Path,
        fill: impl FnOnce(&mut BufWriter<&fs::File>) -> io::Result<()>,
    ) -> Result<Self, WriteError> {
        let written = || {
            let (file, hidden) = match unnamed::create(folder_of(path)) {
                Some(file) => (file, None),
                None => {
                    // A plain create gives the permissions of any new file.
                    let (file, name) = hide(path, |name| fs::File::create_new(name))?.into_parts();
                    (file, Some(name))
                }
            };
            // Where files cannot be locked, no draft is taken for abandoned either.
            let _ = file.try_lock();
            let mut writer = BufWriter::with_capacity(1 << 16, &file);
            fill(&mut writer)?;
            writer.flush()?;
            drop(writer);
            file.sync_all()?;
            Ok(Self { file, hidden, path: path.to_owned() })
        };
        written().map_err(|cause| WriteError { path: path.to_owned(), cause })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Gives the file its name, in place of any file that has it.
    pub fn commit(self) -> Result<(), WriteError> {
        self.rename(|hidden, path| Ok(hidden.persist(path)?))
    }

    /// Gives the file its name, unless another has it.
    pub fn commit_new(self) -> Result<(), WriteError> {
        self.rename(|hidden, path| Ok(hidden.persist_noclobber(path)?))
    }

    fn rename(self, rename: fn(TempPath, &Path) -> io::Result<()>) -> Result<(), WriteError> {
        let Self { file, hidden, path } = self;
        let link = || Ok(hide(&path, |name| unnamed::link(&file, name))?.into_temp_path());
        let renamed = hidden.map_or_else(link, Ok).and_then(|hidden| rename(hidden, &path));
        renamed.map_err(|cause| WriteError { path, cause })
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

/// Calls `make` with a hidden name beside `path` that is free.
fn hide<T>(path: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<NamedTempFile<T>> {
    tempfile::Builder::new().prefix(DRAFT_PREFIX).make_in(folder_of(path), make)
}

/// Removes the drafts in `folder` whose processes ended while writing them.
pub(crate) fn remove_abandoned(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let is_draft = entry.file_name().to_string_lossy().starts_with(DRAFT_PREFIX)
            && entry.file_type().is_ok_and(|kind| kind.is_file());
        if is_draft && fs::File::open(entry.path()).is_ok_and(|file| file.try_lock().is_ok()) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Files that are in no folder until they are linked into one: `O_TMPFILE`.
#[cfg(target_os = "linux")]
mod unnamed {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    use super::{Path, PathBuf, fs, io};

    fn in_proc(file: &fs::File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }

    pub fn create(folder: &Path) -> Option<fs::File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = open(folder, flags, Mode::from_raw_mode(0o666)).ok()?.into();
        in_proc(&file).exists().then_some(file)
    }

    pub fn link(file: &fs::File, name: &Path) -> io::Result<()> {
        Ok(linkat(CWD, in_proc(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use super::{Path, fs, io};

    pub fn create(_: &Path) -> Option<fs::File> {
        None
    }

    pub fn link(_: &fs::File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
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

    #[test]
    fn only_a_draft_that_nobody_holds_is_removed() {
        let folder = tempfile::tempdir().unwrap();
        let paths = ["dead", "live"].map(|name| folder.path().join(DRAFT_PREFIX.to_owned() + name));
        let [_, live] = paths.each_ref().map(|path| fs::File::create(path).unwrap());
        live.lock().unwrap();
        remove_abandoned(folder.path());
        assert_eq!(paths.map(|path| path.exists()), [false, true]);
    }
}
