//! The nodes, ways and relations of a file, whatever its format.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::read::error::InputError;
use crate::read::roads::tags::Tags;

/// Longitude and latitude in units of 10⁻⁷ degrees.
pub(super) type Location = [i32; 2];
pub(super) const MISSING: Location = [i32::MIN; 2];

pub(super) fn location(lon: i32, lat: i32) -> Location {
    let on_earth = lon.unsigned_abs() <= 1_800_000_000 && lat.unsigned_abs() <= 900_000_000;
    if on_earth { [lon, lat] } else { MISSING }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Identity {
    pub id: i64,
    /// It is 0 where the file does not say.
    pub version: i32,
}

#[derive(Clone, Copy)]
pub(super) enum Member {
    Node(i64),
    Way(i64),
}

/// Takes what it needs from a part of a file. A deleted element comes with no tags and no location.
pub(super) trait Collector: Send {
    /// It is shown either the nodes, or the ways and the relations.
    const TAKES_NODES: bool;

    fn node<'a>(&mut self, _: Identity, _: Location, _: impl Iterator<Item = (&'a str, &'a str)>) {}

    /// A node has a location here if the file keeps them on its ways.
    fn way(&mut self, _: Identity, _: &Tags, _: impl Iterator<Item = (i64, Location)>) {}

    /// Each member comes after its role.
    fn relation<'a>(&mut self, _: Identity, _: &Tags, _: impl Iterator<Item = (&'a str, Member)>) {}
}

pub(super) fn unreadable(error: impl std::fmt::Display) -> InputError {
    InputError::new(format!("cannot be read: {error}"))
}

/// A file that counts the bytes that are read from it.
pub(super) struct Counted<'a>(BufReader<File>, &'a AtomicU64);

impl<'a> Counted<'a> {
    /// It comes with its size.
    pub fn open(path: &Path, read: &'a AtomicU64) -> Result<(Self, u64), InputError> {
        let file = File::open(path).map_err(unreadable)?;
        let size = file.metadata().map_err(unreadable)?.len();
        Ok((Self(BufReader::new(file), read), size))
    }
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| _ = self.1.fetch_add(count as u64, Relaxed))
    }
}
