//! A folder of results, in which only what this program wrote is ever replaced or removed.
//!
//! A hidden manifest lists the length and the checksum of each file written. A file that does not
//! match it is the user's own, or was edited since. If it is in the way it gets another name.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use crate::atomic::{Draft, WriteError, remove_abandoned};

const MANIFEST: &str = ".catchment-files";
/// A manifest has a short line for each of a few files.
const MANIFEST_BYTES: u64 = 1 << 16;

/// What became of a folder.
#[derive(Debug, Default)]
pub struct Written {
    pub paths: Vec<PathBuf>,
    /// The old and the new path of each of the user's files that was in the way.
    pub kept: Vec<(PathBuf, PathBuf)>,
}

impl Written {
    pub fn extend(&mut self, more: Self) {
        self.paths.extend(more.paths);
        self.kept.extend(more.kept);
    }

    /// A sentence on each file that was renamed.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.kept.iter().map(|(old, new)| {
            let (old, new) = (old.display(), new.display());
            format!("{old} is not as catchment wrote it, so it is kept as {new}")
        })
    }
}

pub(crate) struct Folder<'a> {
    path: &'a Path,
    /// The fingerprint of each file, by its name.
    manifest: BTreeMap<String, String>,
    written: Written,
}

impl<'a> Folder<'a> {
    pub fn open(path: &'a Path) -> Self {
        let mut text = String::new();
        // Without a readable manifest every file counts as the user's, which loses nothing.
        let _ = File::open(path.join(MANIFEST))
            .and_then(|file| file.take(MANIFEST_BYTES).read_to_string(&mut text));
        let entries = text.lines().filter_map(|line| line.split_once('\t'));
        let manifest = entries.map(|(name, print)| (name.to_owned(), print.to_owned())).collect();
        Self { path, manifest, written: Written::default() }
    }

    /// Whether `name` was written here, whatever has become of it since.
    pub fn lists(&self, name: &str) -> bool {
        self.manifest.contains_key(name)
    }

    /// Gives a draft in this folder its name.
    pub fn put(&mut self, draft: Draft) -> Result<(), WriteError> {
        let path = draft.path().to_owned();
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        if !self.is_unchanged(&name) {
            self.set_aside(&name)?;
        }
        draft.commit()?;
        let print = fingerprint(&path).map_err(|cause| WriteError { path: path.clone(), cause })?;
        self.manifest.insert(name, print);
        self.written.paths.push(path);
        Ok(())
    }

    /// Takes away a file of an earlier design.
    pub fn remove(&mut self, name: &str) -> Result<(), WriteError> {
        let path = self.path.join(name);
        if self.is_unchanged(name) {
            fs::remove_file(&path).map_err(|cause| WriteError { path, cause })?;
        } else {
            self.set_aside(name)?;
        }
        self.manifest.remove(name);
        Ok(())
    }

    /// Saves the manifest, or removes it if it lists nothing.
    pub fn close(self) -> Result<Written, WriteError> {
        remove_abandoned(self.path);
        let path = self.path.join(MANIFEST);
        if !self.manifest.is_empty() {
            let mut entries = self.manifest.iter();
            Draft::new(&path, |out| entries.try_for_each(|(a, b)| writeln!(out, "{a}\t{b}")))?
                .commit()?;
        } else if path.exists() {
            fs::remove_file(&path).map_err(|cause| WriteError { path, cause })?;
        }
        Ok(self.written)
    }

    fn is_unchanged(&self, name: &str) -> bool {
        let path = self.path.join(name);
        self.manifest.get(name).is_some_and(|listed| {
            path.symlink_metadata().is_ok_and(|entry| entry.is_file())
                && fingerprint(&path).is_ok_and(|print| print == *listed)
        })
    }

    /// Renames `terminals.csv`, if there is one, to `terminals.kept.csv` or `terminals.kept2.csv`.
    fn set_aside(&mut self, name: &str) -> Result<(), WriteError> {
        let old = self.path.join(name);
        if old.symlink_metadata().is_err() {
            return Ok(());
        }
        let (stem, end) = name.rsplit_once('.').unwrap_or((name, ""));
        let numbers = [String::new()].into_iter().chain((2_u64..).map(|number| number.to_string()));
        let mut names = numbers.map(|number| self.path.join(format!("{stem}.kept{number}.{end}")));
        let new = names.find(|path| path.symlink_metadata().is_err()).unwrap_or_default();
        fs::rename(&old, &new).map_err(|cause| WriteError { path: old.clone(), cause })?;
        self.written.kept.push((old, new));
        Ok(())
    }
}

/// The length and the CRC-32 of a file.
fn fingerprint(path: &Path) -> io::Result<String> {
    let mut reader = flate2::CrcReader::new(File::open(path)?);
    let length = io::copy(&mut reader, &mut io::sink())?;
    Ok(format!("{length}\t{:08x}", reader.crc().sum()))
}
