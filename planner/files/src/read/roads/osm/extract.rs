//! What is kept of an extract, from two passes: the ways that are driven, and then their nodes.
//!
//! Neither pass needs the file to be sorted, and only the roads are kept in memory.

use std::ops::Range;
use std::path::Path;

use rayon::prelude::*;

use super::elements::{Collector, Identity, Location, MISSING, Member};
use super::restrictions::Relation;
use super::{pbf, xml};
use crate::read::error::Result;
use crate::read::limits;
use crate::read::roads::profile::{Driven, Obstacle, Profile};
use crate::read::roads::tags::Tags;

pub(in crate::read::roads) enum Format {
    /// With whether each block that has been read holds nodes.
    Pbf(Vec<bool>),
    Xml,
}

impl Format {
    pub fn of(path: &Path) -> Option<Self> {
        if !path.is_file() {
            return None;
        }
        if pbf::is_pbf(path) {
            return Some(Self::Pbf(Vec::new()));
        }
        xml::is_xml(path).then_some(Self::Xml)
    }

    fn pass<C: Collector>(
        &mut self,
        path: &Path,
        progress: &dyn Fn(f64),
        new: impl Fn() -> C + Sync,
        keep: impl FnMut(C) -> Result<()>,
    ) -> Result<()> {
        match self {
            Self::Pbf(holds_nodes) => pbf::pass(path, holds_nodes, progress, new, keep),
            Self::Xml => xml::pass(path, progress, new, keep),
        }
    }
}

pub(super) struct Way {
    pub identity: Identity,
    pub driven: Option<Driven>,
    pub nodes: Range<u32>,
}

pub(in crate::read::roads) struct Extract {
    pub(super) ways: Vec<Way>,
    /// The nodes of the ways one after another, as indexes into the next two.
    pub(super) nodes: Vec<u32>,
    pub(super) locations: Vec<Location>,
    pub(super) obstacles: Vec<Obstacle>,
    /// The turn restrictions for the vehicle, each with the index of its node, if it has one.
    pub(super) relations: Vec<(Relation, Option<u32>)>,
}

impl Extract {
    /// `progress` is told the share that is done.
    pub fn read(
        path: &Path,
        mut format: Format,
        profile: &Profile,
        progress: &dyn Fn(f64),
    ) -> Result<Self> {
        let mut ways_of = |keeps_all| {
            let (new, mut all) = (|| Ways::new(profile, keeps_all), Ways::new(profile, keeps_all));
            format
                .pass(path, &|done| progress(done / 2.0), new, |part| all.append(part))
                .map(|()| all)
        };
        let mut all = ways_of(false)?;
        if !all.ascends {
            // A way may come twice, and its newer version may be no road.
            drop(all);
            all = ways_of(true)?;
        }
        keep_newest(&mut all.ways, |way| way.identity);
        keep_newest(&mut all.relations, |relation| relation.0);

        let mut ids = all.nodes.clone();
        ids.par_sort_unstable();
        ids.dedup();
        ids.shrink_to_fit();
        let index = |id: i64| ids.binary_search(&id).ok().map(|at| at as u32);
        // The nodes of a way were mostly drawn one after another, and so have neighbouring ids.
        let beside = |last: &mut u32, &id: &i64| {
            let near = [last.wrapping_add(1), *last, last.wrapping_sub(1)]
                .into_iter()
                .find(|&at| ids.get(at as usize) == Some(&id));
            *last = near.or_else(|| index(id)).unwrap_or(0);
            *last
        };
        let nodes = all.nodes.par_iter().map_with(0, beside).collect();
        drop(all.nodes);
        let with_node = |relation: Relation| (relation.node().and_then(index), relation);
        let relations = all.relations.into_iter().filter_map(|it| it.1).map(with_node);
        let relations = relations.map(|(node, relation)| (relation, node)).collect();

        let (mut locations, mut versions) = (vec![MISSING; ids.len()], vec![0_u16; ids.len()]);
        let mut obstacles = vec![Obstacle::default(); ids.len()];
        for (at, location) in all.located.into_iter().filter_map(|it| Some((index(it.0)?, it.1))) {
            locations[at as usize] = location;
        }
        let new = || Nodes { profile, ids: &ids, next: 0, found: Vec::new() };
        format.pass(path, &|done| progress(0.5 + done / 2.0), new, |part| {
            for (at, version, location, obstacle) in part.found {
                if version >= versions[at] {
                    (versions[at], locations[at], obstacles[at]) = (version, location, obstacle);
                }
            }
            Ok(())
        })?;
        Ok(Self { ways: all.ways, nodes, locations, obstacles, relations })
    }
}

/// Sorts by id. Of equal versions, the last in the file is the newest.
fn keep_newest<T>(all: &mut Vec<T>, identity: impl Fn(&T) -> Identity) {
    if !all.is_sorted_by_key(&identity) {
        all.sort_by_key(&identity);
    }
    all.reverse();
    all.dedup_by_key(|it| identity(it).id);
    all.reverse();
}

struct Ways<'a> {
    profile: &'a Profile,
    /// Also the ways that are not driven.
    keeps_all: bool,
    ways: Vec<Way>,
    nodes: Vec<i64>,
    /// Where a file keeps locations on its ways.
    located: Vec<(i64, Location)>,
    relations: Vec<(Identity, Option<Relation>)>,
    /// The first and the last id of any way, and whether each was above the one before.
    span: Option<[i64; 2]>,
    ascends: bool,
}

impl<'a> Ways<'a> {
    fn new(profile: &'a Profile, keeps_all: bool) -> Self {
        let (ways, nodes, located, relations) = Default::default();
        Self { profile, keeps_all, ways, nodes, located, relations, span: None, ascends: true }
    }

    fn pass_ids(&mut self, [first, last]: [i64; 2]) {
        self.ascends &= self.span.is_none_or(|span| span[1] < first);
        self.span = Some([self.span.map_or(first, |span| span[0]), last]);
    }

    fn append(&mut self, part: Self) -> Result<()> {
        limits::ROAD_POINTS.check(self.nodes.len() + part.nodes.len())?;
        limits::ELEMENTS.check(self.ways.len() + self.relations.len())?;
        part.span.into_iter().for_each(|span| self.pass_ids(span));
        self.ascends &= part.ascends;
        let before = self.nodes.len() as u32;
        let moved =
            |way: Way| Way { nodes: before + way.nodes.start..before + way.nodes.end, ..way };
        self.ways.extend(part.ways.into_iter().map(moved));
        self.nodes.extend(part.nodes);
        self.located.extend(part.located);
        self.relations.extend(part.relations);
        Ok(())
    }
}

impl Collector for Ways<'_> {
    const TAKES_NODES: bool = false;

    fn way(
        &mut self,
        identity: Identity,
        tags: &Tags,
        nodes: impl Iterator<Item = (i64, Location)>,
    ) {
        self.pass_ids([identity.id; 2]);
        let (driven, start) = (self.profile.way(tags), self.nodes.len() as u32);
        for (id, location) in nodes.take_while(|_| driven.is_some()) {
            self.nodes.push(id);
            self.located.extend((location != MISSING).then_some((id, location)));
        }
        if driven.is_some() || self.keeps_all {
            self.ways.push(Way { identity, driven, nodes: start..self.nodes.len() as u32 });
        }
    }

    fn relation<'a>(
        &mut self,
        identity: Identity,
        tags: &Tags,
        members: impl Iterator<Item = (&'a str, Member)>,
    ) {
        let relation = self.profile.turn(tags).map(|turn| Relation::new(turn, members));
        self.relations.push((identity, relation));
    }
}

struct Nodes<'a> {
    profile: &'a Profile,
    /// Those that are wanted, ascending, and the place among them of the first above the last node.
    ids: &'a [i64],
    next: usize,
    /// Each has its place among them, and its version.
    found: Vec<(usize, u16, Location, Obstacle)>,
}

impl Collector for Nodes<'_> {
    const TAKES_NODES: bool = true;

    fn node<'a>(
        &mut self,
        Identity { id, version }: Identity,
        location: Location,
        tags: impl Iterator<Item = (&'a str, &'a str)>,
    ) {
        let Self { profile, ids, next, found } = self;
        // In a sorted file most nodes lie in the same gap between ids as the node before.
        if ids.get(*next).is_some_and(|&above| above < id) || *next > 0 && ids[*next - 1] >= id {
            *next = ids.partition_point(|&other| other < id);
        }
        if ids.get(*next) == Some(&id) {
            let version = version.clamp(0, u16::MAX.into()) as u16;
            found.push((*next, version, location, profile.node(&Tags(tags.collect()))));
            *next += 1;
        }
    }
}
