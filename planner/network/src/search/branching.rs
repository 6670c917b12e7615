//! Branch and bound on facilities, a piece at a time.

use std::sync::Arc;

use super::leaf::Leaf;
use super::pool::Pool;
use super::repair::repair;
use crate::bound::{Ascent, Node, Relaxation, Tree};
use crate::model::{Design, Domain, Model};
use crate::tune;

/// A node is closed when its bound is within this share of the best plan's cost.
const CLOSING_GAP: f64 = 9e-8;
/// The work of the first exact search of a design's flows. Each later one has four times more.
const LEAF_WORK: u64 = 20_000_000;

enum Task {
    Ascent(Box<Ascent>),
    Leaf(Leaf),
}

/// What the relaxation says at the root.
pub(crate) struct Root {
    pub bound: f64,
    pub multipliers: Arc<[f64]>,
    pub design: Design,
    pub penalties: Vec<Vec<f64>>,
}

pub(crate) struct Branching {
    tree: Tree,
    current: Option<(Node, Task)>,
    /// More than any plan costs.
    ceiling: f64,
    /// Designs that are made from relaxed solutions stay in this domain.
    domain: Domain,
    pub root: Option<Root>,
    /// The most work for the root.
    root_work: u64,
    /// The work so far, and the part of it that priced designs from relaxed solutions.
    pub work: u64,
    rounding_work: u64,
    pub nodes: u64,
}

impl Branching {
    pub fn new(model: &Model, domain: Domain, multipliers: Arc<[f64]>, root_work: u64) -> Self {
        let (tree, ceiling) = (Tree::new(domain.clone(), multipliers), model.ceiling());
        Self {
            tree,
            current: None,
            ceiling,
            domain,
            root: None,
            root_work,
            work: 0,
            rounding_work: 0,
            nodes: 0,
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

    /// Does one iteration at one node. It is false when no node is left.
    pub fn step(&mut self, model: &Model, relaxation: &mut Relaxation, pool: &mut Pool) -> bool {
        let start = pool.work;
        self.current = match self.current.take() {
            Some((node, Task::Ascent(ascent))) => {
                self.ascend(model, relaxation, pool, node, ascent)
            }
            Some((node, Task::Leaf(leaf))) => self.search_leaf(model, pool, node, leaf),
            None => {
                let Some(node) = self.tree.pop() else { return false };
                self.start(model, relaxation, pool, node)
            }
        };
        pool.work += 200;
        self.work += pool.work - start;
        true
    }

    fn start(
        &mut self,
        model: &Model,
        relaxation: &mut Relaxation,
        pool: &mut Pool,
        node: Node,
    ) -> Option<(Node, Task)> {
        if node.bound >= self.cutoff(pool) {
            self.tree.close(node.bound);
            return None;
        }
        self.nodes += 1;
        let (domain, multipliers) = (node.domain.clone(), node.multipliers.to_vec());
        let ascent = Ascent::new(model, relaxation, domain, multipliers, &mut pool.work)?;
        Some((node, Task::Ascent(Box::new(ascent))))
    }

    fn ascend(
        &mut self,
        model: &Model,
        relaxation: &mut Relaxation,
        pool: &mut Pool,
        mut node: Node,
        mut ascent: Box<Ascent>,
    ) -> Option<(Node, Task)> {
        let is_root = self.root.is_none();
        let is_leaf = is_root && ascent.domain.only_design().is_some();
        let goes_on = match is_root {
            true if is_leaf && !model.has_inventory() => ascent.iterations < 20,
            true => {
                ascent.iterations < 30
                    || ascent.iterations < tune("ROOT", 1500.0) as u32 && self.work < self.root_work
            }
            false => ascent.iterations < tune("NODE", 40.0) as u32,
        };
        if is_root {
            ascent.weight =
                (tune("RW", 0.2) / (1.0 + f64::from(ascent.iterations) / 100.0)).max(0.01);
        }
        let reach = ascent.bound + 0.1 * ascent.bound.abs() + 1e-6 * self.ceiling;
        let target = reach.min(pool.cost() * (1.0 + tune("OVER", 1e-3)));
        let has_moved = goes_on
            && ascent.bound < self.cutoff(pool)
            && ascent.iterate(model, relaxation, target, &mut pool.work);
        node.bound = node.bound.max(ascent.bound);
        if is_root && tune("TRACE", 0.0) > 0.0 && (ascent.iterations % 100 == 0 || !has_moved) {
            eprintln!(
                "it {} bound {:.1} f {:.5} ub {:.1} work {}",
                ascent.iterations,
                ascent.bound,
                ascent.factor,
                pool.cost(),
                pool.work / 1000000
            );
        }
        if node.bound >= self.cutoff(pool) {
            self.tree.close(node.bound);
            return None;
        }
        if has_moved {
            if is_root && ascent.iterations >= 16 && ascent.iterations.is_power_of_two() {
                self.round(model, pool, &ascent, None);
            }
            return Some((node, Task::Ascent(ascent)));
        }
        ascent.settle(model, relaxation, &mut pool.work);
        let selection = &relaxation.selection;
        if is_root {
            let (design, penalties) = (selection.design.clone(), selection.penalties.clone());
            let multipliers = ascent.centre[..].into();
            self.root = Some(Root { bound: ascent.bound, multipliers, design, penalties });
        }
        if let Some(design) = ascent.domain.only_design() {
            return self.start_leaf(model, relaxation, pool, node, design);
        }
        if is_root || self.rounding_work < self.work / 4 {
            self.round(model, pool, &ascent, Some(relaxation));
        }
        self.tree.fix(model, &mut ascent, selection, self.cutoff(pool));
        self.tree.branch(model, &node, &ascent, selection);
        None
    }

    /// Prices a design near the mean of the relaxed ones, unless the penalties rule it out.
    fn round(
        &mut self,
        model: &Model,
        pool: &mut Pool,
        ascent: &Ascent,
        settled: Option<&Relaxation>,
    ) {
        let start = pool.work;
        let mut design =
            ascent.domain.design(|period, facility| ascent.open[period][facility] > 0.5);
        design.sizes = (0..design.sizes.len()).map(|it| ascent.usual_size(model, it)).collect();
        let gap = (pool.cost() - ascent.bound).min(0.1 * ascent.bound.abs()) + f64::MIN_POSITIVE;
        let penalty = |period: usize, facility: usize, open: bool| {
            let selection = settled.map(|it| &it.selection);
            let differing = selection.filter(|it| it.design.open[period][facility] != open);
            differing.map_or(0.0, |it| it.penalties[period][facility])
        };
        let reluctance = |period: usize, facility: usize, open: bool| {
            let distance = (f64::from(open) - ascent.open[period][facility]).abs();
            0.01 + distance + (penalty(period, facility, open) / gap).min(10.0)
        };
        let design = repair(model, &self.domain, &design, reluctance, &mut pool.work);
        if let Some(design) = design.filter(|design| !pool.costs.contains_key(&design.key())) {
            pool.price(model, design, None);
        }
        self.rounding_work += pool.work - start;
    }

    /// Bounds a node of one design by the dual prices of its flows, and else searches them.
    fn start_leaf(
        &mut self,
        model: &Model,
        relaxation: &mut Relaxation,
        pool: &mut Pool,
        mut node: Node,
        design: Design,
    ) -> Option<(Node, Task)> {
        let split = pool.price(model, design, None);
        let multipliers =
            relaxation.multipliers.of_flows(model, &split.design, &split.flows, &mut pool.work);
        let ascent =
            Ascent::new(model, relaxation, node.domain.clone(), multipliers, &mut pool.work)?;
        node.bound = node.bound.max(ascent.bound);
        if node.bound >= self.cutoff(pool) {
            self.tree.close(node.bound);
            return None;
        }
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
