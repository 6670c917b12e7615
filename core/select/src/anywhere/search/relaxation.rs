//! The linear relaxation on a list of sites, by a primal–dual hybrid gradient method with diagonal
//! steps (Pock and Chambolle, 2011).
//!
//! It seeks the saddle point of: all prices, plus each site's opening × (fixed cost − gain).

use alloc::vec;
use alloc::vec::Vec;

use super::index::Index;
use super::site::Site;
use crate::anywhere::proof::{Model, larger};
use crate::anywhere::tuning::CLOSED_STEP;

/// A cluster's terms. Its price and its costs are counted in units of its `cap`.
#[derive(Clone, Copy)]
struct Row {
    /// Where its pairs end.
    end: usize,
    /// The most that its price may reach: no site that costs more is listed.
    cap: f64,
    /// The share of the cluster that each pair stands for.
    part: f32,
    /// Weight × cap × part.
    worth: f64,
    /// How far its price should move in a step, before the sites' share in it.
    stride: f32,
    step: f32,
    price: f32,
    sum: f64,
}

pub struct Relaxation {
    rows: Vec<Row>,
    /// Each row's sites and their costs, the cheapest first.
    pairs: Vec<(u32, f32)>,
    sites: Vec<Site>,
    steps: Vec<f64>,
    gains: Vec<f64>,
    open_sums: Vec<f64>,
    /// The gain of an open site.
    level: f64,
    level_sum: f64,
    pub iterations: u32,
    summed: f64,
}

/// The mean of the iterates.
pub struct Solution {
    pub prices: Vec<f64>,
    /// In the order of `existing`.
    pub sites: Vec<Site>,
    pub level: f64,
    /// The cost of the fractional design, which no bound of this kind can pass.
    pub cost: f64,
}

impl Relaxation {
    /// A price may rise by `room` × its `scale`, and moves by about `stride` × its scale in a step.
    pub fn new(
        model: &Model,
        index: &mut Index,
        from: &Solution,
        scales: &[f64],
        (room, stride): (f64, f64),
        work: &mut u64,
    ) -> Self {
        let (prices, sites, level) = (&from.prices, from.sites.clone(), from.level);
        let caps: Vec<f64> =
            prices.iter().zip(scales).map(|(price, scale)| price + room * scale).collect();
        index.set_prices(model, &caps);
        let (mut found, mut ends) = (Vec::new(), vec![0; caps.len() + 1]);
        for (number, site) in (0u32..).zip(&sites) {
            index.near(model, site.at, site.surcharge, work, |row, distance| {
                let spread = model.clusters[row].spread;
                for shift in &[-spread, spread][..1 + usize::from(spread > 0.0)] {
                    let cost = site.surcharge + model.rates.outbound * (distance + shift);
                    if cost < caps[row] {
                        found.push((row as u32, number, (cost / caps[row]) as f32));
                        ends[row + 1] += 1;
                    }
                }
            });
        }
        *work += 35 * found.len() as u64;
        (1..ends.len()).for_each(|row| ends[row] += ends[row - 1]);
        let mut pairs = vec![(0, 0.0); found.len()];
        for (row, site, cost) in found {
            pairs[ends[row as usize]] = (site, cost);
            ends[row as usize] += 1;
        }
        let mut start = 0;
        let rows = (model.clusters.iter().enumerate()).map(|(row, cluster)| {
            let (end, cap) = (ends[row], caps[row]);
            pairs[start..end].sort_by(|a: &(u32, f32), b| a.1.total_cmp(&b.1));
            start = end;
            let part = if cluster.spread > 0.0 { 0.5 } else { 1.0 };
            let (stride, price) = ((stride * scales[row] / cap) as f32, (prices[row] / cap) as f32);
            let worth = cluster.weight * cap * f64::from(part);
            Row { end, cap, part, worth, stride, step: 0.0, price, sum: 0.0 }
        });
        let (rows, zeros) = (rows.collect(), vec![0.0; sites.len()]);
        let (steps, gains, open_sums) = (zeros.clone(), zeros.clone(), zeros);
        Self {
            rows,
            pairs,
            sites,
            steps,
            gains,
            open_sums,
            level,
            level_sum: 0.0,
            iterations: 0,
            summed: 0.0,
        }
    }

    /// Sets steps that keep the method stable while each cluster's sites stay as they are. A site's
    /// step follows its opening, so the many that are closed hardly slow the prices.
    fn set_steps(&mut self) {
        let sizes: Vec<f64> = self.sites.iter().map(|site| site.open + CLOSED_STEP).collect();
        self.gains.fill(0.0);
        self.steps.fill(0.0);
        let mut start = 0;
        for row in &mut self.rows {
            let (mut size, reach) = (0.0, row.price + row.stride);
            for &(site, cost) in
                self.pairs[start..row.end].iter().take_while(|pair| pair.1 <= reach)
            {
                size += sizes[site as usize];
                self.steps[site as usize] += row.worth * f64::from(row.stride);
                self.gains[site as usize] += row.worth * f64::from((row.price - cost).max(0.0));
            }
            row.step = row.stride / (size as f32 * row.part).max(1.0);
            start = row.end;
        }
        let least = self.steps.iter().sum::<f64>() / self.steps.len() as f64 / 100.0 + 1e-300;
        for (step, size) in self.steps.iter_mut().zip(sizes) {
            *step = size / larger(*step, least);
        }
    }

    /// One step of the prices and one of the openings, which may be `averaged` into the solution.
    pub fn iterate(&mut self, model: &Model, averaged: bool, work: &mut u64) {
        let weight = f64::from(averaged);
        if self.iterations.is_multiple_of(8) {
            self.set_steps();
        }
        let open: Vec<f32> = self.sites.iter().map(|site| site.open as f32).collect();
        let (mut gains, mut start, mut read) = (vec![0.0; open.len()], 0, 0);
        for row in &mut self.rows {
            // The proximal step: the price rises while less than one terminal is open within it.
            let (pairs, fall) = (&self.pairs[start..row.end], row.step * row.part);
            let (mut free, mut last, mut within) = (row.price + row.step, 0.0, 0);
            for &(site, cost) in pairs {
                if cost >= free {
                    break;
                }
                (free, last, within) = (free - fall * open[site as usize], cost, within + 1);
            }
            row.price = free.max(last).min(1.0);
            for &(site, cost) in &pairs[..within] {
                gains[site as usize] += row.worth * f64::from(row.price - cost);
            }
            row.sum += weight * f64::from(row.price);
            (start, read) = (row.end, read + within);
        }
        *work += (15 * self.rows.len() + 2 * read + 30 * open.len()) as u64;

        let aim = |(at, site): (usize, &Site)| {
            let gain = 2.0 * gains[at] - self.gains[at] - site.fixed;
            (site.open + self.steps[at] * gain, self.steps[at])
        };
        let aims: Vec<(f64, f64)> = self.sites.iter().enumerate().map(aim).collect();
        let mut rest = &aims[..];
        for group in self.sites.chunk_by_mut(|a, b| a.existing == b.existing) {
            let aims = rest.split_off(..group.len()).unwrap_or_default();
            let level = if group[0].existing.is_some() {
                level_for(aims, [1.0; 2], 0.0)
            } else {
                self.level = level_for(aims, model.new, model.rates.terminal);
                self.level
            };
            for (site, (aim, step)) in group.iter_mut().zip(aims) {
                site.open = larger(aim - step * level, 0.0);
            }
        }
        self.open_sums
            .iter_mut()
            .zip(&self.sites)
            .for_each(|(sum, site)| *sum += weight * site.open);
        self.level_sum += weight * self.level;
        (self.gains, self.iterations, self.summed) =
            (gains, self.iterations + 1, self.summed + weight);
    }

    /// There must have been an averaged iteration.
    pub fn solution(&self, model: &Model) -> Solution {
        let mean = |(site, sum): (&Site, &f64)| Site { open: sum / self.summed, ..*site };
        let sites: Vec<Site> = self.sites.iter().zip(&self.open_sums).map(mean).collect();
        let new: f64 =
            sites.iter().filter(|site| site.existing.is_none()).map(|site| site.open).sum();
        let count = new.max(model.new[0]);
        let fixed: f64 = sites.iter().map(|site| site.open * site.fixed).sum();
        let (mut cost, mut start) = (model.constant + fixed + count * model.rates.terminal, 0);
        for row in &self.rows {
            let mut wanted = 1.0 / f64::from(row.part);
            for &(site, each) in &self.pairs[start..row.end] {
                let taken = sites[site as usize].open.min(wanted);
                (cost, wanted) = (cost + row.worth * taken * f64::from(each), wanted - taken);
            }
            // Demand that no listed site serves costs more than its cap: say twice as much.
            (cost, start) = (cost + 2.0 * row.worth * wanted, row.end);
        }
        let prices = self.rows.iter().map(|row| row.cap * row.sum / self.summed).collect();
        Solution { prices, sites, level: self.level_sum / self.summed, cost }
    }
}

/// The level at which the openings max(0, aim − step × level) add up to an allowed number: the cost
/// of a terminal, or the nearest to it that is not negative. Michelot's method finds it.
fn level_for(aims: &[(f64, f64)], [fewest, most]: [f64; 2], terminal: f64) -> f64 {
    let sums = |level: f64| {
        let open = aims.iter().filter(|(aim, step)| *aim > step * level);
        open.fold((0.0, 0.0), |(count, slope), (aim, step)| {
            (count + aim - step * level, slope + step)
        })
    };
    let unforced = sums(terminal).0;
    let wanted = unforced.clamp(fewest, most);
    if wanted == unforced {
        return terminal;
    }
    let mut level = 0.0;
    for _ in 0..50 {
        let (count, slope) = sums(level);
        if count <= wanted * (1.0 + 1e-9) {
            break;
        }
        level += (count - wanted) / slope;
    }
    level
}
