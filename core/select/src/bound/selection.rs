//! The relaxation's choice of sites, once each has a value.

use alloc::vec;
use alloc::vec::Vec;

use super::counted::{self, Offer};
use super::knapsack::{Item, Knapsack};
use crate::model::{Count, Terms};
use crate::run::Run;

/// Chooses the sites of least value, as many as the count allows. If they cannot hold the demand,
/// it finds the cheapest that can.
pub(crate) struct Selection {
    pub chosen: Vec<bool>,
    free: Vec<u32>,
    /// How many of the free sites may open.
    count: Count,
    /// The demand that the free sites must hold.
    shortfall: f64,
    knapsack: Knapsack,
    order: Vec<(f64, u32)>,
}

impl Selection {
    pub fn new(sites: &[Terms], count: Count, demand: f64) -> Self {
        let free: Vec<u32> = (0..sites.len() as u32).filter(|&j| !sites[j as usize].open).collect();
        let open = sites.len() - free.len();
        let held: f64 = sites.iter().filter(|site| site.open).map(|site| site.capacity).sum();
        let max = count.max.saturating_sub(open).min(free.len());
        let count = Count { min: count.min.saturating_sub(open).min(max), max };
        let smallest = sites.iter().map(|site| site.capacity).fold(f64::INFINITY, f64::min);
        let shortfall = demand - held;
        let implied = count.min > 0 && smallest * count.min as f64 >= shortfall;
        Self {
            chosen: sites.iter().map(|site| site.open).collect(),
            free,
            count,
            shortfall: if implied { 0.0 } else { shortfall },
            knapsack: Knapsack::default(),
            order: Vec::new(),
        }
    }

    /// Sets `chosen`, and returns a lower bound on the sum of the open sites' values.
    pub fn choose(&mut self, sites: &[Terms], values: &[f64], run: &mut Run) -> f64 {
        let by_count = self.by_count(values, run);
        let chosen = self.free.iter().filter(|&&j| self.chosen[j as usize]);
        if self.shortfall <= 0.0
            || chosen.map(|&j| sites[j as usize].capacity).sum::<f64>() >= self.shortfall
        {
            return by_count;
        }
        let by_capacity = self.by_capacity(sites, values, None, run);
        let items = &self.knapsack.items;
        let taken = items.iter().filter(|item| item.taken).count();
        if (self.count.min..=self.count.max).contains(&taken) {
            items.iter().for_each(|item| self.chosen[item.id as usize] = item.taken);
            return by_count.max(by_capacity);
        }
        let offer = |&site: &u32| Offer {
            value: values[site as usize],
            capacity: sites[site as usize].capacity.min(self.shortfall),
            site,
        };
        let offers = self.free.iter().map(offer).filter(|offer| offer.value < f64::MAX).collect();
        let (by_both, chosen) = counted::choose(offers, self.shortfall, self.count, run);
        self.free.iter().for_each(|&j| self.chosen[j as usize] = false);
        chosen.iter().for_each(|&j| self.chosen[j as usize] = true);
        let open = sites.iter().zip(values).filter(|site| site.0.open).map(|site| *site.1);
        safe_sum(open.chain([by_both])).max(by_count).max(by_capacity)
    }

    fn by_count(&mut self, values: &[f64], run: &mut Run) -> f64 {
        let mut gaining = 0;
        for &j in &self.free {
            self.chosen[j as usize] = values[j as usize] < 0.0;
            gaining += usize::from(values[j as usize] < 0.0);
        }
        let wanted = gaining.clamp(self.count.min, self.count.max);
        if wanted != gaining {
            // Only the sites on one side of zero can change.
            let fewer = wanted < gaining;
            let side = self.free.iter().filter(|&&j| self.chosen[j as usize] == fewer);
            self.order.clear();
            self.order.extend(side.map(|&j| (values[j as usize], j)));
            let split = if fewer { wanted } else { wanted - gaining };
            if split < self.order.len() {
                let ascending =
                    |a: &(f64, u32), b: &(f64, u32)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
                self.order.select_nth_unstable_by(split, ascending);
            }
            for (rank, &(_, j)) in self.order.iter().enumerate() {
                self.chosen[j as usize] = rank < split;
            }
            run.spend(self.order.len(), 8);
        }
        run.spend(values.len(), 3);
        safe_sum(values.iter().zip(&self.chosen).filter(|(_, chosen)| **chosen).map(|(v, _)| *v))
    }

    /// The least value of sites that hold the demand, with one free site open or closed if given.
    fn by_capacity(
        &mut self,
        sites: &[Terms],
        values: &[f64],
        fixed: Option<(usize, bool)>,
        run: &mut Run,
    ) -> f64 {
        let opened = |j: usize| sites[j].open || fixed == Some((j, true));
        let held = fixed.filter(|fixed| fixed.1).map_or(0.0, |(j, _)| sites[j].capacity);
        let usable = |&j: &usize| fixed.is_none_or(|fixed| fixed.0 != j) && values[j] < f64::MAX;
        let item =
            |j: usize| Item::new(-values[j], sites[j].capacity.min(self.shortfall), j as u32);
        self.knapsack.fill(self.free.iter().map(|&j| j as usize).filter(usable).map(item));
        let packing = self.knapsack.solve((self.shortfall - held).max(0.0), f64::INFINITY, run);
        let open = (0..sites.len()).filter(|&j| opened(j)).map(|j| values[j]);
        safe_sum(open.chain([-packing.profit]))
    }

    /// For each site, what [`choose`](Self::choose) would return with it closed, and with it open.
    pub fn alternatives(
        &mut self,
        sites: &[Terms],
        values: &[f64],
        run: &mut Run,
    ) -> Vec<[f64; 2]> {
        let base = self.by_count(values, run);
        let (mut worst_in, mut best_out, mut taken) = (f64::NEG_INFINITY, f64::INFINITY, 0);
        for j in self.free.iter().map(|&j| j as usize) {
            if self.chosen[j] {
                (worst_in, taken) = (worst_in.max(values[j]), taken + 1);
            } else {
                best_out = best_out.min(values[j]);
            }
        }
        let released = if taken < self.count.max { worst_in.max(0.0) } else { worst_in };
        let replaced = if taken > self.count.min { best_out.min(0.0) } else { best_out };
        let mut bounds = vec![[f64::INFINITY, base]; sites.len()];
        for at in 0..self.free.len() {
            let j = self.free[at] as usize;
            bounds[j] = match self.chosen[j] {
                true => [safe_sum([base, -values[j], replaced]), base],
                false => [base, safe_sum([base, values[j], -released])],
            };
            if self.shortfall > 0.0 && self.free.len() <= crate::tuning::PROBED_SITES {
                for open in [false, true] {
                    let bound = &mut bounds[j][usize::from(open)];
                    *bound = bound.max(self.by_capacity(sites, values, Some((j, open)), run));
                }
            }
        }
        bounds
    }
}

/// A sum less the most that rounding can have added to it. It is infinite only if a term is,
/// so that no overflow can pass for a proof.
pub(crate) fn safe_sum(terms: impl IntoIterator<Item = f64>) -> f64 {
    let (mut sum, mut magnitude, mut count) = (0.0, 0.0, 2.0);
    for term in terms {
        if term == f64::INFINITY {
            return term;
        }
        (sum, magnitude, count) = (sum + term, magnitude + term.abs(), count + 1.0);
    }
    if magnitude == f64::INFINITY { -f64::MAX } else { sum - magnitude * count * f64::EPSILON }
}
