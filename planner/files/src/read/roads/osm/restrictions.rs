//! From a relation of ways to the links that a turn takes.

use std::collections::BTreeMap;

use catchment_geo::roads::{Access, Link, Restriction};

use super::elements::Member;
use crate::read::roads::profile::Turn;

/// A part of a way between junctions.
pub(super) struct Road {
    pub index: u32,
    /// Its first and its last node, unless that is a barrier.
    pub ends: [Option<u32>; 2],
    pub access: [Access; 2],
}

impl Road {
    /// The link that leaves `node` in the direction `way`, if it may be driven.
    fn leaving(&self, node: u32, way: usize) -> Option<Link> {
        let is_open = self.ends[way] == Some(node) && self.access[way] != Access::Closed;
        is_open.then_some(2 * self.index + way as u32)
    }
}

pub(super) struct Relation {
    turn: Turn,
    from: Vec<i64>,
    via: Vec<Member>,
    to: Vec<i64>,
}

impl Relation {
    pub fn new<'a>(turn: Turn, members: impl Iterator<Item = (&'a str, Member)>) -> Self {
        let mut relation = Self { turn, from: Vec::new(), via: Vec::new(), to: Vec::new() };
        for member in members.take(Restriction::MAX_LINKS) {
            match member {
                ("from", Member::Way(way)) => relation.from.push(way),
                ("to", Member::Way(way)) => relation.to.push(way),
                ("via", via) => relation.via.push(via),
                _ => {}
            }
        }
        relation
    }

    /// The node through which the turn goes, unless it goes through ways.
    pub fn node(&self) -> Option<i64> {
        if let [Member::Node(node)] = self.via[..] { Some(node) } else { None }
    }

    fn via_ways(&self) -> impl Iterator<Item = i64> {
        self.via.iter().filter_map(|via| if let Member::Way(way) = via { Some(*way) } else { None })
    }

    pub fn ways(&self) -> impl Iterator<Item = i64> {
        self.from.iter().chain(&self.to).copied().chain(self.via_ways())
    }

    /// One for each pair of a way that it comes from and a way that it goes to, if just one route
    /// leads between them. `node` is the index of its node.
    pub fn restrictions(
        &self,
        node: Option<u32>,
        roads_of: &BTreeMap<i64, Vec<Road>>,
    ) -> Vec<Restriction> {
        let roads = |way: i64| roads_of.get(&way).map_or(&[][..], Vec::as_slice);
        let via: Vec<&[Road]> = self.via_ways().map(roads).collect();
        if self.turn == Turn::Conditional || node.is_none() && via.is_empty() {
            return Vec::new();
        }
        let links_of = |way| roads(way).iter().flat_map(|road| [(road, 0), (road, 1)]);
        let between = |from: i64, to: i64| {
            let mut routes = links_of(from).flat_map(|(road, way)| {
                let start = road.ends[1 - way].filter(|&end| node.is_none_or(|node| node == end));
                let first =
                    (road.access[way] != Access::Closed).then_some(2 * road.index + way as u32);
                let passed =
                    first.zip(start).and_then(|(first, start)| through(first, start, &via));
                passed.into_iter().flat_map(move |(links, end)| {
                    let last = links_of(to).filter_map(move |(road, way)| road.leaving(end, way));
                    last.map(move |last| [&links[..], &[last]].concat())
                })
            });
            let links = routes.next().filter(|it| it.len() <= Restriction::MAX_LINKS)?;
            routes.next().is_none().then_some(Restriction { links, only: self.turn == Turn::Only })
        };
        let pairs = self.from.iter().flat_map(|&from| self.to.iter().map(move |&to| (from, to)));
        pairs.filter_map(|(from, to)| between(from, to)).collect()
    }
}

/// The links from `first`, which ends at `node`, along all of `ways` in any order, and their end.
fn through(first: Link, mut node: u32, ways: &[&[Road]]) -> Option<(Vec<Link>, u32)> {
    let (mut links, mut ways) = (vec![first], ways.to_vec());
    while !ways.is_empty() {
        let direction = |roads: &[Road]| {
            let ends = [roads.first()?, roads.last()?];
            (0..2).find(|&way| ends[way].leaving(node, way).is_some())
        };
        let (at, way) = ways.iter().enumerate().find_map(|(at, it)| Some((at, direction(it)?)))?;
        let roads = ways.remove(at);
        for step in 0..roads.len() {
            let road = &roads[if way == 0 { step } else { roads.len() - 1 - step }];
            links.push(road.leaving(node, way)?);
            node = road.ends[1 - way]?;
        }
    }
    Some((links, node))
}
