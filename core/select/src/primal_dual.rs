//! The linear relaxation on a list of sites, by a primal–dual hybrid gradient method with diagonal
//! steps (Pock and Chambolle, 2011).
//!
//! It seeks the saddle point of: all prices, plus each site's opening × (fixed cost − gain).

use alloc::vec;
use alloc::vec::Vec;

use crate::model::Lists;

/// A closed site's step is that of a site opened by this much. Half or twice it is about as good.
const CLOSED_STEP: f64 = 0.1;

/// A customer, or a cluster of them.
#[derive(Clone, Copy)]
pub struct Customer {
    /// Its demand.
    pub weight: f64,
    /// The share of it that each of its pairs stands for.
    pub part: f32,
    /// Its first price for a unit of demand.
    pub price: f64,
    /// The most that its price may reach, which is above zero. No dearer pair is listed.
    pub cap: f64,
    /// How far its price should move in a step.
    pub stride: f64,
}

impl Customer {
    /// One whose price may move less as the `gap` of the bound closes. Its scale is its height above
    /// the `least` that it can cost, or a tenth of a `typical` price.
    pub(crate) fn boxed(weight: f64, price: f64, least: f64, typical: f64, gap: f64) -> Self {
        let (scale, stride) = ((price - least).max(0.1 * typical), libm::sqrt(gap));
        let cap = price + (3.0 * stride).clamp(0.1, 0.6) * scale;
        Self { weight, part: 1.0, price, cap, stride: stride * scale }
    }
}

/// A place for a terminal.
#[derive(Clone, Copy, Default)]
pub struct Column {
    /// How much of a terminal is open here.
    pub open: f64,
    /// What it costs beyond the cost of any terminal.
    pub fixed: f64,
    /// The existing terminal that it stands for. The openings of one are adjacent and add up to 1.
    pub existing: Option<u32>,
}

/// A customer's terms. Its price and its costs are counted in units of its `cap`.
#[derive(Clone, Copy)]
struct Row {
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

/// It only suggests prices: no bound rests on it.
pub struct Relaxation {
    rows: Vec<Row>,
    /// Each row's sites and their costs, the cheapest first.
    pairs: Lists<(u32, f32)>,
    sites: Vec<Column>,
    /// The fewest and the most new terminals, and the cost of one.
    counts: [f64; 2],
    terminal: f64,
    steps: Vec<f64>,
    gains: Vec<f64>,
    open_sums: Vec<f64>,
    level_sum: f64,
    /// Those that are done.
    pub iterations: u32,
    summed: f64,
}

/// The mean of the iterates.
pub struct Mean {
    /// Each customer's.
    pub prices: Vec<f64>,
    /// How far each site is open.
    pub open: Vec<f64>,
    /// The gain of an open site.
    pub level: f64,
    /// The cost of the fractional design, without the demand that no listed site serves.
    pub cost: f64,
    /// What that demand would cost at its caps, which is less than it does.
    pub unserved: f64,
}

impl Relaxation {
    /// Each of `listed` is a customer, a site and the cost of a unit of demand. Between `counts` new
    /// terminals open, each at the cost `terminal`.
    pub fn new(
        customers: &[Customer],
        sites: Vec<Column>,
        listed: Vec<(u32, u32, f64)>,
        counts: [f64; 2],
        terminal: f64,
    ) -> Self {
        let pair = |_, _, &(row, site, cost): &(u32, u32, f64)| {
            (site, (cost / customers[row as usize].cap) as f32)
        };
        let mut pairs = Lists::single(listed).transposed(customers.len(), |pair| pair.0, pair);
        pairs.sort_each(|a, b| a.1.total_cmp(&b.1));
        let row = |&Customer { weight, part, price, cap, stride }: &Customer| {
            let (stride, price) = ((stride / cap) as f32, (price / cap) as f32);
            let worth = weight * cap * f64::from(part);
            Row { cap, part, worth, stride, step: 0.0, price, sum: 0.0 }
        };
        let (rows, zeros) = (customers.iter().map(row).collect(), vec![0.0; sites.len()]);
        let (steps, gains, open_sums) = (zeros.clone(), zeros.clone(), zeros);
        Self {
            rows,
            pairs,
            sites,
            counts,
            terminal,
            steps,
            gains,
            open_sums,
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
        for (row, pairs) in self.rows.iter_mut().zip(self.pairs.iter()) {
            let (mut size, reach) = (0.0, row.price + row.stride);
            for &(site, cost) in pairs.iter().take_while(|pair| pair.1 <= reach) {
                size += sizes[site as usize];
                self.steps[site as usize] += row.worth * f64::from(row.stride);
                self.gains[site as usize] += row.worth * f64::from((row.price - cost).max(0.0));
            }
            row.step = row.stride / (size as f32 * row.part).max(1.0);
        }
        let least = self.steps.iter().sum::<f64>() / self.steps.len() as f64 / 100.0 + 1e-300;
        for (step, size) in self.steps.iter_mut().zip(sizes) {
            *step = size / step.max(least);
        }
    }

    /// One step of the prices and one of the openings, which may be `averaged` into the solution.
    pub fn iterate(&mut self, averaged: bool, work: &mut u64) {
        let weight = f64::from(averaged);
        if self.iterations.is_multiple_of(8) {
            self.set_steps();
        }
        let open: Vec<f32> = self.sites.iter().map(|site| site.open as f32).collect();
        let (mut gains, mut read) = (vec![0.0; open.len()], 0);
        for (row, pairs) in self.rows.iter_mut().zip(self.pairs.iter()) {
            // The proximal step: the price rises while less than one terminal is open within it.
            let fall = row.step * row.part;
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
            read += within;
        }
        *work += (15 * self.rows.len() + 2 * read + 30 * open.len()) as u64;

        let aim = |(at, site): (usize, &Column)| {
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
                let level = level_for(aims, self.counts, self.terminal);
                self.level_sum += weight * level;
                level
            };
            for (site, (aim, step)) in group.iter_mut().zip(aims) {
                site.open = (aim - step * level).max(0.0);
            }
        }
        self.open_sums
            .iter_mut()
            .zip(&self.sites)
            .for_each(|(sum, site)| *sum += weight * site.open);
        (self.gains, self.iterations, self.summed) =
            (gains, self.iterations + 1, self.summed + weight);
    }

    /// There must have been an averaged iteration.
    pub fn mean(&self) -> Mean {
        let open: Vec<f64> = self.open_sums.iter().map(|sum| sum / self.summed).collect();
        let sites = || self.sites.iter().zip(&open);
        let new: f64 = sites().filter(|(site, _)| site.existing.is_none()).map(|it| it.1).sum();
        let fixed: f64 = sites().map(|(site, open)| open * site.fixed).sum();
        let (mut cost, mut unserved) = (fixed + new.max(self.counts[0]) * self.terminal, 0.0);
        for (row, pairs) in self.rows.iter().zip(self.pairs.iter()) {
            let mut wanted = 1.0 / f64::from(row.part);
            for &(site, each) in pairs {
                let taken = open[site as usize].min(wanted);
                (cost, wanted) = (cost + row.worth * taken * f64::from(each), wanted - taken);
            }
            unserved += row.worth * wanted;
        }
        let prices = self.rows.iter().map(|row| row.cap * row.sum / self.summed).collect();
        Mean { prices, open, level: (self.level_sum / self.summed).max(0.0), cost, unserved }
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
