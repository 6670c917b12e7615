//! The most that one terminal can gain anywhere in a square.
//!
//! Each unit of demand offers its price. A terminal's gain is the prices of the demand that it
//! chooses to serve, less its outbound and inbound costs. With every distance replaced by a tangent
//! below it, the gain is no smaller, and is convex in the terminal's place: so it is greatest at a
//! corner.

use alloc::vec::Vec;
use core::array::from_fn;
use core::f64::consts::SQRT_2;

use super::model::{Model, Siting};
use super::outline::Square;
use super::space::{Point, dot, larger, minus};

/// Margins are spread over this many even levels, in place of a sort.
const LEVELS: usize = 512;

/// A value at each corner of a square, and then at its centre.
type CornerValues = [f64; 5];
const CENTRE: usize = 4;

/// A square in which a terminal may stand.
pub struct Node {
    pub square: Square,
    /// No terminal in the square gains more.
    pub ceiling: f64,
    /// About the gain at its centre. No proof rests on it.
    pub sample: f64,
    pub siting: Siting,
    /// Every cluster that a terminal in the square may choose to serve.
    pub clusters: Vec<u32>,
}

impl Node {
    /// The square around the region, unless no new terminal may open.
    pub fn roots(model: &Model) -> Vec<Self> {
        let (clusters, siting) = ((0..model.clusters.len() as u32).collect(), model.siting.clone());
        let root = Self { square: model.whole, ceiling: f64::MAX, sample: 0.0, siting, clusters };
        Vec::from_iter((model.new[1] > 0.0).then_some(root))
    }

    /// Whether splitting could lower its ceiling by no more than `tolerance`, or is lost in rounding.
    pub fn is_resolved(&self, model: &Model, tolerance: f64) -> bool {
        self.ceiling - self.sample <= tolerance || self.square.half < 1e-10 * model.scale
    }

    /// Its quarters in which a terminal may stand, the highest ceiling last.
    pub fn quarters(&self, model: &Model, prices: &[f64], work: &mut u64) -> Vec<Self> {
        let mut quarters = Vec::with_capacity(4);
        for square in self.square.quarters() {
            if let Some(siting) = self.siting.within(square, model.padding, work) {
                let (ceiling, sample, clusters) = gain(model, prices, square, &self.clusters, work);
                quarters.push(Self { square, ceiling, sample, siting, clusters });
            }
        }
        quarters.sort_by(|a, b| a.ceiling.total_cmp(&b.ceiling));
        quarters
    }
}

/// A square's ceiling, its sample, and those of the clusters `among` that may be served from it.
pub fn gain(
    model: &Model,
    prices: &[f64],
    square: Square,
    among: &[u32],
    work: &mut u64,
) -> (f64, f64, Vec<u32>) {
    let (space, rates) = (&model.space, &model.rates);
    let (centre, half) = (space.lift(square.centre), square.half + model.slack.abs());
    let corners = square.corners().map(|corner| minus(space.lift(corner), centre));
    // Every place in the square, lifted, is this near to a weighted mean of the corners.
    let error = space.distortion(square.centre, SQRT_2 * half).1 + model.slack;
    let distances = |place: Point, own_error: f64| {
        let tangent = space.tangent(place, centre, half);
        let height = tangent.height - tangent.steepness * (error + own_error);
        let [a, b, c, d] = corners.map(|corner| height + dot(tangent.slope, corner));
        ([a, b, c, d, tangent.distance], tangent.steepness)
    };

    // The least or the mean of tangents is concave, and so is its root while it is not negative.
    let depots = model.depots.iter().map(|&depot| distances(depot, model.depot_radius).0);
    let mut inbound_distances: CornerValues = match &model.depot_shares[..] {
        [] => depots.reduce(|a, b| from_fn(|at| a[at].min(b[at]))).unwrap_or_default(),
        shares => (depots.zip(shares))
            .fold([0.0; 5], |sum, (one, share)| from_fn(|at| sum[at] + share * one[at])),
    };
    let nearest =
        inbound_distances[..CENTRE].iter().fold(f64::INFINITY, |least, &at| least.min(at)).max(0.0);
    if nearest == 0.0 {
        inbound_distances[..CENTRE].fill(0.0);
    }
    let concave = rates.concave_rate > 0.0;
    // Demand whose margin is below the least marginal cost of supply is never worth serving.
    let mut threshold = 0.0;
    if concave {
        let most: f64 = among.iter().map(|&index| model.clusters[index as usize].weight).sum();
        threshold = model.down(rates.concave_rate / 2.0 * libm::sqrt(nearest / most));
    }

    let inbound = inbound_distances.map(|distance| rates.inbound * distance);
    let (mut kept, mut sums) = (Vec::with_capacity(among.len()), [0.0; 5]);
    let mut margins: Vec<(f64, CornerValues)> =
        Vec::with_capacity(if concave { 2 * among.len() } else { 0 });
    for &index in among {
        let (cluster, price) = (&model.clusters[index as usize], model.up(prices[index as usize]));
        let (distance, steepness) = distances(cluster.at, cluster.error);
        let margin: CornerValues =
            from_fn(|at| price - inbound[at] - rates.outbound * distance[at]);
        let spread = rates.outbound * steepness * cluster.spread;
        let highest = larger(larger(margin[0], margin[1]), larger(margin[2], margin[3])) + spread;
        if highest < threshold || price == 0.0 {
            continue;
        }
        kept.push(index);
        let mut serve = |weight: f64, margin: CornerValues| match concave {
            true => margins.push((weight, margin)),
            false => sums = from_fn(|at| sums[at] + weight * larger(margin[at], 0.0)),
        };
        // No demand with this mean and this spread gains more than one with half at each extreme.
        if spread > 0.0 {
            serve(cluster.weight / 2.0, margin.map(|margin| margin + spread));
            serve(cluster.weight / 2.0, margin.map(|margin| margin - spread));
        } else {
            serve(cluster.weight, margin);
        }
    }
    *work += 300 + 8 * (among.len() + model.depots.len()) as u64 + 14 * margins.len() as u64;

    let gains: CornerValues = from_fn(|at| {
        let margins = margins.iter().map(|(weight, margin)| (*weight, margin[at]));
        if concave {
            best_load(model, margins, inbound_distances[at], work).0
        } else {
            model.up(sums[at])
        }
    });
    (gains[..CENTRE].iter().fold(0.0, |most, &gain| gain.max(most)), gains[CENTRE], kept)
}

/// At least the greatest sum of weight × margin, less the concave cost of hauling that weight over
/// `distance`, for any part of the demand; and that weight.
///
/// The best part is all demand above some margin (Daskin, Coullard and Shen, 2002). Each weight is
/// shared between the two levels around its margin so as to keep the mean, which can only add gain.
pub fn best_load(
    model: &Model,
    margins: impl Iterator<Item = (f64, f64)> + Clone,
    distance: f64,
    work: &mut u64,
) -> (f64, f64) {
    *work += 2 * LEVELS as u64;
    // A power of two, so that lower prices keep these levels, and never get a higher result.
    let highest = margins.clone().fold(1e-200, |most, (_, margin)| larger(most, margin));
    let step = libm::scalbn(2.0 / LEVELS as f64, libm::ilogb(highest));
    let (mut weights, per_step) = ([0.0; LEVELS + 2], 1.0 / step);
    for (weight, margin) in margins {
        let level = larger(margin, 0.0) * per_step;
        let below = (level as u32).min(LEVELS as u32);
        let above = level - f64::from(below);
        weights[below as usize] += weight * (1.0 - above);
        weights[below as usize + 1] += weight * above;
    }
    let (mut best, mut load, mut sum) = ((0.0, 0.0), 0.0, 0.0);
    for (level, &weight) in
        weights.iter().enumerate().skip(1).rev().filter(|(_, weight)| **weight > 0.0)
    {
        (load, sum) = (load + weight, sum + weight * (level as f64 * step));
        let gain =
            model.up(sum) - model.down(model.rates.concave_rate * libm::sqrt(distance * load));
        if gain > best.0 {
            best = (gain, load);
        }
    }
    best
}
