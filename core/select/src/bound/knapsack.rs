//! The 0-1 knapsack with a least and a greatest weight, by branching outwards from the break item
//! (Pisinger's expanding core, 1995). Weights are real, and profits may be negative.

use alloc::vec::Vec;

use crate::run::Run;
use crate::tuning::KNAPSACK_NODES;

#[derive(Clone, Copy)]
pub(crate) struct Item {
    pub profit: f64,
    pub weight: f64,
    /// The caller's name for it. No two are the same.
    pub id: u32,
    pub taken: bool,
    ratio: f64,
}

impl Item {
    pub fn new(profit: f64, weight: f64, id: u32) -> Self {
        Self { profit, weight, id, taken: false, ratio: 0.0 }
    }
}

/// Upper bounds on the profit. Both are minus infinity where no choice keeps the limits.
#[derive(Clone, Copy)]
pub(crate) struct Packing {
    /// The best profit, or the linear relaxation's if the search was cut short.
    pub profit: f64,
    pub linear: f64,
    /// The linear relaxation's price for a unit of weight.
    pub slope: f64,
}

#[derive(Default)]
pub(crate) struct Knapsack {
    pub items: Vec<Item>,
    low: f64,
    high: f64,
    best: f64,
    nodes: usize,
    /// Whether the greedy choice needed items at a loss to reach the least weight.
    filled: bool,
    /// The items that differ from the greedy choice: now, and in the best choice.
    path: Vec<usize>,
    best_path: Vec<usize>,
}

impl Knapsack {
    /// Marks the best choice of `items` whose weight is from `low` to `high`.
    pub fn solve(&mut self, low: f64, high: f64, run: &mut Run) -> Packing {
        let (mut profit, mut weight, mut total, mut magnitude) = (0.0, 0.0, 0.0, 0.0);
        for item in &mut self.items {
            item.taken = item.profit >= 0.0;
            profit += item.profit.max(0.0);
            weight += if item.taken { item.weight } else { 0.0 };
            total += item.weight;
            magnitude += item.profit.abs();
        }
        let count = self.items.len();
        run.spend(count + 5, 4);
        let rounding = magnitude * (count + 4) as f64 * f64::EPSILON;
        if (low..=high).contains(&weight) {
            return Packing { profit: profit + rounding, linear: profit + rounding, slope: 0.0 };
        }
        if total < low || low > high {
            return Packing { profit: f64::NEG_INFINITY, linear: f64::NEG_INFINITY, slope: 0.0 };
        }
        for item in &mut self.items {
            let weightless = if item.taken { f64::MAX } else { f64::MIN };
            item.ratio = if item.weight > 0.0 { item.profit / item.weight } else { weightless };
        }
        self.items.sort_unstable_by(|a, b| b.ratio.total_cmp(&a.ratio).then(a.id.cmp(&b.id)));
        (self.low, self.high, self.filled) = (low, high.min(total), weight < low);
        let goal = if self.filled { low } else { high };
        let (mut profit, mut weight, mut split) = (0.0, 0.0, 0);
        while split + 1 < count && weight + self.items[split].weight <= goal {
            let next = &self.items[split];
            if self.filled && weight + next.weight == goal {
                break;
            }
            (profit, weight, split) = (profit + next.profit, weight + next.weight, split + 1);
        }
        let slope = self.items[split].ratio;
        let linear = profit + slope * (goal - weight);
        let rounding = rounding + (slope * goal).abs() * (count + 4) as f64 * f64::EPSILON;

        (self.best, self.nodes) = (f64::NEG_INFINITY, 0);
        self.best_path.clear();
        self.branch(split, split, profit, weight);
        self.items.iter_mut().enumerate().for_each(|(at, item)| item.taken = at < split);
        self.best_path.iter().for_each(|&at| self.items[at].taken ^= true);
        run.spend(count * (2 + count.ilog2() as usize) + 2 * self.nodes, 4);
        let profit = if self.nodes < KNAPSACK_NODES { self.best } else { linear };
        Packing { profit: profit + rounding, linear: linear + rounding, slope }
    }

    /// Tries dropping items before `left`, and adding items from `right` on.
    fn branch(&mut self, mut left: usize, mut right: usize, profit: f64, weight: f64) {
        let fits = (self.low..=self.high).contains(&weight);
        if fits && profit > self.best {
            self.best = profit;
            self.best_path.clone_from(&self.path);
        }
        let drops = if fits { self.filled } else { weight > self.high };
        while self.nodes < KNAPSACK_NODES {
            self.nodes += 1;
            let at = if drops { left.wrapping_sub(1) } else { right };
            let Some(&item) = self.items.get(at) else { return };
            // No completion gains more than this item's ratio for each unit of weight that it moves.
            let slope = match (fits, drops) {
                (false, _) => item.ratio,
                (true, true) => item.ratio.min(0.0),
                (true, false) => item.ratio.max(0.0),
            };
            let limit = if slope > 0.0 { self.high } else { self.low };
            if item.weight == 0.0 || profit + slope * (limit - weight) <= self.best {
                return;
            }
            self.path.push(at);
            if drops {
                left -= 1;
                self.branch(left, right, profit - item.profit, weight - item.weight);
            } else {
                right += 1;
                self.branch(left, right, profit + item.profit, weight + item.weight);
            }
            self.path.pop();
        }
    }
}
