//! The linear relaxation on some of the sites, where no limit ties customers together.

use alloc::vec;
use alloc::vec::Vec;

use crate::model::{Count, Terms};
use crate::primal_dual::{Column, Customer, Mean, Relaxation};
use crate::run::Run;
use crate::tuning::GENERATION_ITERATIONS;

/// Sites, ascending, and how far each is open.
pub(crate) struct WorkingSet(pub Vec<(u32, f64)>);

/// An estimate of the relaxation's solution. No bound rests on it.
pub(crate) struct Solved {
    pub prices: Vec<f64>,
    /// The value of an open site at those prices.
    pub least_value: f64,
    pub cost: f64,
}

impl WorkingSet {
    pub fn sites(&self) -> impl Iterator<Item = u32> {
        self.0.iter().map(|column| column.0)
    }

    pub fn contains(&self, site: u32) -> bool {
        self.0.binary_search_by_key(&site, |column| column.0).is_ok()
    }

    /// Adds sites as closed.
    pub fn add(&mut self, sites: impl Iterator<Item = u32>) {
        self.0.extend(sites.map(|site| (site, 0.0)));
        self.0.sort_by_key(|column| column.0);
        self.0.dedup_by_key(|column| column.0);
    }

    /// Moves the openings. Each of `pairs` is a customer, a site of the set and the cost of a unit.
    /// The set must hold every site that must be open.
    pub async fn solve(
        &mut self,
        customers: &[Customer],
        mut pairs: Vec<(u32, u32, f64)>,
        terms: &[Terms],
        count: Count,
        run: &mut Run,
    ) -> Solved {
        // The relaxation takes the free sites as one group.
        self.0.sort_by_key(|column| terms[column.0 as usize].open);
        let mut index = vec![0; terms.len()];
        (0..).zip(self.sites()).for_each(|(at, site)| index[site as usize] = at);
        pairs.iter_mut().for_each(|pair| pair.1 = index[pair.1 as usize]);
        run.spend(pairs.len(), 35);
        // Its level cannot fall below zero, so the dearest site sets the cost of any terminal.
        let common = self.sites().map(|site| terms[site as usize].fixed).fold(0.0, f64::max);
        let column = |&(site, open): &(u32, f64)| {
            let Terms { fixed, open: must_open, .. } = terms[site as usize];
            Column { open, fixed: fixed - common, existing: must_open.then_some(site) }
        };
        let existing = self.sites().filter(|&site| terms[site as usize].open).count();
        let counts = [count.min, count.max].map(|count| count.saturating_sub(existing) as f64);
        let columns = self.0.iter().map(column).collect();
        let mut relaxation = Relaxation::new(customers, columns, pairs, counts, common);
        for done in 0..GENERATION_ITERATIONS {
            relaxation.iterate(done >= GENERATION_ITERATIONS / 2, &mut run.work);
            run.pace().await;
        }
        let Mean { prices, open, level, cost, unserved } = relaxation.mean();
        self.0.iter_mut().zip(open).for_each(|(column, open)| column.1 = open);
        self.0.sort_by_key(|column| column.0);
        // Demand that no listed site serves costs more than its cap: say twice as much.
        let cost = cost + 2.0 * unserved + common * existing as f64;
        Solved { prices, least_value: common - level, cost }
    }
}
