//! Branch and bound on facilities, a piece at a time.

use super::leaf::Leaf;
use super::pool::Pool;
use super::repair::repair;
use crate::bound::{Ascent, Node, Relaxation, Tree};
use crate::model::{Design, Domain, Model};

/// A node is closed when its bound is within this share of the best plan's cost.
const CLOSING_GAP: f64 = 9e-8;
/// The work of the first exact search of a design's flows. Each later one has four times more.
const LEAF_WORK: u64 = 20_000_000;

/// The most steps of the ascent at the root, and at any other node.
const ROOT_ITERATIONS: u32 = 1500;
const NODE_ITERATIONS: u32 = 25;

enum Task {
    Ascent(Box<Ascent>),
    Leaf(Leaf),
}

/// What the relaxation says at the root.
pub(crate) struct Root {
    pub bound: f64,
    /// What it took.
    pub work: u64,
    pub design: Design,
    pub penalties: Vec<Vec<f64>>,
}

impl Root {
    /// Whether every plan that opens the facility in the period costs more than this.
    pub fn rules_out(&self, period: usize, facility: usize, cost: f64) -> bool {
        !self.design.open[period][facility] && self.bound + self.penalties[period][facility] > cost
    }
}

pub(crate) struct Branching {
    relaxation: Relaxation,
    tree: Tree,
    current: Option<(Node, Task)>,
    /// More than any plan costs.
    ceiling: f64,
    /// Designs that are made from relaxed solutions stay in this domain.
    pub domain: Domain,
    pub root: Option<Root>,
    /// The most work for the root.
    root_work: u64,
    /// The work so far, and the part of it that priced designs from relaxed solutions.
    pub work: u64,
    rounding_work: u64,
}

impl Branching {
    pub fn new(model: &Model, domain: Domain, root_work: u64, work: &mut u64) -> Self {
        let relaxation = Relaxation::new(model);
        let multipliers = relaxation.multipliers.first(model, &domain.design(|_, _| true), work);
        let (tree, ceiling) = (Tree::new(domain.clone(), multipliers.into()), model.ceiling());
        Self {
            relaxation,
            tree,
            current: None,
            ceiling,
            domain,
            root: None,
            root_work,
            work: 0,
            rounding_work: 0,
        }
    }

    /// It is infinite if there is no plan.
    pub fn bound(&self) -> f64 {
        let current = self.current.as_ref().map_or(f64::INFINITY, |it| it.0.bound);
        let bound = self.tree.bound().min(current);
        if bound >= self.ceiling { f64::INFINITY } else { bound }
    }

    fn cutoff(&self, pool: &Pool) -> f64 {
        (pool.cost() * (1.0 - CLOSING_GAP)).min(self.ceiling)
    }

    /// Closes a node whose bound reaches the cutoff, and gives back any other.
    fn prune(&mut self, node: Node, pool: &Pool) -> Option<Node> {
        if node.bound >= self.cutoff(pool) {
            self.tree.close(node.bound);
            return None;
        }
        Some(node)
    }

    /// Does one iteration at one node. It is false when no node is left.
    pub fn step(&mut self, model: &Model, pool: &mut Pool) -> bool {
        let start = pool.work;
        self.current = match self.current.take() {
            Some((node, Task::Ascent(ascent))) => self.ascend(model, pool, node, ascent),
            Some((node, Task::Leaf(leaf))) => self.search_leaf(model, pool, node, leaf),
            None => {
                let Some(node) = self.tree.pop() else { return false };
                self.start(model, pool, node)
            }
        };
        pool.work += 200;
        self.work += pool.work - start;
        true
    }

    fn start(&mut self, model: &Model, pool: &mut Pool, node: Node) -> Option<(Node, Task)> {
        let node = self.prune(node, pool)?;

        let (domain, multipliers) = (node.domain.clone(), node.multipliers.to_vec());
        let ascent = Ascent::new(model, &mut self.relaxation, domain, multipliers, &mut pool.work)?;
        Some((node, Task::Ascent(Box::new(ascent))))
    }

    fn ascend(
        &mut self,
        model: &Model,
        pool: &mut Pool,
        mut node: Node,
        mut ascent: Box<Ascent>,
    ) -> Option<(Node, Task)> {
        let is_root = self.root.is_none();
        let goes_on =
            ascent.iterations < NODE_ITERATIONS || is_root && self.root_goes_on(model, &ascent);
        if is_root {
            // The root starts with long steps, and its means reach further and further back.
            ascent.factor = if ascent.iterations == 0 { 0.2 } else { ascent.factor };
            ascent.weight = 0.2 / (1.0 + f64::from(ascent.iterations) / 100.0);
        }
        let reach = ascent.bound + 0.1 * ascent.bound.abs() + 1e-6 * self.ceiling;
        let target = reach.min(pool.cost() * 1.001);
        let has_moved = goes_on
            && ascent.bound < self.cutoff(pool)
            && ascent.iterate(model, &mut self.relaxation, target, &mut pool.work);
        node.bound = node.bound.max(ascent.bound);
        let node = self.prune(node, pool)?;
        if has_moved {
            if is_root && ascent.iterations >= 16 && ascent.iterations.is_power_of_two() {
                self.round(model, pool, &ascent, false);
            }
            return Some((node, Task::Ascent(ascent)));
        }
        ascent.settle(model, &mut self.relaxation, &mut pool.work);
        if is_root {
            let selection = &self.relaxation.selection;
            let (design, penalties) = (selection.design.clone(), selection.penalties.clone());

            self.root = Some(Root { bound: ascent.bound, work: self.work, design, penalties });
        }
        if let Some(design) = ascent.domain.only_design() {
            return self.start_leaf(model, pool, node, design);
        }
        if is_root || self.rounding_work < self.work / 4 {
            self.round(model, pool, &ascent, true);
        }
        let selection = &self.relaxation.selection;
        self.tree.fix(model, &mut ascent, selection, self.cutoff(pool));
        self.tree.branch(model, &node, &ascent, selection);
        None
    }

    /// One design with linear costs is bounded better by the dual prices of its flows.
    fn root_goes_on(&self, model: &Model, ascent: &Ascent) -> bool {
        ascent.iterations < ROOT_ITERATIONS
            && self.work < self.root_work
            && (model.has_inventory() || ascent.domain.only_design().is_none())
    }

    /// Prices a design near the mean of the relaxed ones, unless the penalties rule it out. They
    /// are known once the ascent `is_settled`.
    fn round(&mut self, model: &Model, pool: &mut Pool, ascent: &Ascent, is_settled: bool) {
        let start = pool.work;
        let mut design =
            ascent.domain.design(|period, facility| ascent.open[period][facility] > 0.5);
        design.sizes = (0..design.sizes.len()).map(|it| ascent.usual_size(model, it)).collect();
        let gap = (pool.cost() - ascent.bound).min(0.1 * ascent.bound.abs()) + f64::MIN_POSITIVE;
        let selection = &self.relaxation.selection;
        let penalty = |period: usize, facility: usize, open: bool| {
            let differs = is_settled && selection.design.open[period][facility] != open;
            if differs { selection.penalties[period][facility] } else { 0.0 }
        };
        let reluctance = |period: usize, facility: usize, open: bool| {
            let distance = (f64::from(open) - ascent.open[period][facility]).abs();
            0.01 + distance + (penalty(period, facility, open) / gap).min(10.0)
        };
        for keeps_count in [false, true].into_iter().take(1 + usize::from(is_settled)) {
            let design =
                repair(model, &self.domain, &design, keeps_count, reluctance, &mut pool.work);
            if let Some(design) = design.filter(|design| !pool.costs.contains_key(&design.key())) {
                pool.price(model, design, None);
            }
        }
        self.rounding_work += pool.work - start;
    }

    /// Bounds a node of one design by the dual prices of its flows, and else searches them.
    fn start_leaf(
        &mut self,
        model: &Model,
        pool: &mut Pool,
        mut node: Node,
        design: Design,
    ) -> Option<(Node, Task)> {
        let split = pool.price(model, design, None);
        let (relaxation, work) = (&mut self.relaxation, &mut pool.work);
        let multipliers = relaxation.multipliers.of_flows(model, &split.design, &split.flows, work);
        let ascent = Ascent::new(model, relaxation, node.domain.clone(), multipliers, work)?;
        node.bound = node.bound.max(ascent.bound);
        let node = self.prune(node, pool)?;
        let allowance = LEAF_WORK << (2 * node.attempts.min(16));
        Some((node, Task::Leaf(Leaf::new(split, allowance))))
    }

    fn search_leaf(
        &mut self,
        model: &Model,
        pool: &mut Pool,
        mut node: Node,
        mut leaf: Leaf,
    ) -> Option<(Node, Task)> {
        let goes_on = leaf.step(model, pool);
        node.bound = node.bound.max(leaf.bound(model));
        if goes_on {
            return Some((node, Task::Leaf(leaf)));
        }
        if leaf.was_cut_short() && node.bound < self.cutoff(pool) {
            self.tree.push(Node { attempts: node.attempts + 1, ..node });
        } else {
            self.tree.close(node.bound);
        }
        None
    }
}
