//! The open nodes of a best-first search over facilities, and how one is divided.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::ascent::Ascent;
use super::selection::Selection;
use crate::model::{Domain, Model};

/// When the open nodes hold so many multipliers, new ones share their parent's.
const MOST_MULTIPLIERS: usize = 30_000_000;

pub(crate) struct Node {
    pub bound: f64,
    pub domain: Domain,
    pub multipliers: Arc<[f64]>,
    /// How often its one design has been searched without a proof.
    pub attempts: u32,
}

pub(crate) struct Tree {
    /// By the bits of their bounds, which are not negative, and then the newest first.
    nodes: BTreeMap<(u64, u64), Node>,
    added: u64,
    /// The least bound of all that has left the tree.
    closed: f64,
}

impl Tree {
    pub fn new(domain: Domain, multipliers: Arc<[f64]>) -> Self {
        let mut tree = Self { nodes: BTreeMap::new(), added: 0, closed: f64::INFINITY };
        tree.push(Node { bound: 0.0, domain, multipliers, attempts: 0 });
        tree
    }

    pub fn push(&mut self, node: Node) {
        self.added += 1;
        self.nodes.insert((node.bound.abs().to_bits(), !self.added), node);
    }

    pub fn pop(&mut self) -> Option<Node> {
        self.nodes.pop_first().map(|it| it.1)
    }

    pub fn close(&mut self, bound: f64) {
        self.closed = self.closed.min(bound);
    }

    /// It holds for all but the nodes that are out.
    pub fn bound(&self) -> f64 {
        self.nodes.first_key_value().map_or(self.closed, |it| it.1.bound.min(self.closed))
    }

    /// Fixes each facility whose penalty reaches the cutoff.
    pub fn fix(&mut self, model: &Model, ascent: &mut Ascent, selection: &Selection, cutoff: f64) {
        for (period, penalties) in selection.penalties.iter().enumerate() {
            for (facility, penalty) in penalties.iter().enumerate() {
                let bound = ascent.bound + penalty * (1.0 - 1e-9);
                if ascent.domain.is_free(period, facility) && bound >= cutoff {
                    ascent.domain.fix(
                        model,
                        period,
                        facility,
                        selection.design.open[period][facility],
                    );
                    self.close(bound);
                }
            }
        }
    }

    /// Divides a node on the choice about which its relaxed solutions differ most, by cost.
    pub fn branch(&mut self, model: &Model, node: &Node, ascent: &Ascent, selection: &Selection) {
        let domain = &ascent.domain;
        let is_full = self.nodes.len() * ascent.centre.len() > MOST_MULTIPLIERS;
        let multipliers = if is_full { node.multipliers.clone() } else { ascent.centre[..].into() };
        let child = || Node { domain: domain.clone(), multipliers: multipliers.clone(), ..*node };
        let mut children = [child(), child()];
        match most_divided(model, ascent) {
            Some(Choice::Open { period, facility }) => {
                let is_open = selection.design.open[period][facility];
                children[0].domain.fix(model, period, facility, !is_open);
                children[1].domain.fix(model, period, facility, is_open);
                let penalty = selection.penalties[period][facility] * (1.0 - 1e-9);
                children[0].bound = node.bound.max(ascent.bound + penalty);
            }
            Some(Choice::Size { facility, from }) => {
                children[0].domain.sizes[facility].end = from;
                children[1].domain.sizes[facility].start = from;
            }
            None => return self.push(child()),
        }
        children.into_iter().for_each(|child| self.push(child));
    }
}

enum Choice {
    Open {
        period: usize,
        facility: usize,
    },
    /// Whether its size is this or a later one.
    Size {
        facility: usize,
        from: usize,
    },
}

fn most_divided(model: &Model, ascent: &Ascent) -> Option<Choice> {
    let (domain, periods) = (&ascent.domain, 0..model.blocks.len());
    let mut best = (f64::NEG_INFINITY, None);
    let base = 0.1 * ascent.bound.abs() / model.facilities.len() as f64;
    for facility in 0..model.facilities.len() {
        let size = ascent.usual_size(model, facility);
        let stake = base + model.fixed_cost(facility, size, |_| true);
        let mut consider = |division: f64, choice| {
            if division * stake > best.0 {
                best = (division * stake, Some(choice));
            }
        };
        for period in periods.clone().filter(|&it| domain.is_free(it, facility)) {
            let open = ascent.open[period][facility];
            consider(open.min(1.0 - open) + 1e-3 * open, Choice::Open { period, facility });
        }
        let sizes = domain.sizes[facility].clone();
        if periods.clone().any(|period| domain.may_open(period, facility)) {
            let means = &ascent.sizes[model.size_starts[facility]..];
            for from in sizes.start + 1..sizes.end {
                let [below, above] =
                    [sizes.start..from, from..sizes.end].map(|it| means[it].iter().sum::<f64>());
                consider(below.min(above), Choice::Size { facility, from });
            }
        }
    }
    best.1
}
