//! Best-first branch and bound, which can be left and taken up again.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::node::Node;
use crate::model::{Model, Solution};
use crate::run::Run;
use crate::tuning::{NODE_SCHEDULE, NODE_STEP, ROUNDING_PERIOD};

pub(crate) struct Tree {
    /// Open nodes by the bits of their bound, which is not negative, and then newest first.
    queue: BTreeMap<(u64, u64), Node>,
    /// Nodes that are searched depth first, since the queue is full.
    stack: Vec<Node>,
    most_bytes: usize,
    made: u64,
    work: u64,
    rounding_work: u64,
}

impl Tree {
    pub fn new(root: Node, run: &Run) -> Self {
        let (queue, stack, most_bytes) = (BTreeMap::new(), Vec::new(), run.audit.tree_bytes);
        let mut tree = Self { queue, stack, most_bytes, made: 0, work: 0, rounding_work: 0 };
        tree.push(root);
        tree
    }

    fn push(&mut self, node: Node) {
        self.made += 1;
        let bytes = node.fixings.bytes() + 8 * node.duals.prices.len() + 200;
        if self.queue.len() < self.most_bytes / bytes && self.stack.is_empty() {
            self.queue.insert(((node.bound + 0.0).to_bits(), !self.made), node);
        } else {
            self.stack.push(node);
        }
    }

    /// The least bound of an open node: infinite once the search is complete.
    pub fn bound(&self) -> f64 {
        let open = self.queue.values().take(1).chain(&self.stack);
        open.map(|node| node.bound).fold(f64::INFINITY, f64::min)
    }

    /// Searches until it beats `incumbent`, is complete, or the work count reaches `end`.
    pub async fn search(
        &mut self,
        model: &Model,
        incumbent: f64,
        end: u64,
        run: &mut Run,
    ) -> Option<Solution> {
        while run.work < end {
            let mut node = self.stack.pop().or_else(|| Some(self.queue.pop_first()?.1))?;
            if node.bound >= model.cutoff(incumbent) {
                continue;
            }
            let (before, rounds) = (run.work, self.rounding_work * ROUNDING_PERIOD <= self.work);
            node.duals.step = node.duals.step.max(NODE_STEP);
            let schedule = NODE_SCHEDULE.after(node.stalls);
            let visit = node.visit(model, incumbent, &schedule, rounds, u64::MAX, run).await;
            self.work += run.work - before;
            self.rounding_work += visit.rounding_work;
            run.pace().await;
            if let Some(branch) = visit.branch {
                let mut other = node.clone();
                branch.apply(false, model, &mut other.fixings);
                branch.apply(true, model, &mut node.fixings);
                self.push(other);
            }
            if node.bound < f64::INFINITY {
                self.push(node);
            }
            if visit.found.is_some() {
                return visit.found;
            }
        }
        None
    }
}
