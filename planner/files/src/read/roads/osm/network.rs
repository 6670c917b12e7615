//! From an extract's ways to roads that meet where they share a node.

use std::collections::{BTreeMap, BTreeSet};

use catchment_geo::Position;
use catchment_geo::roads::{Grid, Network, Point, Surface, Traffic};
use rayon::prelude::*;

use super::elements::{Location, MISSING};
use super::extract::{Extract, Way};
use super::restrictions::Road;
use crate::read::error::{InputError, Result};
use crate::read::notes::{Notes, counted};
use crate::read::roads::profile::Driven;

fn degrees(location: &Location) -> Position {
    location.map(|value| f64::from(value) / 1e7)
}

impl Extract {
    /// Its roads on `surface`, where `place` gives the position of a longitude and latitude if the
    /// map can show it.
    pub fn network(
        mut self,
        surface: Surface,
        place: impl Fn(Position) -> Option<Position>,
        turn_seconds: f32,
        notes: &mut Notes,
    ) -> Result<Network> {
        let cut = self.ways.iter().filter(|way| self.is_cut(way)).count();
        if cut > 0 {
            notes.found(format!("{} cut at the extract's edge", counted(cut, "way")));
        }
        self.time_ferries();
        let position =
            |location: &Location| place(degrees(location)).filter(|_| *location != MISSING);
        let grid = Grid::around(surface, self.locations.iter().filter_map(position));
        // From here on, locations are points of the grid.
        for location in &mut self.locations {
            *location = position(location).map_or(MISSING, |at| grid.point(at));
        }
        let named = self.relations.iter().flat_map(|(relation, _)| relation.ways());
        let mut roads_of = named.map(|way| (way, Vec::new())).collect();
        let network = self.roads(grid, &mut roads_of);

        let (mut restrictions, mut obeyed) = (Vec::new(), 0);
        for (relation, node) in &self.relations {
            let found = relation.restrictions(*node, &roads_of);
            obeyed += usize::from(!found.is_empty());
            restrictions.extend(found);
        }
        if !self.relations.is_empty() {
            notes.found(counted(obeyed, "turn restriction"));
        }
        if obeyed < self.relations.len() {
            let others = self.relations.len() - obeyed;
            notes.found(format!(
                "{others} more left out as off these roads, unclear or conditional"
            ));
        }
        drop(self);
        let network = network.with_turns(restrictions, turn_seconds).ok_or_else(|| {
            let message = format!("has over {} roads at one node", Network::MAX_DEGREE);
            InputError::new(message + "; check that it is a map of streets")
        })?;
        Ok(network.with_enclaves_local())
    }

    fn nodes_of(&self, way: &Way) -> &[u32] {
        &self.nodes[way.nodes.start as usize..way.nodes.end as usize]
    }

    fn is_cut(&self, way: &Way) -> bool {
        self.nodes_of(way).iter().any(|&node| self.locations[node as usize] == MISSING)
    }

    /// The stretches of a way whose nodes are in the extract.
    fn stretches(&self, way: &Way) -> impl Iterator<Item = &[u32]> {
        let stretches = self.nodes_of(way).split(|&node| self.locations[node as usize] == MISSING);
        stretches.filter(|nodes| nodes.len() > 1)
    }

    /// Gives a ferry the speed at which its whole way takes its time.
    fn time_ferries(&mut self) {
        for at in 0..self.ways.len() {
            let way = &self.ways[at];
            if let Some(Driven { traffic, minutes: Some(minutes) }) = way.driven
                && !self.is_cut(way)
            {
                let place = |node: u32| degrees(&self.locations[node as usize]);
                let length = |ends: &[u32]| Surface::Globe.length(place(ends[0]), place(ends[1]));
                let km = self.nodes_of(way).windows(2).map(length).sum::<f64>() / 1000.0;
                let speeds = [(km as f32 * 60.0 / minutes).max(0.01); 2];
                let traffic = Traffic { speeds, ..traffic };
                self.ways[at].driven = Some(Driven { traffic, minutes: None });
            }
        }
    }

    /// Whether roads end at each node: where ways end or meet, and at barriers and gates.
    fn junctions(&self) -> Vec<bool> {
        let mut is_junction: Vec<bool> = self.obstacles.iter().map(|it| it.ends_road()).collect();
        let mut is_used = vec![false; is_junction.len()];
        for nodes in self.ways.iter().flat_map(|way| self.stretches(way)) {
            for (at, &node) in nodes.iter().enumerate() {
                let is_shared = std::mem::replace(&mut is_used[node as usize], true);
                is_junction[node as usize] |= is_shared || at == 0 || at == nodes.len() - 1;
            }
        }
        is_junction
    }

    /// Cuts the ways at their junctions. It lists the roads of each way that is in `roads_of`.
    fn roads(&mut self, grid: Grid, roads_of: &mut BTreeMap<i64, Vec<Road>>) -> Network {
        let is_junction = self.junctions();
        let mut spots = Spots::separate(&mut self.locations, &is_junction);
        let mut network = Network::new(grid);
        let point = |&node: &u32| self.locations[node as usize];
        for way in &self.ways {
            let Some(Driven { traffic, .. }) = way.driven else { continue };
            for mut rest in self.stretches(way) {
                while let Some(inner) = rest[1..].iter().position(|&it| is_junction[it as usize]) {
                    let nodes = &rest[..inner + 2];
                    rest = &rest[inner + 1..];
                    let wait = |way: usize| {
                        let passed = nodes[1 - way..nodes.len() - way].iter();
                        passed
                            .map(|&it| self.obstacles[it as usize].wait(way))
                            .fold(0, u8::saturating_add)
                    };
                    // Each road that ends at a barrier ends at a point of its own.
                    let ends = [nodes[0], rest[0]];
                    let open =
                        ends.map(|end| (!self.obstacles[end as usize].is_closed()).then_some(end));
                    let [first, last] = [0, 1].map(|end| match open[end] {
                        Some(node) => point(&node),
                        None => spots.free_near(point(&ends[end])),
                    });
                    let (road, inner) = (network.len(), nodes[1..=inner].iter().map(point));
                    let points = [first].into_iter().chain(inner).chain([last]);
                    network.push(points, Traffic { waits: [wait(0), wait(1)], ..traffic });
                    if let Some(roads) = roads_of.get_mut(&way.identity.id)
                        && network.len() > road
                    {
                        roads.push(Road { index: road as u32, ends: open, access: traffic.access });
                    }
                }
            }
        }
        network
    }
}

/// The points at which roads end. Roads that end at one point meet there, so a junction on the spot
/// of another is moved by a step of the grid, which is about a centimetre.
struct Spots {
    taken: Vec<Point>,
    /// The points that were handed out, and the last for each spot.
    added: BTreeSet<Point>,
    last: BTreeMap<Point, Point>,
}

impl Spots {
    fn separate(points: &mut [Point], is_junction: &[bool]) -> Self {
        let nodes = (0..).zip(&*points).filter(|it| is_junction[it.0 as usize] && *it.1 != MISSING);
        let mut junctions: Vec<(Point, u32)> = nodes.map(|(node, &point)| (point, node)).collect();
        junctions.par_sort_unstable();
        let taken = junctions.iter().map(|it| it.0).collect();
        let mut spots = Self { taken, added: BTreeSet::new(), last: BTreeMap::new() };
        for &(point, node) in junctions.chunk_by(|a, b| a.0 == b.0).flat_map(|same| &same[1..]) {
            points[node as usize] = spots.free_near(point);
        }
        spots
    }

    fn free_near(&mut self, spot: Point) -> Point {
        let point = self.last.entry(spot).or_insert(spot);
        while self.taken.binary_search(point).is_ok() || !self.added.insert(*point) {
            point[1] += if spot[1] > 0 { -1 } else { 1 };
        }
        *point
    }
}
