//! OpenStreetMap's PBF, in two passes: the ways that are driven, and then their nodes.
//!
//! Neither pass needs the file to be sorted, and only the roads are kept in memory.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use catchment_geo::Position;
use catchment_geo::roads::{Grid, Network, Surface, Traffic};
use osmpbf::{Blob, BlobDecode, BlobReader, PrimitiveBlock};
use rayon::prelude::*;

use super::speeds::Speeds;
use super::tags::{Driven, Tags};
use crate::read::error::{Fault, InputError, Result, quoted};
use crate::read::limits;
use crate::read::notes::{Notes, counted};

/// Blocks that are decoded side by side. One is about a megabyte when unpacked.
const BATCH: usize = 16;
const FEATURES: [&str; 3] = ["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays"];

/// Longitude and latitude in units of 10⁻⁷ degrees.
type Location = [i32; 2];
const MISSING: Location = [i32::MIN; 2];
const BARRIER: Location = [i32::MAX; 2];

/// Whether a file begins as a PBF does.
pub(super) fn is_pbf(path: &Path) -> bool {
    let mut start = [0; 15];
    let read = |mut file: File| file.read_exact(&mut start);
    path.is_file() && File::open(path).and_then(read).is_ok() && start.ends_with(b"OSMHeader")
}

/// The ways that are driven, with their nodes one after another.
#[derive(Default)]
struct Ways {
    ways: Vec<(Driven, usize)>,
    nodes: Vec<i64>,
    /// Where a file keeps locations on its ways.
    located: Vec<(i64, Location)>,
}

pub(super) struct Extract {
    ways: Vec<(Driven, usize)>,
    locations: Vec<Location>,
}

impl Extract {
    /// `progress` is told the share that is done.
    pub fn read(
        path: &Path,
        speeds: &Speeds,
        progress: &dyn Fn(f64),
        notes: &mut Notes,
    ) -> Result<Self> {
        let (mut all, mut has_nodes) = (Ways::default(), Vec::new());
        let ways_in = |block: &PrimitiveBlock| (ways_in(block, speeds), holds_nodes(block));
        pass(path, &[], &|done| progress(done / 2.0), ways_in, |block| {
            let (found, nodes) = block.unwrap_or_default();
            has_nodes.push(nodes);
            all.ways.extend(found.ways);
            all.nodes.extend(found.nodes);
            all.located.extend(found.located);
            limits::ROAD_POINTS.check(all.nodes.len())
        })?;
        let mut ids = all.nodes.clone();
        ids.par_sort_unstable();
        ids.dedup();
        ids.shrink_to_fit();
        let mut known = vec![MISSING; ids.len()];
        for (id, location) in all.located {
            ids.binary_search(&id).into_iter().for_each(|at| known[at] = location);
        }
        let nodes_in = |block: &PrimitiveBlock| nodes_in(block, &ids);
        pass(path, &has_nodes, &|done| progress(0.5 + done / 2.0), nodes_in, |found| {
            found.into_iter().flatten().for_each(|(at, location)| known[at] = location);
            Ok(())
        })?;
        let locate = |id: &i64| ids.binary_search(id).map_or(MISSING, |at| known[at]);
        let extract =
            Self { ways: all.ways, locations: all.nodes.par_iter().map(locate).collect() };
        let cut = extract.ways().filter(|way| way.1.contains(&MISSING)).count();
        if cut > 0 {
            notes.found(format!("{} cut at the extract's edge", counted(cut, "way")));
        }
        Ok(extract)
    }

    fn ways(&self) -> impl Iterator<Item = (Driven, &[Location])> {
        self.ways.iter().scan(&self.locations[..], |rest, &(driven, count)| {
            Some((driven, rest.split_off(..count)?))
        })
    }

    /// Its roads on `surface`, where `place` gives the position of a longitude and latitude if the
    /// map can show it.
    pub fn network(
        self,
        surface: Surface,
        place: impl Fn(Position) -> Option<Position>,
    ) -> Network {
        let is_gap = |location: &Location| [MISSING, BARRIER].contains(location);
        let degrees = |location: &Location| location.map(|value| f64::from(value) / 1e7);
        let present = self.locations.iter().filter(|location| !is_gap(location));
        let grid = Grid::around(surface, present.map(degrees).filter_map(&place));
        let mut network = Network::new(grid);
        for (Driven { mut traffic, minutes, .. }, locations) in self.ways() {
            if let Some(minutes) = minutes.filter(|_| !locations.iter().any(is_gap)) {
                let length =
                    |ends: &[Location]| Surface::Globe.length(degrees(&ends[0]), degrees(&ends[1]));
                let km = locations.windows(2).map(length).sum::<f64>() / 1000.0;
                traffic = Traffic { speed: (km as f32 * 60.0 / minutes).max(0.01), ..traffic };
            }
            for piece in locations.split(is_gap) {
                network.push(
                    piece.iter().map_while(|at| Some(grid.point(place(degrees(at))?))),
                    traffic,
                );
            }
        }
        network
    }
}

fn holds_nodes(block: &PrimitiveBlock) -> bool {
    block.groups().any(|group| group.nodes().len() + group.dense_nodes().len() > 0)
}

fn location(lon: i32, lat: i32) -> Location {
    let on_earth = lon.unsigned_abs() <= 1_800_000_000 && lat.unsigned_abs() <= 900_000_000;
    if on_earth { [lon, lat] } else { MISSING }
}

fn ways_in(block: &PrimitiveBlock, speeds: &Speeds) -> Ways {
    let (mut found, mut tags) = (Ways::default(), Tags(Vec::new()));
    for way in block.groups().flat_map(|group| group.ways()) {
        tags.0.clear();
        tags.0.extend(way.tags());
        let Some(driven) = tags.driven(speeds) else { continue };
        let start = found.nodes.len();
        found.nodes.extend(way.refs());
        if driven.reversed {
            found.nodes[start..].reverse();
        }
        found.ways.push((driven, found.nodes.len() - start));
        let at = way.node_locations().map(|at| location(at.decimicro_lon(), at.decimicro_lat()));
        found.located.extend(way.refs().zip(at));
    }
    found
}

/// The location of each node of `ids` that is in the block, with its place among them.
fn nodes_in(block: &PrimitiveBlock, ids: &[i64]) -> Vec<(usize, Location)> {
    let (mut found, mut next) = (Vec::new(), 0);
    let mut note = |id: i64, at: Location, tags: &mut dyn Iterator<Item = (&str, &str)>| {
        // In a sorted file most nodes lie in the same gap between ids as the node before.
        if ids.get(next).is_some_and(|&above| above < id) || next > 0 && ids[next - 1] >= id {
            next = ids.partition_point(|&other| other < id);
        }
        if ids.get(next) == Some(&id) {
            found.push((next, if Tags(tags.collect()).is_barrier() { BARRIER } else { at }));
            next += 1;
        }
    };
    for group in block.groups() {
        for node in group.dense_nodes() {
            note(node.id(), location(node.decimicro_lon(), node.decimicro_lat()), &mut node.tags());
        }
        for node in group.nodes() {
            note(node.id(), location(node.decimicro_lon(), node.decimicro_lat()), &mut node.tags());
        }
    }
    found
}

/// Gives `keep` what `find` makes of each block, in the file's order. It gets `None` for a header,
/// and for a block that is marked as not `wanted`, which is not unpacked.
fn pass<T: Send>(
    path: &Path,
    wanted: &[bool],
    progress: &dyn Fn(f64),
    find: impl Fn(&PrimitiveBlock) -> T + Sync,
    mut keep: impl FnMut(Option<T>) -> Result<()>,
) -> Result<()> {
    let unreadable = |error| Fault::Unreadable.because(format!("cannot be read: {error}"));
    let file = File::open(path).map_err(unreadable)?;
    let (size, read) = (file.metadata().map_err(unreadable)?.len(), AtomicU64::new(0));
    let blobs = BlobReader::new(Counted(BufReader::new(file), &read));
    let mut whole = 0;
    let mut blobs = blobs.inspect(|_| whole = read.load(Relaxed)).enumerate();
    let decode = |(index, blob): (usize, osmpbf::Result<Blob>)| {
        let blob = blob.map_err(|_| damaged())?;
        if wanted.get(index) == Some(&false) {
            return Ok(None);
        }
        match blob.decode().map_err(|_| damaged())? {
            BlobDecode::OsmData(block) => Ok(Some(find(&block))),
            BlobDecode::OsmHeader(header) => check(header.required_features()).map(|()| None),
            BlobDecode::Unknown(_) => Ok(None),
        }
    };
    loop {
        let batch: Vec<_> = blobs.by_ref().take(BATCH).collect();
        if batch.is_empty() {
            break;
        }
        let found: Vec<Result<_>> = batch.into_par_iter().map(decode).collect();
        found.into_iter().try_for_each(|found| keep(found?))?;
        progress(read.load(Relaxed) as f64 / size as f64);
    }
    if whole == size { Ok(()) } else { Err(damaged()) }
}

fn check(features: &[String]) -> Result<()> {
    let Some(unknown) = features.iter().find(|name| !FEATURES.contains(&name.as_str())) else {
        return Ok(());
    };
    let message = format!("needs the feature {}; give a plain extract", quoted(unknown));
    Err(Fault::Invalid.because(message))
}

pub(super) fn damaged() -> InputError {
    Fault::Malformed.because(
        "is truncated or damaged, or is not an OpenStreetMap PBF packed with zlib; download it again",
    )
}

/// A reader that counts its bytes.
struct Counted<'a, R>(R, &'a AtomicU64);

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| _ = self.1.fetch_add(count as u64, Relaxed))
    }
}
