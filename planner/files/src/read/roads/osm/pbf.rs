//! OpenStreetMap's PBF, whose blocks are decoded side by side.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use osmpbf::{Blob, BlobDecode, BlobReader, Info, PrimitiveBlock, RelMember, RelMemberType};
use rayon::prelude::*;

use super::elements::{Collector, Counted, Identity, MISSING, Member, location};
use crate::read::error::{InputError, Result, quoted};
use crate::read::roads::tags::Tags;

/// Blocks that are decoded side by side. One is about a megabyte when unpacked.
const BATCH: usize = 16;
const FEATURES: [&str; 3] = ["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays"];

/// Whether a file begins as a PBF does.
pub(super) fn is_pbf(path: &Path) -> bool {
    let mut start = [0; 15];
    let read = |mut file: File| file.read_exact(&mut start);
    File::open(path).and_then(read).is_ok() && start.ends_with(b"OSMHeader")
}

fn show<C: Collector>(block: &PrimitiveBlock, mut collector: C) -> C {
    let identity = |id, info: Info| Identity { id, version: info.version().unwrap_or(0) };
    let mut tags = Tags(Vec::new());
    for group in block.groups() {
        if C::TAKES_NODES {
            for node in group.dense_nodes() {
                let version = node.info().map_or(0, |info| info.version());
                let at = location(node.decimicro_lon(), node.decimicro_lat());
                collector.node(Identity { id: node.id(), version }, at, node.tags());
            }
            for node in group.nodes() {
                let at = location(node.decimicro_lon(), node.decimicro_lat());
                collector.node(identity(node.id(), node.info()), at, node.tags());
            }
            continue;
        }
        for way in group.ways() {
            tags.0.clear();
            tags.0.extend(way.tags());
            let at =
                way.node_locations().map(|at| location(at.decimicro_lon(), at.decimicro_lat()));
            let nodes = way.refs().zip(at.chain(std::iter::repeat(MISSING)));
            collector.way(identity(way.id(), way.info()), &tags, nodes);
        }
        for relation in group.relations() {
            tags.0.clear();
            tags.0.extend(relation.tags());
            let members = relation.members().filter_map(member);
            collector.relation(identity(relation.id(), relation.info()), &tags, members);
        }
    }
    collector
}

fn member(member: RelMember<'_>) -> Option<(&str, Member)> {
    let id = match member.member_type {
        RelMemberType::Node => Member::Node(member.member_id),
        RelMemberType::Way => Member::Way(member.member_id),
        RelMemberType::Relation => return None,
    };
    Some((member.role().ok()?, id))
}

/// Gives `keep` a `new` collector for each block, in the file's order. A pass for ways notes which
/// blocks hold nodes, and a pass for nodes unpacks only those.
pub(super) fn pass<C: Collector>(
    path: &Path,
    holds_nodes: &mut Vec<bool>,
    progress: &dyn Fn(f64),
    new: impl Fn() -> C + Sync,
    mut keep: impl FnMut(C) -> Result<()>,
) -> Result<()> {
    let (known, read) = (std::mem::take(holds_nodes), AtomicU64::new(0));
    let (file, size) = Counted::open(path, &read)?;
    let blobs = BlobReader::new(file);
    let mut whole = 0;
    let mut blobs = blobs.inspect(|_| whole = read.load(Relaxed)).enumerate();
    let decode = |(index, blob): (usize, osmpbf::Result<Blob>)| {
        let blob = blob.map_err(|_| damaged())?;
        if C::TAKES_NODES && known.get(index) == Some(&false) {
            return Ok(None);
        }
        match blob.decode().map_err(|_| damaged())? {
            BlobDecode::OsmData(block) => {
                let nodes = block.groups().any(|it| it.nodes().len() + it.dense_nodes().len() > 0);
                Ok(Some((show(&block, new()), nodes)))
            }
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
        for found in found {
            let (collector, nodes) = found?.unzip();
            holds_nodes.push(nodes == Some(true));
            collector.map_or(Ok(()), &mut keep)?;
        }
        progress(read.load(Relaxed) as f64 / size as f64);
    }
    if whole == size { Ok(()) } else { Err(damaged()) }
}

fn check(features: &[String]) -> Result<()> {
    let Some(unknown) = features.iter().find(|name| !FEATURES.contains(&name.as_str())) else {
        return Ok(());
    };
    let message = format!("needs the feature {}; give a plain extract", quoted(unknown));
    Err(InputError::new(message))
}

pub(in crate::read::roads) fn damaged() -> InputError {
    InputError::new(
        "is truncated or damaged, or is not an OpenStreetMap PBF packed with zlib; download it again",
    )
}
