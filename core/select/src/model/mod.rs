//! The one integer program to which every objective is brought.
//!
//! Open between `count.min` and `count.max` sites, and give each customer one of its listed pairs
//! with an open site. Each load stays between the site's least throughput and its capacity, and the
//! demand on far pairs stays within `far_limit`. Minimise the fixed costs and the pairs' costs.

pub(crate) mod divisor;
pub(crate) mod dominance;
pub(crate) mod reduce;

use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::Range;

use crate::answer::TOLERANCE;
use divisor::CostDivisor;

/// No site, or no pair.
pub(crate) const NONE: u32 = u32::MAX;

/// A site in a customer's row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pair {
    pub cost: f64,
    pub site: u32,
    /// Whether the customer is left uncovered by it.
    pub far: bool,
}

/// A customer in a site's column.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Entry {
    pub cost: f64,
    pub customer: u32,
    /// Its index among all the rows' pairs.
    pub pair: u32,
}

/// Lists laid end to end.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    starts: Vec<u32>,
    pub all: Vec<T>,
}

impl<T> Lists<T> {
    pub fn new() -> Self {
        Self { starts: vec![0], all: Vec::new() }
    }

    pub fn single(all: Vec<T>) -> Self {
        Self { starts: vec![0, all.len() as u32], all }
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.all.extend(list);
        self.starts.push(self.all.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn range(&self, list: usize) -> Range<usize> {
        self.starts[list] as usize..self.starts[list + 1] as usize
    }

    pub fn of(&self, list: usize) -> &[T] {
        &self.all[self.range(list)]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> {
        self.starts.windows(2).map(|ends| &self.all[ends[0] as usize..ends[1] as usize])
    }

    /// Sorts each list. Equal items keep their order.
    pub fn sort_each(&mut self, order: impl Fn(&T, &T) -> Ordering) {
        for ends in self.starts.windows(2) {
            self.all[ends[0] as usize..ends[1] as usize].sort_by(&order);
        }
    }

    /// The same lists, of what `change` makes of each item.
    pub fn map<U>(&self, change: impl Fn(&T) -> U) -> Lists<U> {
        Lists { starts: self.starts.clone(), all: self.all.iter().map(change).collect() }
    }

    /// For each of `keys` keys, what `entry` makes of the list, place and item that have that key.
    pub fn transposed<U: Clone + Default>(
        &self,
        keys: usize,
        key: impl Fn(&T) -> u32,
        entry: impl Fn(u32, u32, &T) -> U,
    ) -> Lists<U> {
        let mut starts = vec![0; keys + 1];
        self.all.iter().for_each(|item| starts[key(item) as usize + 1] += 1);
        (0..keys).for_each(|key| starts[key + 1] += starts[key]);
        let (mut next, mut all) = (starts.clone(), vec![U::default(); self.all.len()]);
        for list in 0..self.len() {
            for at in self.range(list) {
                let next = &mut next[key(&self.all[at]) as usize];
                all[*next as usize] = entry(list as u32, at as u32, &self.all[at]);
                *next += 1;
            }
        }
        Lists { starts, all }
    }
}

/// A site's terms.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terms {
    pub fixed: f64,
    pub capacity: f64,
    pub least: f64,
    /// Whether it must be open.
    pub open: bool,
}

impl Terms {
    pub fn unlimited(fixed: f64, open: bool) -> Self {
        Self { fixed, capacity: f64::INFINITY, least: 0.0, open }
    }

    pub fn limits_load(&self) -> bool {
        self.capacity < f64::INFINITY || self.least > 0.0
    }

    /// How far a load lies outside the limits.
    pub fn violation(&self, load: f64) -> f64 {
        (load - self.capacity).max(self.least - load).max(0.0)
    }
}

/// How many sites may be open.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Count {
    pub min: usize,
    pub max: usize,
}

/// What a model holds beside its customers, sites and pairs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SideConstraints {
    pub count: Count,
    pub far_limit: f64,
    /// The cost of what is decided already.
    pub offset: f64,
    pub divisor: CostDivisor,
    /// The objective is this less the cost, where it is coverage. Otherwise it is infinite.
    pub total: f64,
}

pub(crate) struct Model {
    /// In whole units, as are the limits, so that every sum and difference is exact.
    pub demand: Vec<f64>,
    pub sites: Vec<Terms>,
    /// Each customer's pairs, cheapest first. No row is empty.
    pub rows: Lists<Pair>,
    pub columns: Lists<Entry>,
    pub side: SideConstraints,
    /// Whether some site limits its load.
    pub capacitated: bool,
    /// Whether some site has a least throughput.
    pub has_least: bool,
    /// More than any solution costs.
    pub ceiling: f64,
    /// The design that is known to an audit, if it is a solution of this model.
    pub known: Option<Solution>,
}

/// Open sites, and each customer's pair.
#[derive(Clone, Debug)]
pub(crate) struct Solution {
    pub open: Vec<bool>,
    pub pairs: Vec<u32>,
    pub cost: f64,
}

impl Solution {
    pub fn open_sites(&self) -> impl Iterator<Item = usize> {
        (0..self.open.len()).filter(|&site| self.open[site])
    }
}

pub(crate) fn count_open(open: &[bool]) -> usize {
    open.iter().filter(|&&open| open).count()
}

impl Model {
    pub fn new(
        demand: Vec<f64>,
        sites: Vec<Terms>,
        rows: Lists<Pair>,
        mut side: SideConstraints,
    ) -> Self {
        let entry = |customer, pair, item: &Pair| Entry { cost: item.cost, customer, pair };
        let columns = rows.transposed(sites.len(), |pair| pair.site, entry);
        side.count.max = side.count.max.min(sites.len());
        let dearest: f64 = rows.iter().filter_map(|row| row.last()).map(|pair| pair.cost).sum();
        let fixed = sites.iter().map(|site| site.fixed).fold(0.0, f64::max);
        let most = side.offset + dearest + fixed * side.count.max as f64;
        let ceiling = most + side.divisor.size.max(if most > 0.0 { 1e-3 * most } else { 1.0 });
        let capacitated = sites.iter().any(Terms::limits_load);
        let has_least = sites.iter().any(|site| site.least > 0.0);
        Self { demand, sites, rows, columns, side, capacitated, has_least, ceiling, known: None }
    }

    pub fn customers(&self) -> usize {
        self.demand.len()
    }

    pub fn total_demand(&self) -> f64 {
        self.demand.iter().sum()
    }

    /// A measure of one pass over the model.
    pub fn size(&self) -> usize {
        self.rows.all.len() + 2 * (self.demand.len() + self.sites.len()) + 20
    }

    pub fn pair(&self, pair: u32) -> &Pair {
        &self.rows.all[pair as usize]
    }

    pub fn site_of(&self, pair: usize) -> usize {
        self.rows.all[pair].site as usize
    }

    /// A customer's cheapest pair that is `wanted`, or [`NONE`].
    pub fn first_pair(&self, customer: usize, wanted: impl Fn(&Pair) -> bool) -> u32 {
        self.rows
            .range(customer)
            .find(|&at| wanted(&self.rows.all[at]))
            .map_or(NONE, |at| at as u32)
    }

    pub fn limits_far(&self) -> bool {
        self.side.far_limit < f64::INFINITY
    }

    /// Whether a customer may have to take another than its cheapest open pair.
    pub fn couples_customers(&self) -> bool {
        self.capacitated || self.limits_far()
    }

    /// A part of the search whose bound reaches this holds nothing better than `cost`.
    pub fn cutoff(&self, cost: f64) -> f64 {
        let cost = cost.min(self.ceiling);
        let objective = cost.min(self.side.total - cost).max(1e-5 * cost);
        (cost - objective * TOLERANCE / 2.0).min(self.side.divisor.below(cost))
    }

    /// Prices these choices, if they keep every constraint.
    pub fn solution(&self, open: Vec<bool>, pairs: Vec<u32>) -> Option<Solution> {
        let (mut load, mut far, mut cost) = (vec![0.0; open.len()], 0.0, self.side.offset);
        for (&pair, &demand) in pairs.iter().zip(&self.demand) {
            let pair = self.rows.all.get(pair as usize).filter(|pair| open[pair.site as usize])?;
            load[pair.site as usize] += demand;
            far += if pair.far { demand } else { 0.0 };
            cost += pair.cost;
        }
        for ((site, &open), &load) in self.sites.iter().zip(&open).zip(&load) {
            if if open { site.violation(load) > 0.0 } else { site.open } {
                return None;
            }
            cost += if open { site.fixed } else { 0.0 };
        }
        let Count { min, max } = self.side.count;
        let is_kept = (min..=max).contains(&count_open(&open)) && far <= self.side.far_limit;
        is_kept.then_some(Solution { open, pairs, cost })
    }

    /// Each customer's cheapest pair with an open site, or [`NONE`].
    pub fn cheapest(&self, open: &[bool]) -> Vec<u32> {
        (0..self.customers()).map(|i| self.first_pair(i, |pair| open[pair.site as usize])).collect()
    }
}

/// Keeps the cheaper of two solutions in `best`, and tells whether that is `found`.
pub(crate) fn keep_cheaper(best: &mut Option<Solution>, found: Option<Solution>) -> bool {
    let better = |found: &Solution| best.as_ref().is_none_or(|best| found.cost < best.cost);
    found.filter(better).map(|found| *best = Some(found)).is_some()
}
