//! The volume algorithm (Barahona and Anbil, 2000): ascent along an average of subgradients. The
//! same average of the relaxed solutions nears a solution of the linear relaxation.

use alloc::vec;
use alloc::vec::Vec;

use super::relaxation::Relaxation;
use crate::model::{Model, Pair, Solution};
use crate::run::Run;
use crate::tuning::{
    AIM, FAR_SCALE, FIRST_PRICE, FIRST_STEP, LEAST_AIM, LEAST_AIM_BEYOND, LEAST_WEIGHT, RENT_SCALE,
    SCALE_BY_DEMAND, SCALE_FLOOR, Schedule,
};

/// A multiplier for each customer, and a last one for far demand.
#[derive(Clone)]
pub(crate) struct Duals {
    pub prices: Vec<f64>,
    /// The next step, as a share of Polyak's.
    pub step: f64,
}

impl Duals {
    /// Each customer pays for its cheapest pair, and its share of that site's fixed cost.
    pub fn new(model: &Model) -> Self {
        let price = |i: usize| {
            let pair = &model.rows.of(i)[0];
            let site = pair.site as usize;
            pair.cost + model.sites[site].fixed / model.columns.of(site).len() as f64
        };
        Self { prices: (0..model.customers()).map(price).chain([0.0]).collect(), step: 0.1 }
    }

    /// Where a solution is optimal and has no gap, each multiplier lies between the customer's two
    /// cheapest open pairs, and is nearly one rate across a terminal's area.
    /// `rents` are the prices on capacity, which count as costs.
    pub fn around(model: &Model, solution: &Solution, rents: &[f64]) -> Self {
        let ranges = solution.pairs.iter().enumerate().map(|(i, &at)| {
            let (row, pair) = (model.rows.of(i), model.pair(at));
            let cost = |pair: &Pair| pair.cost + rents[pair.site as usize] * model.demand[i];
            let others = row
                .iter()
                .filter(|other| other.site != pair.site && solution.open[other.site as usize]);
            let (low, next) = (cost(pair), others.take(4).map(cost).reduce(f64::min));
            let alone = low + model.sites[pair.site as usize].fixed;
            (pair.site as usize, low, next.map_or(alone.max(2.0 * low), |next| next.max(low)))
        });
        let ranges: Vec<(usize, f64, f64)> = ranges.collect();
        // Each area's costs, room to the second pairs, demand and customers.
        let mut sums = vec![[0.0; 4]; model.sites.len()];
        for (&(site, low, high), &demand) in ranges.iter().zip(&model.demand) {
            sums[site]
                .iter_mut()
                .zip([low, high - low, demand, 1.0])
                .for_each(|(sum, x)| *sum += x);
        }
        let price = |(&(site, low, high), &demand): (&(usize, f64, f64), &f64)| {
            let ([cost, room, load, members], fixed) = (sums[site], model.sites[site].fixed);
            if cost == 0.0 || load == 0.0 {
                return low + fixed / members;
            }
            let earned = if model.side.count.min == model.side.count.max {
                FIRST_PRICE * room
            } else {
                fixed
            };
            let flat = (demand / load * (cost + earned)).clamp(low, high);
            let even = low + (high - low) * (earned / room.max(f64::MIN_POSITIVE)).min(1.0);
            flat.midpoint(even)
        };
        Self {
            prices: ranges.iter().zip(&model.demand).map(price).chain([0.0]).collect(),
            step: FIRST_STEP,
        }
    }

    /// The multipliers of these customers.
    pub fn of(&self, customers: &[u32]) -> Self {
        let prices = customers.iter().map(|&i| self.prices[i as usize]).chain([self.far()]);
        Self { prices: prices.collect(), step: self.step }
    }

    /// Takes back what [`Self::of`] gave.
    pub fn update(&mut self, customers: &[u32], part: &Self) {
        let last = self.prices.len() as u32 - 1;
        for (&i, &price) in customers.iter().chain([&last]).zip(&part.prices) {
            self.prices[i as usize] = price;
        }
        self.step = part.step;
    }

    /// The penalty on a unit of far demand.
    pub fn far(&self) -> f64 {
        self.prices[self.prices.len() - 1]
    }
}

/// The best bound of an ascent, and its average solution.
pub(crate) struct Ascent {
    pub bound: f64,
    /// How far each site is open.
    pub open: Vec<f64>,
    /// How far each pair is used. It is empty unless the model couples its customers.
    pub used: Vec<f64>,
}

/// Customers' costs differ by orders of magnitude, so each multiplier moves in proportion to its
/// height above the customer's cheapest pair, and to its demand.
fn scales(model: &Model, prices: &[f64], gap: f64) -> Vec<f64> {
    let customers = model.customers();
    let heights = (0..customers).map(|i| (prices[i] - model.rows.of(i)[0].cost).abs());
    let mean = (heights.clone().sum::<f64>() + gap) / customers as f64;
    let total = model.total_demand().max(f64::MIN_POSITIVE);
    let scale = |(height, demand): (f64, &f64)| {
        let s = height / mean + SCALE_BY_DEMAND * demand / total * customers as f64 + SCALE_FLOOR;
        libm::sqrt(s)
    };
    let mut scales: Vec<f64> = heights.zip(&model.demand).map(scale).collect();
    let squares: f64 = model.demand.iter().map(|demand| demand * demand).sum();
    scales.push(if squares > 0.0 { FAR_SCALE / squares } else { 0.0 });
    scales
}

/// Raises the bound from `duals`, and leaves the best multipliers there. It stops early once the
/// bound shows that nothing beats `incumbent`, or the work count reaches `end`.
pub(super) async fn ascend(
    relaxation: &mut Relaxation<'_>,
    model: &Model,
    duals: &mut Duals,
    incumbent: f64,
    schedule: &Schedule,
    end: u64,
    run: &mut Run,
) -> Ascent {
    let Duals { prices: centre, step } = duals;
    centre
        .iter_mut()
        .zip(&relaxation.ranges)
        .for_each(|(price, r)| *price = price.clamp(r[0], r[1]));
    let mut bound = relaxation.evaluate(centre, run);
    let (mut direction, mut trial) = (relaxation.subgradient.clone(), centre.clone());
    let mut open: Vec<f64> =
        relaxation.selection.chosen.iter().map(|&is| f64::from(u8::from(is))).collect();
    // The average use of a pair is `used` times `decay`, so that a step touches only its own pairs.
    let mut used = vec![0.0; if model.couples_customers() { model.rows.all.len() } else { 0 }];
    let mut decay = 1.0;
    relaxation.taken.iter().for_each(|&at| used[at as usize] = 1.0);

    let cutoff = model.cutoff(incumbent);
    // Without a good solution the incumbent is far too high to aim at.
    let gap = |bound: f64| {
        let aim = (AIM * bound.abs()).max(1e-3 * (incumbent - bound));
        (incumbent - bound).min(aim)
    };
    let least_gap = LEAST_AIM * gap(bound);
    let scales = scales(model, centre, gap(bound));
    let squares = model.demand.iter().map(|demand| demand * demand).sum::<f64>().max(1.0);
    let (mut failures, mut earlier) = (0, bound);
    for iteration in 1..=schedule.iterations {
        if bound >= cutoff || (run.work >= end && iteration > 1) {
            break;
        }
        let blocked = |i: usize, slope: f64| {
            let [low, high] = relaxation.ranges[i];
            if slope > 0.0 { centre[i] >= high } else { centre[i] <= low }
        };
        let mut norm = 0.0;
        for (i, &slope) in direction.iter().enumerate() {
            trial[i] = if blocked(i, slope) { 0.0 } else { scales[i] * slope };
            norm += trial[i] * slope;
        }
        if model.capacitated {
            // A rent on all capacity moves every multiplier with its demand, and changes few choices.
            let slope: f64 =
                model.demand.iter().zip(&direction).map(|(it, slope)| it * slope).sum();
            let rent = RENT_SCALE * slope / squares;
            trial.iter_mut().zip(&model.demand).for_each(|(step, demand)| *step += rent * demand);
            norm += rent * slope;
        }
        if norm < 1e-12 {
            break;
        }
        let length = *step
            * gap(bound).max(least_gap.min(incumbent - bound + least_gap * LEAST_AIM_BEYOND))
            / norm;
        for ((price, &centre), range) in trial.iter_mut().zip(&*centre).zip(&relaxation.ranges) {
            *price = (centre + length * *price).max(range[0]).min(range[1]);
        }
        let value = relaxation.evaluate(&trial, run);

        // The weight that makes the new average shortest, over the multipliers that can move.
        let (mut across, mut square) = (0.0, 0.0);
        for (i, (&new, &old)) in relaxation.subgradient.iter().zip(&direction).enumerate() {
            let scale = if trial[i] == centre[i] && old != 0.0 { 0.0 } else { scales[i] };
            across += scale * new * old;
            square += scale * new * new;
        }
        let shortest = (norm - across) / (norm - 2.0 * across + square).max(f64::MIN_POSITIVE);
        let most = schedule.weight.max(1.0 / (iteration + 1) as f64);
        let weight = shortest.max(most * LEAST_WEIGHT).min(most);
        for (old, &new) in direction.iter_mut().zip(&relaxation.subgradient) {
            *old += weight * (new - *old);
        }
        for (old, &new) in open.iter_mut().zip(&relaxation.selection.chosen) {
            *old += weight * (f64::from(u8::from(new)) - *old);
        }
        decay *= 1.0 - weight;
        relaxation.taken.iter().for_each(|&at| used[at as usize] += weight / decay);

        if value > bound {
            (bound, failures) = (value, 0);
            core::mem::swap(centre, &mut trial);
            *step = (*step * if across >= 0.0 { schedule.growth } else { 1.0 }).min(2.0);
        } else {
            failures += 1;
            if failures % schedule.patience == 0 {
                *step = (*step * 0.66).max(1e-6);
            }
        }
        run.spend(centre.len() + open.len() / 8 + 10, 6);
        run.pace().await;
        if iteration % schedule.window == 0 {
            if bound - earlier < schedule.progress * (cutoff - bound).min(gap(bound)) {
                break;
            }
            earlier = bound;
        }
    }
    used.iter_mut().for_each(|used| *used *= decay);
    Ascent { bound, open, used }
}
