//! Branching that finds where a terminal would gain too much: to add sites, or to lower prices.

use alloc::vec;
use alloc::vec::Vec;

use super::site::{Offers, Peak};
use crate::anywhere::problem::Place;
use crate::anywhere::proof::{Model, Node, Side, Square, gain};
use crate::anywhere::tuning::{CLIMB_STEPS, PEAK_DOUBT};

/// A walk over the squares in which the gain may be too far above a level.
pub struct Pricing {
    open: Vec<Node>,
    level: f64,
    tolerance: f64,
    /// The cost for each terminal.
    each: f64,
    /// The places found above the level.
    pub peaks: Vec<Peak>,
}

impl Pricing {
    pub fn new(model: &Model, level: f64, tolerance: f64, each: f64) -> Self {
        Self { open: Node::roots(model), level, tolerance, each, peaks: Vec::new() }
    }

    pub fn coarsen(&mut self) {
        self.tolerance = coarser(self.tolerance, &self.open);
    }

    /// The gain to which a repair holds every place. Where more terminals may open, none may gain
    /// more than it costs.
    pub fn target(&self, model: &Model) -> f64 {
        let more_may_open = model.new[0] < model.new[1] && self.level <= model.rates.terminal;
        (self.level + self.tolerance).min(if more_may_open {
            model.rates.terminal
        } else {
            f64::MAX
        })
    }

    fn next_above(&mut self, gain: f64) -> Option<Node> {
        core::iter::from_fn(|| self.open.pop()).find(|node| node.ceiling > gain)
    }

    /// Looks at one square for a peak, and leaves the prices as they are. False when none is left.
    pub fn survey(&mut self, model: &Model, offers: &mut Offers, work: &mut u64) -> bool {
        let Some(node) = self.next_above(self.level + self.tolerance) else { return false };
        let excess = node.sample - self.level;
        let rough = excess > 0.0 && node.is_resolved(model, excess.max(PEAK_DOUBT * self.each));
        let place = if rough { allowed_place(model, &node, work) } else { None };
        let peak = place.map(|place| offers.try_at(model, place, work));
        if let Some(peak) = peak.filter(|peak| peak.gain > self.level) {
            self.peaks.push(peak);
        } else if !node.is_resolved(model, self.tolerance) {
            self.open.extend(node.quarters(model, &offers.prices, work));
        }
        true
    }

    /// Looks at one square, and lowers prices if its gain is too high. False when none is left: then
    /// the checker will find no gain above the target.
    pub fn repair(&mut self, model: &Model, offers: &mut Offers, work: &mut u64) -> bool {
        let target = self.target(model);
        let Some(node) = self.next_above(target) else { return false };
        if node.is_resolved(model, self.tolerance / 2.0) {
            lower_ceiling(model, &mut offers.prices, &node, target, work);
            return true;
        }
        let level = (target - self.tolerance).max(0.0);
        let high = node.sample > level + self.tolerance / 2.0;
        if let Some(place) = high.then(|| allowed_place(model, &node, work)).flatten() {
            let here = offers.try_at(model, place, work);
            if here.gain > level {
                let peak = offers.climb(model, here, CLIMB_STEPS, work);
                offers.lower_to(model, peak.site.place, level, work);
                offers.lower_to(model, place, level, work);
            }
        }
        self.open.extend(node.quarters(model, &offers.prices, work));
        true
    }
}

/// The next tolerance for branching that takes too long.
pub fn coarser(tolerance: f64, open: &[Node]) -> f64 {
    (2.0 * tolerance).max(open.last().map_or(0.0, |node| 1e-5 * node.ceiling))
}

/// A place in a node where a terminal may stand: its centre, or the nearest on some outline.
fn allowed_place(model: &Model, node: &Node, work: &mut u64) -> Option<Place> {
    let Square { centre: [x, y], half } = node.square;
    let foot = |&[a, b]: &[Place; 2]| {
        let (run, rise) = (b[0] - a[0], b[1] - a[1]);
        let along = ((x - a[0]) * run + (y - a[1]) * rise) / (run * run + rise * rise).max(1e-300);
        [a[0] + along.clamp(0.0, 1.0) * run, a[1] + along.clamp(0.0, 1.0) * rise]
    };
    let offset = |place: &Place| (place[0] - x).abs().max((place[1] - y).abs());
    let feet = node.siting.0.iter().filter_map(|side| match side {
        Side::Crossed(edges) => {
            edges.iter().map(foot).min_by(|a, b| offset(a).total_cmp(&offset(b)))
        }
        _ => None,
    });
    let allowed = |&centre: &Place| {
        node.siting.within(Square { centre, half: 0.0 }, model.padding, work).is_some()
    };
    [[x, y]].into_iter().chain(feet.filter(|place| offset(place) <= half)).find(allowed)
}

/// Lowers the prices of a node's clusters alike, until its ceiling is at most `target`.
fn lower_ceiling(model: &Model, prices: &mut [f64], node: &Node, target: f64, work: &mut u64) {
    for doubling in 0..60 {
        let (ceiling, _, served) = gain(model, prices, node.square, &node.clusters, work);
        if ceiling <= target {
            return;
        }
        let weight: f64 = served.iter().map(|&index| model.clusters[index as usize].weight).sum();
        let fall = libm::scalbn(1.25 * (ceiling - target) / weight, doubling);
        for index in served {
            let price = &mut prices[index as usize];
            *price = (model.down(*price) - fall).max(0.0);
        }
    }
}

/// The highest of `peaks`, without any that is within `spacing` × its radius of a higher one. The
/// spacing is widened while that leaves over `most`.
pub fn thin(model: &Model, mut peaks: Vec<Peak>, mut spacing: f64, most: f64) -> Vec<Peak> {
    loop {
        peaks = spaced(model, peaks, spacing);
        if peaks.len() as f64 <= most || spacing > 1.0 {
            return peaks;
        }
        spacing *= 1.4;
    }
}

fn spaced(model: &Model, mut peaks: Vec<Peak>, spacing: f64) -> Vec<Peak> {
    peaks.sort_by(|a, b| a.site.at[0].total_cmp(&b.site.at[0]));
    let mut order: Vec<usize> = (0..peaks.len()).collect();
    order.sort_by(|&a, &b| peaks[b].gain.total_cmp(&peaks[a].gain));
    let (mut dropped, mut kept) = (vec![false; peaks.len()], Vec::new());
    for index in order {
        if dropped[index] {
            continue;
        }
        let (peak, reach) = (peaks[index], spacing * peaks[index].radius + model.slack);
        let first = peaks.partition_point(|other| other.site.at[0] < peak.site.at[0] - reach);
        let strip =
            peaks[first..].iter().take_while(|other| other.site.at[0] <= peak.site.at[0] + reach);
        for (other, dropped) in strip.zip(&mut dropped[first..]) {
            *dropped |= model.space.distance(other.site.at, peak.site.at) <= reach;
        }
        kept.push(peak);
    }
    kept
}
