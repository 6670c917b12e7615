//! The Lagrangian relaxation at given multipliers.
//!
//! Multiplier `i` is what customer `i` pays each site that serves it. The last multiplier is the
//! penalty on a unit of far demand. A site's value is its fixed cost less the most that it can earn:
//! a sum, or a knapsack where its load is limited.

use alloc::vec;
use alloc::vec::Vec;

use super::knapsack::{Item, Knapsack, Packing};
use super::selection::{Selection, safe_sum};
use crate::model::{Model, NONE};
use crate::run::Run;
use crate::tuning::SHORTFALL_BONUS;

pub(crate) struct Relaxation<'a> {
    model: &'a Model,
    /// The range outside which a multiplier cannot raise the bound.
    pub ranges: Vec<[f64; 2]>,
    /// Each customer's pair with an open site without limits, whose cost ends its range.
    last_resort: Vec<u32>,
    pub selection: Selection,
    /// A lower bound on each site's value.
    pub values: Vec<f64>,
    /// How far each relaxed constraint is from being kept.
    pub subgradient: Vec<f64>,
    /// The pairs in use, if the model couples its customers.
    pub taken: Vec<u32>,
    /// How many pairs of each row cost no more than its multiplier.
    lengths: Vec<u32>,
    /// The profit, pair and customer of what each site earns by, laid out as its column is, and
    /// how many it has.
    items: Vec<(f64, u32, u32)>,
    filled: Vec<u32>,
    /// Each site's last knapsack, and whether it is for these multipliers.
    packings: Vec<(Packing, bool)>,
    customer_of: Vec<u32>,
    knapsack: Knapsack,
}

/// What a site earns by a pair.
fn profit_of(model: &Model, prices: &[f64], customer: usize, at: usize) -> f64 {
    let (pair, demand) = (&model.rows.all[at], model.demand[customer]);
    let penalty = if pair.far { prices[prices.len() - 1] * demand } else { 0.0 };
    prices[customer] - pair.cost - penalty
}

impl<'a> Relaxation<'a> {
    pub fn new(model: &'a Model) -> Self {
        let (customers, sites) = (model.customers(), model.sites.len());
        let (mut ranges, mut last_resort, mut customer_of) = (Vec::new(), Vec::new(), Vec::new());
        for customer in 0..customers {
            let resort = model.first_pair(customer, |pair| {
                let site = &model.sites[pair.site as usize];
                site.open && !site.limits_load() && !(model.limits_far() && pair.far)
            });
            let row = model.rows.of(customer);
            let low = if model.has_least { f64::NEG_INFINITY } else { row[0].cost };
            let high = if resort == NONE { f64::INFINITY } else { model.pair(resort).cost };
            ranges.push([low, high]);
            last_resort.push(resort);
            if model.couples_customers() {
                customer_of.extend(row.iter().map(|_| customer as u32));
            }
        }
        ranges.push([0.0, if model.limits_far() { f64::INFINITY } else { 0.0 }]);
        let items = if model.capacitated { model.rows.all.len() } else { 0 };
        Self {
            model,
            ranges,
            last_resort,
            selection: Selection::new(&model.sites, model.side.count, model.total_demand()),
            values: vec![0.0; sites],
            subgradient: vec![0.0; customers + 1],
            taken: Vec::new(),
            lengths: vec![0; customers],
            items: vec![(0.0, 0, 0); items],
            filled: vec![0; sites],
            packings: vec![(Packing { profit: 0.0, linear: 0.0, slope: 0.0 }, false); sites],
            customer_of,
            knapsack: Knapsack::default(),
        }
    }

    /// The bound at these multipliers. It also sets the relaxed solution and the subgradient.
    pub fn evaluate(&mut self, prices: &[f64], run: &mut Run) -> f64 {
        let model = self.model;
        let active = self.value_sites(prices, run);
        // A knapsack is solved only once its site is chosen on a cheaper bound.
        let chosen = loop {
            let chosen = self.selection.choose(&model.sites, &self.values, run);
            let mut settled = true;
            for site in 0..if model.capacitated { model.sites.len() } else { 0 } {
                settled &= !(self.selection.chosen[site] && self.pack(site, prices, run));
            }
            if settled {
                break chosen;
            }
        };
        if model.couples_customers() {
            self.take_pairs(prices, run);
        } else {
            self.count_pairs(prices, active, run);
        }
        safe_sum([self.constant(prices), chosen])
    }

    /// The part of the bound that no choice changes.
    fn constant(&self, prices: &[f64]) -> f64 {
        let (side, customers) = (&self.model.side, self.model.customers());
        let far = if self.model.limits_far() { prices[customers] * side.far_limit } else { 0.0 };
        safe_sum(prices[..customers].iter().copied().chain([side.offset, -far]))
    }

    /// A pair earns, or breaks even without being a last resort, if it costs less than this.
    fn limit(&self, prices: &[f64], customer: usize) -> f64 {
        let price = prices[customer];
        if price < self.ranges[customer][1] { price.next_up() } else { price }
    }

    /// Bounds each site's value, and returns how many pairs earn.
    fn value_sites(&mut self, prices: &[f64], run: &mut Run) -> usize {
        let (model, mut active) = (self.model, 0);
        let coupled = model.couples_customers();
        // The last knapsack's price for weight still gives a bound. One below zero makes dearer
        // pairs earn, so it is held to a part of what a unit of demand pays, to keep the scan short.
        let mut bonus = 0.0;
        if model.has_least {
            let paid: f64 = prices[..model.customers()].iter().map(|price| price.abs()).sum();
            bonus = SHORTFALL_BONUS * paid / model.total_demand().max(f64::MIN_POSITIVE);
        }
        self.packings.iter_mut().for_each(|packing| packing.0.slope = packing.0.slope.max(-bonus));
        self.values.fill(0.0);
        self.filled.fill(0);
        for (customer, &demand) in model.demand.iter().enumerate() {
            let (limit, price, mut length) = (self.limit(prices, customer), prices[customer], 0);
            let row = model.rows.of(customer).iter();
            if coupled {
                let (first, reach) = (model.rows.range(customer).start, limit + bonus * demand);
                for (at, pair) in (first..).zip(row.take_while(|pair| pair.cost < reach)) {
                    let site = pair.site as usize;
                    let profit = profit_of(model, prices, customer, at);
                    self.values[site] += (profit - self.packings[site].0.slope * demand).max(0.0);
                    if model.capacitated && profit >= 0.0 && pair.cost < limit {
                        let place = model.columns.range(site).start + self.filled[site] as usize;
                        self.items[place] = (profit, at as u32, customer as u32);
                        self.filled[site] += 1;
                    }
                    length += 1;
                }
            } else {
                for pair in row.take_while(|pair| pair.cost < limit) {
                    self.values[pair.site as usize] += price - pair.cost;
                    length += 1;
                }
            }
            self.lengths[customer] = length;
            active += length as usize;
        }
        let rounding = (model.customers() + 4) as f64 * f64::EPSILON;
        for (site, terms) in model.sites.iter().enumerate() {
            let slope = self.packings[site].0.slope;
            let rent = slope * if slope > 0.0 { terms.capacity } else { terms.least };
            let sum = self.values[site];
            self.values[site] =
                terms.fixed - sum - rent - (terms.fixed + sum + rent.abs()) * rounding;
            self.packings[site].1 = !terms.limits_load();
        }
        run.spend(active, if coupled { 6 } else { 2 });
        run.spend(model.customers() + model.sites.len() / 4, 12);
        active
    }

    /// Solves a site's knapsack, unless that is done. Returns whether it was not.
    fn pack(&mut self, site: usize, prices: &[f64], run: &mut Run) -> bool {
        if self.packings[site].1 {
            return false;
        }
        let (model, terms) = (self.model, &self.model.sites[site]);
        let start = model.columns.range(site).start;
        let earning = self.items[start..start + self.filled[site] as usize].iter();
        self.knapsack
            .fill(earning.map(|&(profit, at, i)| Item::new(profit, model.demand[i as usize], at)));
        let mut packing = self.knapsack.solve(0.0, terms.capacity, run);
        let taken = self.knapsack.items.iter().filter(|item| item.taken);
        if terms.least > 0.0 && taken.map(|item| item.weight).sum::<f64>() < terms.least {
            self.knapsack.fill(model.columns.of(site).iter().map(|entry| {
                let (customer, at) = (entry.customer as usize, entry.pair as usize);
                let profit = profit_of(model, prices, customer, at);
                Item::new(profit, model.demand[customer], entry.pair)
            }));
            run.spend(self.knapsack.items.len(), 6);
            packing = self.knapsack.solve(terms.least, terms.capacity, run);
        }
        self.filled[site] = 0;
        for item in self.knapsack.items.iter().filter(|item| item.taken) {
            self.items[start + self.filled[site] as usize].1 = item.id;
            self.filled[site] += 1;
        }
        self.values[site] = safe_sum([terms.fixed, -packing.profit]);
        self.packings[site] = (packing, true);
        true
    }

    /// The subgradient of a model that does not couple its customers, by rows or by columns.
    fn count_pairs(&mut self, prices: &[f64], active: usize, run: &mut Run) {
        let (model, chosen) = (self.model, &self.selection.chosen);
        let columns = || (0..chosen.len()).filter(|&j| chosen[j]).map(|j| model.columns.of(j));
        let by_columns = 2 * columns().map(<[_]>::len).sum::<usize>();
        let by_rows = active + 6 * model.customers();
        if by_columns < by_rows {
            self.subgradient[..model.customers()].fill(1.0);
            for entry in columns().flatten() {
                let customer = entry.customer as usize;
                let earns = entry.cost < self.limit(prices, customer);
                self.subgradient[customer] -= f64::from(u8::from(earns));
            }
        } else {
            for (customer, &length) in self.lengths.iter().enumerate() {
                let earning = model.rows.of(customer)[..length as usize].iter();
                let served: u32 = earning.map(|pair| u32::from(chosen[pair.site as usize])).sum();
                self.subgradient[customer] = 1.0 - f64::from(served);
            }
        }
        run.spend(by_columns.min(by_rows), 1);
    }

    /// The pairs in use and the subgradient of a model that couples its customers.
    fn take_pairs(&mut self, prices: &[f64], run: &mut Run) {
        let (model, customers) = (self.model, self.model.customers());
        self.taken.clear();
        for site in (0..model.sites.len()).filter(|&site| self.selection.chosen[site]) {
            if model.capacitated {
                let items = &self.items[model.columns.range(site)][..self.filled[site] as usize];
                self.taken.extend(items.iter().map(|item| item.1));
                continue;
            }
            for entry in model.columns.of(site) {
                let (customer, at) = (entry.customer as usize, entry.pair as usize);
                if entry.cost < self.limit(prices, customer)
                    && profit_of(model, prices, customer, at) >= 0.0
                {
                    self.taken.push(entry.pair);
                }
            }
            run.spend(model.columns.of(site).len(), 3);
        }
        self.subgradient.fill(1.0);
        let mut far = 0.0;
        for &at in &self.taken {
            let customer = self.customer_of[at as usize] as usize;
            self.subgradient[customer] -= 1.0;
            far += if model.pair(at).far { model.demand[customer] } else { 0.0 };
        }
        self.subgradient[customers] =
            if model.limits_far() { far - model.side.far_limit } else { 0.0 };
        let resorts = |&i: &usize| self.subgradient[i] == 1.0 && prices[i] >= self.ranges[i][1];
        self.taken.extend((0..customers).filter(resorts).map(|i| self.last_resort[i]));
        run.spend(self.taken.len() + customers, 3);
    }

    /// For each site, the bound with it closed and with it open.
    pub fn alternatives(&mut self, prices: &[f64], run: &mut Run) -> Vec<[f64; 2]> {
        self.value_sites(prices, run);
        for site in 0..self.model.sites.len() {
            self.pack(site, prices, run);
        }
        let constant = self.constant(prices);
        let bounds = self.selection.alternatives(&self.model.sites, &self.values, run);
        bounds.iter().map(|both| both.map(|bound| safe_sum([constant, bound]))).collect()
    }

    /// The least that using a pair adds to its site's value, after [`Self::alternatives`].
    pub fn surcharge(&self, prices: &[f64], customer: usize, at: usize) -> f64 {
        let (model, site) = (self.model, self.model.site_of(at));
        let (loss, terms) = (-profit_of(model, prices, customer, at), &model.sites[site]);
        if !terms.limits_load() {
            return loss.max(0.0);
        }
        let Packing { profit, linear, slope } = self.packings[site].0;
        let by_slope = loss + slope * self.model.demand[customer] - (linear - profit);
        by_slope.max(if terms.least > 0.0 { 0.0 } else { loss.max(0.0) })
    }
}
