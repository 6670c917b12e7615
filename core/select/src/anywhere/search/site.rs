//! Places for a terminal, and what it gains there at given prices.

use alloc::vec::Vec;
use core::array::from_fn;

use super::index::Index;
use crate::anywhere::problem::Place;
use crate::anywhere::proof::{Model, Point, Square, best_load, larger};

/// A place for a terminal, with its inbound cost replaced by a tangent at some throughput.
#[derive(Clone, Copy)]
pub struct Site {
    pub place: Place,
    pub at: Point,
    /// The tangent's slope: inbound cost for each unit of demand.
    pub surcharge: f64,
    /// The tangent's intercept.
    pub fixed: f64,
    /// How much of a terminal the relaxation opens here.
    pub open: f64,
    /// Which existing terminal it is. One may have several tangents, whose openings add up to 1.
    pub existing: Option<u32>,
}

impl Site {
    pub fn new(model: &Model, place: Place, throughput: f64) -> Self {
        let at = model.space.lift(place);
        let distance = inbound_distance(model, at);
        let fixed = model.rates.concave_rate / 2.0 * libm::sqrt(distance * throughput);
        let surcharge =
            model.rates.inbound * distance + if fixed > 0.0 { fixed / throughput } else { 0.0 };
        Self { place, at, surcharge, fixed, open: 0.0, existing: None }
    }
}

/// A solution of the linear relaxation.
pub struct Solution {
    pub prices: Vec<f64>,
    /// In the order of `existing`.
    pub sites: Vec<Site>,
    /// The gain of an open site.
    pub level: f64,
}

/// The depots that supply a terminal, each with its share and its distance.
fn suppliers(model: &Model, at: Point) -> impl Iterator<Item = (Point, f64, f64)> {
    let supplier = move |(&depot, &share)| (depot, share, model.space.distance(depot, at));
    let all = model.depots.iter().zip(core::iter::repeat(&1.0)).map(supplier);
    let nearest = all.min_by(|a, b| a.2.total_cmp(&b.2)).filter(|_| model.depot_shares.is_empty());
    model.depots.iter().zip(&model.depot_shares).map(supplier).chain(nearest)
}

pub fn inbound_distance(model: &Model, at: Point) -> f64 {
    let mean: f64 = suppliers(model, at).map(|(_, share, distance)| share * distance).sum();
    larger(mean - model.depot_radius, 0.0)
}

pub fn allows(model: &Model, centre: Place, work: &mut u64) -> bool {
    model.siting.within(Square { centre, half: 0.0 }, model.padding, work).is_some()
}

/// A site at its best throughput.
#[derive(Clone, Copy)]
pub struct Peak {
    pub site: Site,
    pub gain: f64,
    /// The mean distance to the demand that it serves.
    pub radius: f64,
    /// Weiszfeld's step towards a higher gain.
    step: Point,
    /// The customer or depot of most weight over distance, where the gain may have a cusp.
    cusp: Point,
}

/// Prices, indexed so that gains can be found.
pub struct Offers {
    pub prices: Vec<f64>,
    pub index: Index,
    /// The clusters served by the last site tried: index, weight, margin and distance.
    served: Vec<(usize, f64, f64, f64)>,
}

impl Offers {
    pub fn new(model: &Model) -> Self {
        Self { prices: Vec::new(), index: Index::new(model), served: Vec::new() }
    }

    pub fn set(&mut self, model: &Model, prices: &[f64]) {
        self.prices = prices.to_vec();
        self.index.set_prices(model, prices);
    }

    pub fn try_at(&mut self, model: &Model, place: Place, work: &mut u64) -> Peak {
        let Self { prices, index, served } = self;
        let (rates, mut site) = (&model.rates, Site::new(model, place, 0.0));
        let from_depot = inbound_distance(model, site.at);
        served.clear();
        index.near(model, site.at, site.surcharge, work, |index, distance| {
            let cluster = &model.clusters[index];
            let margin = prices[index] - site.surcharge - rates.outbound * distance;
            let spread = rates.outbound * cluster.spread;
            let mut serve = |weight, margin| {
                served.extend((margin > 0.0).then_some((index, weight, margin, distance)))
            };
            if spread > 0.0 {
                serve(cluster.weight / 2.0, margin + spread);
                serve(cluster.weight / 2.0, margin - spread);
            } else {
                serve(cluster.weight, margin);
            }
        });
        *work += 200 + 8 * served.len() as u64;
        if rates.concave_rate > 0.0 {
            let margins = served.iter().map(|&(_, weight, margin, _)| (weight, margin));
            let (linear, (_, load)) = (site.surcharge, best_load(model, margins, from_depot, work));
            site = Site::new(model, place, load);
            served.retain_mut(|(_, _, margin, _)| {
                *margin -= site.surcharge - linear;
                *margin > 0.0 && load > 0.0
            });
        }

        let (mut gain, mut load, mut moment) = (-site.fixed, 0.0, 0.0);
        let (mut sum, mut weight_sum, mut cusp) = ([0.0; 3], 1e-300, (site.at, 0.0));
        let mut add_term = |towards: Point, force: f64, distance: f64| {
            if distance > 1e3 * model.slack {
                let weight = force / distance;
                let direction = model.space.tangent(site.at, towards, model.slack).slope;
                sum = from_fn(|axis| sum[axis] + force * direction[axis]);
                weight_sum += weight;
                cusp = if weight > cusp.1 { (towards, weight) } else { cusp };
            }
        };
        for &(index, weight, margin, distance) in served.iter() {
            (gain, load, moment) =
                (gain + weight * margin, load + weight, moment + weight * distance);
            add_term(model.clusters[index].at, rates.outbound * weight, distance);
        }
        let slope =
            rates.inbound * load + if from_depot > 0.0 { site.fixed / from_depot } else { 0.0 };
        suppliers(model, site.at)
            .for_each(|(depot, share, distance)| add_term(depot, share * slope, distance));
        let radius = if load > 0.0 { moment / load } else { 0.0 };
        Peak { site, gain, radius, step: sum.map(|part| part / weight_sum), cusp: cusp.0 }
    }

    /// Climbs by Weiszfeld steps, which double while they succeed, and then tries the nearest cusp.
    pub fn climb(&mut self, model: &Model, mut best: Peak, steps: u32, work: &mut u64) -> Peak {
        let mut length = 2.0;
        for left in (0..=steps).rev() {
            let onward = from_fn(|axis| best.site.at[axis] + length * best.step[axis]);
            let place = model.space.lower(if left == 0 { best.cusp } else { onward });
            let tried = self.try_at(model, place, work);
            if tried.gain > best.gain && allows(model, place, work) {
                (best, length) = (tried, 2.0 * length);
            } else {
                length /= 3.0;
            }
        }
        best
    }

    /// Lowers the prices of what a terminal at `place` serves, in proportion to their margins,
    /// until it gains no more than `level`.
    pub fn lower_to(&mut self, model: &Model, place: Place, level: f64, work: &mut u64) {
        let peak = self.try_at(model, place, work);
        if peak.gain > level {
            let share = (peak.gain - level) / (peak.gain + peak.site.fixed);
            for halves in self.served.chunk_by(|a, b| a.0 == b.0) {
                let price = &mut self.prices[halves[0].0];
                *price = larger(*price - share * halves[0].2, 0.0);
            }
        }
    }

    /// Lowers the prices of what a terminal at `place` serves to their cost from there.
    pub fn claim(&mut self, model: &Model, place: Place, work: &mut u64) {
        self.try_at(model, place, work);
        for halves in self.served.chunk_by(|a, b| a.0 == b.0) {
            self.prices[halves[0].0] -= halves[0].2;
        }
    }
}
