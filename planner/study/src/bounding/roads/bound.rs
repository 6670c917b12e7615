//! A bound on the cost of every design on the roads.
//!
//! Give each customer a price r, and let the gain of a node be Σ demand × max(0, r − unit cost from
//! it). No design costs less than Σ demand × r, less the greatest gains of as many nodes as it has
//! terminals. That holds for any prices. Good ones come from the linear relaxation on a list of
//! nodes, to which each round adds those of greatest gain. Costs are in units of the outbound rate.

use std::sync::Arc;

use catchment_geo::roads::{Origin, Target};
use catchment_select::primal_dual::{Column, Customer, Mean, Relaxation};

use crate::discrete::junctions;
use crate::evaluation::Evaluation;
use crate::on_roads::OnRoads;
use crate::solution::Site;

/// The rounds at the default effort, and the iterations of the relaxation in each. A small problem
/// takes up to `MORE_ROUNDS` times as many, until they have listed `FEW_PAIRS` together.
const ROUNDS: f64 = 12.0;
const ITERATIONS: u32 = 400;
const MORE_ROUNDS: u32 = 8;
const FEW_PAIRS: usize = 2_000_000;
/// It ends within this share of the design's cost, or of a relaxation that has ceased to rise.
const CLOSE: f64 = 2e-4;
/// A round adds this many peaks of the gain, and as many other nodes, near each terminal.
const ADDED: usize = 5;
/// A listed node is dropped if it is closed, and its gain is below this share of an open one's.
const KEPT_GAIN: f64 = 0.8;
/// In one round a price may rise by this share of the way between a customer's nearest terminals.
const ROOM: f64 = 0.2;
/// In one iteration it moves by about this share.
const STRIDE: f64 = 0.02;

/// The customers on one node.
struct Row {
    demand: f64,
    price: f64,
    /// The size of the distances around it.
    scale: f64,
}

pub(in crate::bounding) struct RoadBound {
    roads: Arc<OnRoads>,
    allowed: Arc<[bool]>,
    /// Customers on one node are taken together.
    nodes: Vec<u32>,
    rows: Vec<Row>,
    /// What each pays at the cheapest existing terminal.
    ceilings: Vec<f64>,
    columns: Vec<(u32, f64)>,
    /// The design's nearest terminal to each node.
    cells: Vec<u32>,
    /// The inbound distance of each node, and its rate.
    supply: (Vec<f64>, f64),
    /// The fewest and the most new terminals, and the cost of one.
    counts: [usize; 2],
    fixed_cost: f64,
    /// The outbound rate, and the fixed costs of the existing terminals.
    outbound: f64,
    constant: f64,
    /// The gain of an open node, and the costs of the design and of the last relaxation.
    level: f64,
    cost: f64,
    relaxed: f64,
    /// Those of all relaxations so far.
    pairs: usize,
    /// Those that are done, and the most.
    rounds: [u32; 2],
    pub value: f64,
}

impl RoadBound {
    /// Begins from `design`. There is none unless terminals may stand anywhere on roads, and delivery
    /// has a cost.
    pub fn new(design: &Evaluation<'_>, counts: [u32; 2], effort: f64) -> Option<Self> {
        let (prepared, terminals) = (design.prepared, &design.solution.terminals);
        let allowed = junctions(prepared, &|at| design.may_stand(at))?;
        let (roads, rates) =
            (Arc::clone(prepared.roads.as_ref()?), prepared.problem.cost.pricing());
        let (graph, rate) = (&roads.graph, rates.inbound / rates.outbound);
        rate.is_finite().then_some(())?;
        let supply = if rate > 0.0 { roads.supply.clone() } else { vec![0.0; graph.nodes()] };
        let mut demand = vec![0.0; graph.nodes()];
        roads
            .customers
            .iter()
            .zip(prepared.weights())
            .for_each(|(at, it)| demand[at.node as usize] += it);
        let nodes: Vec<u32> =
            (0..graph.nodes() as u32).filter(|&at| demand[at as usize] > 0.0).collect();
        let open = roads.nodes_of(terminals);
        let cheapest = |sites: &[u32]| {
            let origin = |&node: &u32| Origin { node, head_start: rate * supply[node as usize] };
            graph.least_costs(&sites.iter().map(origin).collect::<Vec<_>>())
        };
        let existing: Vec<u32> = roads.existing.iter().map(|stop| stop.node).collect();
        let (paid, ceilings, forest) = (cheapest(&open), cheapest(&existing), graph.forest(&open));
        let cells: Vec<u32> =
            (0..graph.nodes() as u32).map(|node| forest.source(node).unwrap_or(0)).collect();
        let (mut loads, mut moment) = (vec![0.0; open.len()], 0.0);
        for &node in &nodes {
            loads[cells[node as usize] as usize] += demand[node as usize];
            moment += demand[node as usize] * forest.cost(node)?;
        }
        // On a plane, cost falls as the root of the count, so the last terminal saves this much.
        let level = moment / (2 * open.len()) as f64;
        let mean = moment / loads.iter().sum::<f64>() + graph.resolution();
        let row = |(&node, second): (&u32, f64)| {
            let (at, first) = (node as usize, forest.cost(node).unwrap_or(0.0));
            let second = if second.is_finite() { second } else { first + 3.0 * mean };
            let price = paid[at] + (level / loads[cells[at] as usize]).min(second - first);
            let scale = (first + second) / 2.0 + graph.resolution();
            Row { demand: demand[at], price: price.min(ceilings[at]), scale }
        };
        let fixed_cost = |index| prepared.terms_at(Site::Existing(index)).fixed_cost;
        let new = terminals.iter().zip(&open).filter(|it| !it.0.site.is_existing());
        Some(Self {
            rows: nodes.iter().zip(graph.nth_nearest(&open, 2, &nodes)).map(row).collect(),
            // A head start is rounded, so the ceiling is lowered by that much.
            ceilings: nodes.iter().map(|&at| ceilings[at as usize] - graph.resolution()).collect(),
            columns: new.map(|(_, &node)| (node, 1.0)).collect(),
            counts: counts.map(|it| (it as usize).saturating_sub(existing.len())),
            fixed_cost: rates.terminal / rates.outbound,
            outbound: rates.outbound,
            constant: (0..existing.len() as u32).map(fixed_cost).sum(),
            rounds: [0, (ROUNDS * effort).ceil() as u32],
            supply: (supply, rate),
            cost: design.cost.total,
            relaxed: design.cost.total,
            pairs: 0,
            value: 0.0,
            roads,
            allowed,
            nodes,
            cells,
            level,
        })
    }

    /// Takes one round, and returns whether there is more to do.
    pub fn step(&mut self) -> bool {
        let prices =
            self.rows.iter().zip(&self.ceilings).map(|(row, &ceiling)| row.price.min(ceiling));
        let targets: Vec<Target> =
            self.nodes.iter().zip(prices).map(|(&node, radius)| Target { node, radius }).collect();
        let demand: Vec<f64> = self.rows.iter().map(|row| row.demand).collect();
        let gains = self.roads.graph.gains(&targets, &demand, &self.supply.0, self.supply.1);
        let mut ranked: Vec<u32> =
            (0..gains.len() as u32).filter(|&at| self.allowed[at as usize]).collect();
        ranked.sort_by(|&a, &b| gains[b as usize].total_cmp(&gains[a as usize]));
        let nets = ranked.iter().map(|&node| gains[node as usize] - self.fixed_cost).enumerate();
        let opened =
            nets.take(self.counts[1]).take_while(|&(at, net)| at < self.counts[0] || net > 0.0);
        let paid: f64 = targets.iter().zip(demand).map(|(target, it)| it * target.radius).sum();
        // A part in 10⁹ of the larger sum is more than both can have been rounded by.
        let value = paid * (1.0 - 1e-9) - opened.map(|it| it.1).sum::<f64>();
        let before = self.value;
        self.value = before.max(self.constant + self.outbound * value);
        // The caps on the prices lower the relaxation, so it may rise again in the next round.
        let is_close = |low: f64, high: f64| low >= (1.0 - CLOSE) * high;
        let has_converged = is_close(before, self.value.max(self.relaxed));
        let most =
            self.rounds[1].saturating_mul(if self.pairs < FEW_PAIRS { MORE_ROUNDS } else { 1 });
        if self.rounds[0] >= most || has_converged || is_close(self.value, self.cost) {
            return false;
        }
        self.rounds[0] += 1;
        self.renew(&ranked, &gains);
        self.relax();
        true
    }

    pub fn progress(&self) -> f64 {
        f64::from(self.rounds[0]) / (f64::from(self.rounds[0].max(self.rounds[1])) + 1.0)
    }

    fn renew(&mut self, ranked: &[u32], gains: &[f64]) {
        let is_high = |node: u32| gains[node as usize] >= KEPT_GAIN * self.level;
        self.columns.retain(|&(node, open)| open > 1e-3 || is_high(node));
        let mut is_peak = self.allowed.to_vec();
        for ends in self.roads.graph.joined() {
            let [a, b] = ends.map(|end| end as usize);
            let [low, high] = if gains[a] < gains[b] { [a, b] } else { [b, a] };
            is_peak[low] &= !self.allowed[high] || gains[low] == gains[high];
        }
        let mut is_listed = vec![false; gains.len()];
        self.columns.iter().for_each(|column| is_listed[column.0 as usize] = true);
        let mut added = vec![[0; 2]; self.cells.iter().max().map_or(0, |&last| last as usize + 1)];
        for &node in ranked.iter().take_while(|&&node| is_high(node)) {
            let count =
                &mut added[self.cells[node as usize] as usize][usize::from(is_peak[node as usize])];
            if !is_listed[node as usize] && *count < ADDED {
                *count += 1;
                self.columns.push((node, 0.0));
            }
        }
        self.columns.sort_by_key(|column| column.0);
    }

    fn relax(&mut self) {
        let customer = |(&Row { demand, price, scale }, &ceiling): (&Row, &f64)| {
            let cap = (price + ROOM * scale).min(ceiling).max(1e-6 * scale);
            Customer {
                weight: demand,
                part: 1.0,
                price: price.min(cap),
                cap,
                stride: STRIDE * scale,
            }
        };
        let customers: Vec<Customer> = self.rows.iter().zip(&self.ceilings).map(customer).collect();
        let (supply, rate) = &self.supply;
        let origin =
            |&(node, _): &(u32, f64)| Origin { node, head_start: rate * supply[node as usize] };
        let origins: Vec<Origin> = self.columns.iter().map(origin).collect();
        let target = |(&node, it): (&u32, &Customer)| Target { node, radius: it.cap };
        let targets: Vec<Target> = self.nodes.iter().zip(&customers).map(target).collect();
        let pairs = self.roads.graph.pairs(&origins, &targets);
        self.pairs += pairs.len();
        let pairs = pairs
            .into_iter()
            .map(|it| (it.target, it.origin, it.cost + origins[it.origin as usize].head_start));
        let columns = self.columns.iter().map(|it| Column { open: it.1, ..Column::default() });
        let counts = self.counts.map(|count| count as f64);
        let mut relaxation = Relaxation::new(
            &customers,
            columns.collect(),
            pairs.collect(),
            counts,
            self.fixed_cost,
        );
        (0..ITERATIONS).for_each(|done| relaxation.iterate(done >= ITERATIONS / 2, &mut 0));
        let Mean { prices, open, level, cost, unserved } = relaxation.mean();
        self.rows.iter_mut().zip(prices).for_each(|(row, price)| row.price = price);
        self.columns.iter_mut().zip(open).for_each(|(column, open)| column.1 = open);
        (self.relaxed, self.level) = (self.constant + self.outbound * (cost + unserved), level);
    }
}
