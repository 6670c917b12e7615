//! Siting anywhere on roads: a choice among a shortlist of junctions, made again and again.

use std::collections::BTreeMap;
use std::sync::Arc;

use catchment_geo::roads::Stop;
use catchment_select::{self as select, Distances};

use super::shortlist::{Aim, Shortlist};
use crate::distances::Ends;
use crate::on_roads::OnRoads;
use crate::prepared::Prepared;
use crate::solution::Terminal;

/// The rounds at the default effort. They end sooner after `PATIENCE` without a gain.
const ROUNDS: f64 = 10.0;
const PATIENCE: u32 = 4;
/// They also end after one that lists over `SMALL_ROUND` pairs, and saves less than this share of the
/// cost at the default effort.
const PROGRESS: f64 = 5e-4;
/// The junctions that are drawn for each terminal. More are drawn while the nodes that a round
/// settles and the pairs that it lists stay below `SMALL_ROUND`, and fewer past `LARGE_ROUND` pairs
/// or `LARGE_SEARCH` settled nodes.
const DRAWN: usize = 18;
const SMALL_ROUND: usize = 100_000;
const LARGE_ROUND: usize = 3_000_000;
const LARGE_SEARCH: usize = 20_000_000;
/// A customer is paired with each junction that is no farther than its third nearest terminal.
const RANK: usize = 3;
/// While the number of terminals stays, that distance is read from the round before. A radius that held
/// too few grows by this factor.
const GROWTH: f64 = 1.05;
/// A round may work for this long for each of its pairs, in the engine's unit. Compared with 80 on
/// France: four such rounds found a cheaper design than eight of those.
const PAIR_WORK: f64 = 300.0;
/// Where all nodes and customers make no more pairs than this, a last round has them all, and this
/// much work at the default effort.
const ALL_PAIRS: usize = 1_000_000;
const ALL_WORK: f64 = 5e8;

pub(super) struct Rounds {
    roads: Arc<OnRoads>,
    allowed: Arc<[bool]>,
    /// Each node that has demand, and that demand; under limits on throughput, each customer's.
    customers: Vec<(u32, f64)>,
    /// For each customer with demand, its place in `customers`.
    pub rows: Arc<[u32]>,
    seed: u64,
    done: u32,
    most: u32,
    idle: u32,
    best: Option<[f64; 2]>,
    /// Each customer's distance in the last design, which the next round must list.
    served: Vec<f64>,
    last: Option<Listing>,
    rank: usize,
    /// No design yet keeps `max_distance`, so the rounds bring the customers nearer.
    pub reaching: bool,
    has_reached: bool,
    /// The last round sought the least cost, and listed many pairs.
    is_long: bool,
    /// The next round has every node.
    lists_all: bool,
    effort: f64,
    /// The nodes of every terminal so far.
    tried: Vec<u32>,
}

/// The pairs of a round, each customer's radius there, and the sites of the design in hand.
struct Listing {
    distances: Arc<dyn Distances>,
    radii: Vec<f64>,
    open: Vec<u32>,
}

impl Listing {
    /// Each customer's distance from its `rank`th nearest terminal, as far as that is listed.
    fn next_radii(&self, rank: usize) -> Vec<f64> {
        let mut found = Vec::new();
        let radius = |(customer, radius): (usize, &f64)| {
            found.clear();
            self.distances.sites_near(customer, &self.open, rank, f64::INFINITY, &mut found);
            let farthest = found.iter().map(|near| near.distance).fold(0.0, f64::max);
            if found.len() < rank { GROWTH * radius } else { farthest }
        };
        self.radii.iter().enumerate().map(radius).collect()
    }
}

/// What one round chooses among.
pub(super) struct Round {
    pub sites: Vec<Terminal>,
    pub start: Vec<usize>,
    pub distances: Arc<dyn Distances>,
    /// The work after which it ends, if it has a design.
    pub work: u64,
}

impl Rounds {
    pub fn new(
        roads: &Arc<OnRoads>,
        allowed: Arc<[bool]>,
        prepared: &Prepared,
        seed: u64,
        effort: f64,
    ) -> Self {
        let design = &prepared.problem.design;
        let limits_loads = design.has_capacity() || design.has_min_throughput();
        let (mut customers, mut known) = (Vec::new(), BTreeMap::new());
        let row = |(stop, &demand): (&Stop, &f64)| {
            let next = customers.len();
            let row = if limits_loads { next } else { *known.entry(stop.node).or_insert(next) };
            customers.extend((row == next).then_some((stop.node, 0.0)));
            customers[row].1 += demand;
            row as u32
        };
        let with_demand = roads.customers.iter().zip(prepared.weights()).filter(|it| *it.1 > 0.0);
        let rows = with_demand.map(row).collect();
        Self {
            roads: Arc::clone(roads),
            allowed,
            customers,
            rows,
            seed,
            done: 0,
            most: (ROUNDS * effort).ceil() as u32,
            idle: 0,
            best: None,
            served: Vec::new(),
            last: None,
            rank: RANK,
            reaching: false,
            has_reached: false,
            is_long: false,
            lists_all: false,
            effort,
            tried: Vec::new(),
        }
    }

    /// The next round around `terminals`. `existing` always stand, and `least` must be able to.
    pub fn next(
        &mut self,
        terminals: &[Terminal],
        existing: &[Terminal],
        least: usize,
        aim: Aim,
        limit: f64,
    ) -> Round {
        let last = self.last.take();
        let Self { roads, allowed, customers, .. } = &*self;
        let new: Vec<Terminal> =
            terminals.iter().filter(|it| !it.site.is_existing()).copied().collect();
        let mut held: Vec<(u32, bool)> =
            roads.nodes_of(&new).into_iter().zip(new.iter().map(|it| it.pinned)).collect();
        held.retain(|&(node, pinned)| pinned || allowed[node as usize]);
        let mut list = Shortlist::new(roads, allowed, customers, self.seed());
        list.nodes.extend(held.iter().map(|it| it.0));
        list.fill_to(least.saturating_sub(existing.len()));
        let (fixed, first) = (roads.nodes_of(existing), list.nodes.clone());
        let open: Vec<u32> = fixed.iter().chain(&first).copied().collect();
        let targets: Vec<u32> = customers.iter().map(|it| it.0).collect();
        let last = last.filter(|last| last.open.len() == open.len());
        let mut radii = Vec::new();
        if self.lists_all {
            list.nodes.extend((0..allowed.len() as u32).filter(|&node| allowed[node as usize]));
        } else {
            list.nodes.extend(self.tried.iter().rev().take(2 * open.len()));
            let draw = || {
                list.draw_around(&open, self.drawn(open.len()), aim);
                list.reach_everyone(&fixed, limit);
            };
            let measure = || match last {
                Some(last) => last.next_radii(self.rank),
                None => roads.graph.nth_nearest(&open, self.rank, &targets),
            };
            ((), radii) = rayon::join(draw, measure);
        }
        let (mut sites, mut start) = (existing.to_vec(), (0..existing.len()).collect::<Vec<_>>());
        for &node in &list.nodes {
            start.extend(first.contains(&node).then_some(sites.len()));
            sites
                .push(Terminal { pinned: held.contains(&(node, true)), ..roads.terminal_on(node) });
        }
        let nodes = fixed.into_iter().chain(list.nodes).collect();
        let ends = Ends { roads: Arc::clone(roads), sites: nodes, customers: targets };
        let (distances, work) = if self.lists_all {
            (ends.complete(), ALL_WORK * self.effort)
        } else {
            radii.iter_mut().zip(&self.served).for_each(|(it, served)| *it = it.max(*served));
            let listed = ends.within(&radii);
            self.is_long = aim == Aim::Cost && limit.is_infinite() && listed.pairs() > SMALL_ROUND;
            let work = PAIR_WORK * listed.pairs().max(SMALL_ROUND) as f64;
            let distances: Arc<dyn Distances> = Arc::new(listed);
            let open = start.iter().map(|&site| site as u32).collect();
            self.last = Some(Listing { distances: Arc::clone(&distances), radii, open });
            (distances, work)
        };
        let fresh: Vec<u32> = first.into_iter().filter(|node| !self.tried.contains(node)).collect();
        self.tried.extend(fresh);
        self.done += 1;
        Round { sites, start, distances, work: work as u64 }
    }

    fn is_small(&self) -> bool {
        self.allowed.len().saturating_mul(self.customers.len()) <= ALL_PAIRS
    }

    fn drawn(&self, terminals: usize) -> usize {
        let pairs_each = self.rank.min(terminals).max(1) * self.customers.len();
        let settled_each = self.rank * self.allowed.len();
        let usual = DRAWN.min(LARGE_ROUND / pairs_each).min(LARGE_SEARCH / settled_each).max(6);
        let searches_are_few = self.customers.len() <= usual * terminals;
        let more = searches_are_few || self.allowed.len() <= SMALL_ROUND / 10;
        usual.max(if more { (SMALL_ROUND / pairs_each).min(600) } else { 0 })
    }

    /// The seed of the next round.
    pub fn seed(&self) -> u64 {
        self.seed ^ u64::from(self.done) << 32
    }

    /// Notes the design in hand.
    pub fn take(&mut self, design: &select::Design) {
        self.served =
            design.serving.iter().map(|near| near.map_or(0.0, |it| it.distance)).collect();
        if let Some(last) = self.last.as_mut().filter(|last| last.open.len() == design.open.len()) {
            last.open = design.open.iter().map(|&site| site as u32).collect();
        } else {
            self.last = None;
        }
    }

    /// Whether another round should follow one that left a design of this rank.
    pub fn goes_on(&mut self, rank: [f64; 2]) -> bool {
        let least = PROGRESS / (self.effort * self.effort);
        let is_slow = self.best.is_some_and(|best| rank[0] > best[0] * (1.0 - least));
        self.idle = if self.best.replace(rank) == Some(rank) { self.idle + 1 } else { 0 };
        if self.lists_all {
            return false;
        }
        let goes_on = !(self.is_long && is_slow)
            && self.done < self.most
            && self.idle < PATIENCE.max(self.most / 3);
        self.lists_all = !goes_on && self.is_small();
        goes_on || self.lists_all
    }

    /// Turns the rounds to bringing customers nearer, unless they have been turned before.
    pub fn begin_reaching(&mut self) -> bool {
        self.reaching = !std::mem::replace(&mut self.has_reached, true);
        self.reaching
    }

    /// Turns the rounds back to the problem, with their whole effort.
    pub fn end_reaching(&mut self) {
        (self.reaching, self.best, self.idle) = (false, None, 0);
        (self.seed, self.done) = (self.seed.wrapping_add(1), 0);
    }

    /// Lists more pairs after a round without a design, unless it has done so already.
    pub fn widen(&mut self) -> bool {
        (self.lists_all, self.last) = (self.is_small(), None);
        let rank = std::mem::replace(&mut self.rank, 4 * RANK);
        rank < self.rank
    }
}
