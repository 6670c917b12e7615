//! Where distances come from.

use alloc::vec::Vec;

use crate::error::Error;

/// A site or a customer, and how far away it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Near {
    /// The index of the site or customer.
    pub index: u32,
    /// Its distance, which is finite.
    pub distance: f64,
}

/// The distance, time or tariff for one unit of demand, from each site to each customer.
///
/// The solver asks only through [`sites_near`](Self::sites_near) and
/// [`customers_near`](Self::customers_near). Override them where a search is cheaper than asking
/// for every pair. They must agree with each other to the last bit. Each returns its work, in about
/// nanoseconds, as a count that is the same on every machine.
pub trait Distances: Send + Sync {
    /// How many customers there are.
    fn customers(&self) -> usize;

    /// How many sites there are.
    fn sites(&self) -> usize;

    /// How many pairs can be served, if those are few of all.
    fn sparse_pairs(&self) -> Option<usize> {
        None
    }

    /// The distance of a pair. One that is infinite, negative or NaN cannot be served.
    fn distance(&self, customer: usize, site: usize) -> f64;

    /// Fills the empty `found`, in any order, with the `count` nearest of the sites `among` that
    /// are within `radius`, or with all of those if they are fewer. Ties may fall either way.
    /// `among` is ascending, and `radius` may be infinite.
    fn sites_near(
        &self,
        customer: usize,
        among: &[u32],
        count: usize,
        radius: f64,
        found: &mut Vec<Near>,
    ) -> u64 {
        let pairs = among.iter().map(|&site| (site, self.distance(customer, site as usize)));
        Near::select(pairs, count, radius, found)
    }

    /// Fills the empty `found`, in any order, with the customers within `radius` of a site.
    fn customers_near(&self, site: usize, radius: f64, found: &mut Vec<Near>) -> u64 {
        let pairs = (0..self.customers()).map(|index| (index as u32, self.distance(index, site)));
        Near::select(pairs, usize::MAX, radius, found)
    }
}

/// About the nanoseconds that a distance on the plane takes.
const PAIR_WORK: u64 = 3;

impl Near {
    /// Fills `found` with the `count` nearest of `pairs` within `radius`, and returns the work.
    pub fn select(
        pairs: impl Iterator<Item = (u32, f64)>,
        count: usize,
        radius: f64,
        found: &mut Vec<Self>,
    ) -> u64 {
        let mut scanned = 0;
        for (index, distance) in pairs {
            scanned += 1;
            if distance >= 0.0 && distance <= radius.min(f64::MAX) {
                // Adding zero turns -0 into 0, so that distances sort by their bits.
                found.push(Self { index, distance: distance + 0.0 });
            }
        }
        let work = PAIR_WORK * (scanned + found.len() as u64);
        if found.len() > count {
            found.select_nth_unstable_by_key(count, |near| (near.distance.to_bits(), near.index));
            found.truncate(count);
        }
        work
    }
}

/// Every distance, held in memory.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    customers: usize,
    sites: usize,
    values: Vec<f64>,
}

impl Table {
    /// Takes a row for each customer: a pair is at `customer * sites + site`. Infinity marks a pair
    /// that cannot be served.
    pub fn new(customers: usize, sites: usize, values: Vec<f64>) -> Result<Self, Error> {
        Error::Length("distances").unless(customers.checked_mul(sites) == Some(values.len()))?;
        Error::check("a distance", values.iter().copied(), f64::INFINITY)?;
        Ok(Self { customers, sites, values })
    }
}

impl Distances for Table {
    fn customers(&self) -> usize {
        self.customers
    }

    fn sites(&self) -> usize {
        self.sites
    }

    fn distance(&self, customer: usize, site: usize) -> f64 {
        self.values[customer * self.sites + site]
    }
}
