//! The 0-1 knapsack with a least and a greatest weight, by branching outwards from the break item
//! (Pisinger's expanding core, 1995). Profits may be negative. Weights are whole numbers of one
//! unit, so whether a choice fits does not depend on the order in which they are added.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::Range;

use crate::run::Run;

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

    /// The highest ratio comes first.
    fn order(&self, other: &Self) -> Ordering {
        other.ratio.total_cmp(&self.ratio).then(self.id.cmp(&other.id))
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
    most_nodes: usize,
    /// Whether the greedy choice needed items at a loss to reach the least weight.
    filled: bool,
    /// The items that differ from the greedy choice: now, and in the best choice.
    path: Vec<usize>,
    best_path: Vec<usize>,
    /// The items that are in order, and the places across which no item need move.
    sorted: Range<usize>,
    fences: Vec<usize>,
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
        self.items.retain(|item| item.taken || item.weight > 0.0);
        for item in &mut self.items {
            item.ratio = if item.weight > 0.0 { item.profit / item.weight } else { f64::MAX };
        }
        (self.low, self.high, self.filled) = (low, high.min(total), weight < low);
        let goal = if self.filled { low } else { high };
        let (mut profit, mut weight) = self.sort_core(goal, run);
        let mut split = self.sorted.start;
        while split + 1 < self.sorted.end && self.is_short(weight + self.items[split].weight, goal)
        {
            profit += self.items[split].profit;
            weight += self.items[split].weight;
            split += 1;
        }
        let slope = self.items[split].ratio;
        let linear = profit + slope * (goal - weight);
        let rounding = rounding + (slope * goal).abs() * (count + 4) as f64 * f64::EPSILON;

        (self.best, self.nodes, self.most_nodes) = (f64::NEG_INFINITY, 0, run.audit.knapsack_nodes);
        self.best_path.clear();
        self.branch(split, split, profit, weight);
        self.items.iter_mut().enumerate().for_each(|(at, item)| item.taken = at < split);
        self.best_path.iter().for_each(|&at| self.items[at].taken ^= true);
        let sorted = self.sorted.len();
        run.spend(count + sorted * (1 + sorted.ilog2() as usize) + 2 * self.nodes, 5);
        let profit = if self.nodes < self.most_nodes { self.best } else { linear };
        Packing { profit: profit + rounding, linear: linear + rounding, slope }
    }

    /// Whether the break item comes after the items that make up this weight.
    fn is_short(&self, weight: f64, goal: f64) -> bool {
        if self.filled { weight < goal } else { weight <= goal }
    }

    /// Partitions by ratio until a few items hold the break item, and sorts those. Returns the
    /// profit and weight of the items before them. The library's selection would leave an order,
    /// and so a rounding, that may change with the compiler.
    fn sort_core(&mut self, goal: f64, run: &mut Run) -> (f64, f64) {
        let (mut core, mut before) = (0..self.items.len(), (0.0, 0.0));
        self.fences.clear();
        self.fences.extend([0, core.end]);
        while core.len() > 24 {
            let mut three =
                [core.start, core.start + core.len() / 2, core.end - 1].map(|at| self.items[at]);
            three.sort_unstable_by(Item::order);
            let (mut middle, mut sums) = (core.start, before);
            for at in core.clone() {
                let item = self.items[at];
                if item.order(&three[1]).is_lt() {
                    sums = (sums.0 + item.profit, sums.1 + item.weight);
                    self.items.swap(at, middle);
                    middle += 1;
                }
            }
            run.spend(core.len(), 6);
            self.fences.push(middle);
            if self.is_short(sums.1, goal) {
                (core.start, before) = (middle, sums);
            } else {
                core.end = middle;
            }
        }
        self.items[core.clone()].sort_unstable_by(Item::order);
        self.sorted = core;
        before
    }

    /// Sorts the next part, if item `at` lies beyond those that are sorted.
    fn sort_to(&mut self, at: usize) {
        let (Range { start, end }, fences) = (self.sorted.clone(), self.fences.iter().copied());
        let part = if at < start {
            self.sorted.start = fences.filter(|&fence| fence <= at).max().unwrap_or(0);
            self.sorted.start..start
        } else {
            self.sorted.end = fences.filter(|&fence| fence > at).min().unwrap_or(end);
            end..self.sorted.end
        };
        self.items[part].sort_unstable_by(Item::order);
    }

    /// Tries dropping items before `left`, and adding items from `right` on.
    fn branch(&mut self, mut left: usize, mut right: usize, profit: f64, weight: f64) {
        let fits = (self.low..=self.high).contains(&weight);
        if fits && profit > self.best {
            self.best = profit;
            self.best_path.clone_from(&self.path);
        }
        let drops = if fits { self.filled } else { weight > self.high };
        while self.nodes < self.most_nodes {
            self.nodes += 1;
            let at = if drops { left.wrapping_sub(1) } else { right };
            if at >= self.items.len() {
                return;
            }
            if !self.sorted.contains(&at) {
                self.sort_to(at);
            }
            let item = self.items[at];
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Settings;

    #[test]
    fn the_bound_is_the_best_profit_by_enumeration_even_where_the_limits_meet() {
        for seed in 0..3000 {
            let mut run = Run::new(&Settings::new(seed), Default::default());
            let random = &mut run.random;
            let count = 1 + random.below(9);
            let item = |id| Item::new(random.fraction() - 0.5, random.below(9) as f64, id);
            let items: Vec<Item> = (0..count as u32).map(item).collect();
            let sums = |set: usize| {
                let chosen = items.iter().filter(|item| set >> item.id & 1 == 1);
                chosen.fold((0.0, 0.0), |sum, item| (sum.0 + item.profit, sum.1 + item.weight))
            };
            let low = sums(random.below(1 << count)).1 + random.below(2) as f64;
            let high = low + [0.0, 0.0, 3.0, f64::INFINITY][random.below(4)];
            let allowed = (0..1 << count).map(sums).filter(|sum| (low..=high).contains(&sum.1));
            let best = allowed.map(|sum| sum.0).fold(f64::NEG_INFINITY, f64::max);
            let found = Knapsack { items, ..Knapsack::default() }.solve(low, high, &mut run).profit;
            assert!((best..=best + 1e-12).contains(&found), "seed {seed}: {found} for {best}");
        }
    }
}
