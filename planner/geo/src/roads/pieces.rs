//! A network's roads, cut where places meet them. Only the roads that are cut are held again.

use std::ops::Range;
use std::sync::Arc;

use super::grid::Point;
use super::network::{Cut, Network, junctions};
use super::restrictions::Restriction;
use super::states::Topology;
use super::traffic::Traffic;

pub(super) struct Pieces {
    pub whole: Arc<Network>,
    /// The road of each piece, ascending.
    pub roads: Vec<u32>,
    /// The pieces that are less than a road, and their numbers among all.
    short: Network,
    numbers: Vec<u32>,
    /// In Z-order.
    pub nodes: Vec<Point>,
    pub joined: Vec<[u32; 2]>,
}

impl Pieces {
    pub fn new(whole: &Arc<Network>, cuts: Vec<Cut>) -> Self {
        let mut roads = Vec::with_capacity(whole.len() + cuts.len());
        let (mut short, mut numbers) = (Network::new(whole.grid), Vec::new());
        whole.split(cuts, |road, points, traffic| {
            if points != whole.points_of(road as usize) {
                numbers.push(roads.len() as u32);
                short.push(points.iter().copied(), traffic);
            }
            roads.push(road);
        });
        let (whole, nodes, joined) = (Arc::clone(whole), Vec::new(), Vec::new());
        let mut pieces = Self { whole, roads, short, numbers, nodes, joined };
        (pieces.nodes, pieces.joined) = junctions(pieces.roads.len(), |piece| {
            let (network, road) = pieces.find(piece);
            network.ends_of(road)
        });
        // Lengths are found side by side now, since a search may ask for them inside a thread's job.
        _ = (pieces.whole.lengths(), pieces.short.lengths());
        pieces
    }

    /// The network that holds a piece, and its index there.
    pub fn find(&self, piece: usize) -> (&Network, usize) {
        let road = self.roads[piece];
        let shares = |other: usize| self.roads.get(other) == Some(&road);
        if shares(piece + 1) || shares(piece.wrapping_sub(1)) {
            return (&self.short, self.numbers.partition_point(|&it| (it as usize) < piece));
        }
        (&self.whole, road as usize)
    }

    /// The pieces of a road.
    pub fn of(&self, road: u32) -> Range<usize> {
        self.roads.partition_point(|&it| it < road)..self.roads.partition_point(|&it| it <= road)
    }

    pub fn traffic(&self, piece: usize) -> Traffic {
        let (network, road) = self.find(piece);
        network.traffic[road]
    }

    pub fn length(&self, piece: usize) -> f64 {
        let (network, road) = self.find(piece);
        network.lengths()[road]
    }

    pub fn topology(&self) -> Topology<'_> {
        let access = self.roads.iter().map(|&road| self.whole.traffic[road as usize].access);
        Topology { nodes: self.nodes.len(), joined: &self.joined, access: access.collect() }
    }

    pub fn restrictions(&self) -> Vec<Restriction> {
        self.whole.restrictions.iter().map(|it| it.on_pieces(&self.roads)).collect()
    }
}
