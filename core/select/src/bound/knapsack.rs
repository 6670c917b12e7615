//! The 0-1 knapsack with a least and a greatest weight, by dynamic programming outwards from the
//! break item (Pisinger's minimal core, 1997). Profits may be negative. Weights are whole numbers of
//! one unit, so whether a choice fits does not depend on the order in which they are added.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::mem::take;
use core::ops::Range;

use crate::model::NONE;
use crate::run::Run;

/// The work of one state in one merge.
const STATE_WORK: u64 = 6;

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
    /// The best profit, unless the search was cut short.
    pub profit: f64,
    pub linear: f64,
    /// The linear relaxation's price for a unit of weight.
    pub slope: f64,
}

/// A choice of items, as the last of its changes to the greedy choice.
#[derive(Clone, Copy, Default)]
struct State {
    weight: f64,
    profit: f64,
    change: u32,
}

#[derive(Default)]
pub(crate) struct Knapsack {
    pub items: Vec<Item>,
    low: f64,
    high: f64,
    /// Whether all the items together are within the greatest weight.
    takes_all: bool,
    /// Whether the greedy choice needed items at a loss to reach the least weight.
    filled: bool,
    best: State,
    /// In the order of their weights, and room for the next ones.
    states: Vec<State>,
    spare: Vec<State>,
    /// Each is an item, and the change before it.
    changes: Vec<(u32, u32)>,
    /// The items that are in order, and the places across which no item need move.
    sorted: Range<usize>,
    fences: Vec<usize>,
}

impl Knapsack {
    pub fn fill(&mut self, items: impl Iterator<Item = Item>) {
        self.items.clear();
        self.items.extend(items);
    }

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
        self.takes_all = high >= total;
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

        let profit = self.search(split, State { weight, profit, change: NONE }, linear, run);
        self.items.iter_mut().enumerate().for_each(|(at, item)| item.taken = at < split);
        let mut change = self.best.change;
        while let Some(&(at, before)) = self.changes.get(change as usize) {
            self.items[at as usize].taken ^= true;
            change = before;
        }
        let sorted = self.sorted.len();
        run.spend(count + sorted * (1 + sorted.ilog2() as usize), 5);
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

    /// The item of this rank, which is sorted or next to those that are.
    fn sorted_item(&mut self, at: usize) -> &Item {
        if self.sorted.contains(&at) {
            return &self.items[at];
        }
        let (Range { start, end }, fences) = (self.sorted.clone(), self.fences.iter().copied());
        let part = if at < start {
            self.sorted.start = fences.filter(|&fence| fence <= at).max().unwrap_or(0);
            self.sorted.start..start
        } else {
            self.sorted.end = fences.filter(|&fence| fence > at).min().unwrap_or(end);
            end..self.sorted.end
        };
        self.items[part].sort_unstable_by(Item::order);
        &self.items[at]
    }

    /// Improves on the greedy choice of the items before `split`, by dropping and adding the items
    /// nearest to it in turn. Returns a bound on the profit, which is the best if the search ends.
    fn search(&mut self, split: usize, greedy: State, linear: f64, run: &mut Run) -> f64 {
        let (slope, mut core, mut work) = (self.items[split].ratio, split..split, 0);
        self.best = State { profit: f64::NEG_INFINITY, ..greedy };
        if (self.low..=self.high).contains(&greedy.weight) {
            self.best = greedy;
        }
        self.changes.clear();
        self.states.clear();
        self.states.push(greedy);
        let mut drops = true;
        while !self.states.is_empty() && core.len() < self.items.len() {
            if work >= run.audit.knapsack_states {
                let ratios = self.next_ratios(&core);
                let bounds = self.states.iter().map(|state| self.bound(state, ratios));
                run.spend(work, STATE_WORK);
                return bounds.fold(self.best.profit, f64::max).min(linear);
            }
            drops = core.end == self.items.len() || (!drops && core.start > 0);
            let at = if drops { core.start - 1 } else { core.end };
            core = core.start.min(at)..core.end.max(at + 1);
            let item = *self.sorted_item(at);
            // Dembo and Hammer's test: changing an item costs at least its reduced profit.
            if linear - (item.profit - slope * item.weight).abs() > self.best.profit {
                let ratios = self.next_ratios(&core);
                work += 2 * self.states.len();
                self.merge(at, if drops { -1.0 } else { 1.0 }, ratios);
            }
        }
        run.spend(work + core.len(), STATE_WORK);
        self.best.profit
    }

    /// The ratios of the next item to drop and of the next to add.
    fn next_ratios(&mut self, core: &Range<usize>) -> [f64; 2] {
        let (drops, adds) = (core.start > 0, core.end < self.items.len());
        [
            if drops { self.sorted_item(core.start - 1).ratio } else { f64::MAX },
            if adds { self.sorted_item(core.end).ratio } else { f64::MIN },
        ]
    }

    /// No completion of a state gains more than these ratios for each unit of weight that it moves.
    fn bound(&self, state: &State, [drop, add]: [f64; 2]) -> f64 {
        let gain =
            |limit: f64| (limit - state.weight) * if limit < state.weight { drop } else { add };
        let (at_low, at_high) = (gain(self.low), gain(self.high));
        state.profit + if at_low > at_high { at_low } else { at_high }
    }

    /// Joins the states with those that change one item, in the order of their weights. It keeps
    /// those that no other dominates, and whose bound beats the best.
    fn merge(&mut self, at: usize, sign: f64, ratios: [f64; 2]) {
        let (old, mut new) = (take(&mut self.states), take(&mut self.spare));
        let (weight, profit) = (sign * self.items[at].weight, sign * self.items[at].profit);
        let (mut kept, mut changed) = (0, 0);
        new.clear();
        while changed < old.len() || kept < old.len() {
            let changes = kept == old.len()
                || (changed < old.len() && old[changed].weight + weight < old[kept].weight);
            let mut state = old[if changes { changed } else { kept }];
            if changes {
                (state.weight, state.profit) = (state.weight + weight, state.profit + profit);
            }
            (kept, changed) = (kept + usize::from(!changes), changed + usize::from(changes));
            let lighter_dominates = |last: &State| {
                last.profit >= state.profit && (self.low == 0.0 || last.weight == state.weight)
            };
            if new.last().is_some_and(lighter_dominates) {
                continue;
            }
            let is_best =
                state.profit > self.best.profit && (self.low..=self.high).contains(&state.weight);
            if !is_best && self.bound(&state, ratios) <= self.best.profit {
                continue;
            }
            if changes {
                self.changes.push((at as u32, state.change));
                state.change = self.changes.len() as u32 - 1;
            }
            if is_best {
                self.best = state;
            }
            let is_dominated = |last: &mut State| {
                last.profit <= state.profit && (self.takes_all || last.weight == state.weight)
            };
            while new.pop_if(is_dominated).is_some() {}
            new.push(state);
        }
        (self.states, self.spare) = (new, old);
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
