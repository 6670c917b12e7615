//! A problem as the checker reads it, and the allowances for rounding.

use alloc::vec::Vec;

use super::demand::{Cluster, Field};
use super::outline::{PADDING, Side, Square};
use super::space::{Point, Space};
use crate::anywhere::problem::{Density, Place, Problem, Rates};

/// 4,096 times the relative error of one operation. No distance or margin takes a hundred.
const ROUNDING: f64 = 1.0 / (1u64 << 40) as f64;

pub struct Model {
    pub space: Space,
    pub rates: Rates,
    pub constant: f64,
    pub clusters: Vec<Cluster>,
    pub depots: Vec<Point>,
    /// Empty, or they add up to 1.
    pub depot_shares: Vec<f64>,
    pub depot_radius: f64,
    pub existing: Vec<Place>,
    /// The fewest and the most new terminals.
    pub new: [f64; 2],
    /// A square around the region.
    pub whole: Square,
    pub siting: Siting,
    /// The largest coordinate, or the sphere's radius.
    pub scale: f64,
    /// A square is widened by this before it is compared with an outline.
    pub padding: f64,
    /// Every distance is shortened by this.
    pub slack: f64,
    /// Every sum is moved to the safe side by this share.
    pub share: f64,
}

/// Where a square lies against the region, the zones and the candidates.
#[derive(Clone)]
pub struct Siting(pub [Side; 3]);

impl Siting {
    /// That of a square within this one, unless no new terminal can stand in it.
    pub fn within(&self, square: Square, padding: f64, work: &mut u64) -> Option<Self> {
        match self.0.each_ref().map(|side| side.within(square, padding, work)) {
            [Side::Outside, _, _] | [_, Side::Inside, _] | [_, _, Side::Outside] => None,
            sides => Some(Self(sides)),
        }
    }
}

impl Model {
    /// The model without its demand.
    pub fn new(problem: &Problem) -> Self {
        let space = Space::new(problem.metric);
        let scale =
            problem.places().flatten().fold(space.radius(), |most, part| most.max(part.abs()));
        let scale = scale.max(1e-100);
        let outline = |rings: &[Vec<Place>]| Side::of(rings.iter().map(Vec::as_slice));
        let candidates = match &problem.candidates[..] {
            [] => Side::Inside,
            points => Side::of(points.chunks(1)),
        };
        let mut whole = Square::around(problem.region.iter().flatten().copied());
        whole.half += 1e-7 * scale + problem.outline_error;
        let shares: f64 = problem.depot_shares.iter().sum();
        let rounding =
            ROUNDING + 8.0 * f64::EPSILON * (problem.existing.len() + problem.depots.len()) as f64;
        Self {
            space,
            rates: problem.rates,
            constant: problem.constant,
            clusters: Vec::new(),
            depots: problem.depots.iter().map(|&depot| space.lift(depot)).collect(),
            depot_shares: problem.depot_shares.iter().map(|share| share / shares).collect(),
            depot_radius: problem.depot_radius,
            existing: problem.existing.clone(),
            new: [problem.min_new, problem.max_new].map(f64::from),
            whole,
            siting: Siting([outline(&problem.region), outline(&problem.zones), candidates]),
            scale,
            padding: PADDING * scale + problem.outline_error,
            slack: rounding * scale,
            share: rounding,
        }
    }

    pub fn field<'a>(&'a self, density: &'a dyn Density) -> Field<'a> {
        let Self { space, scale, padding, .. } = *self;
        Field { space, density, depots: &self.depots, scale, padding }
    }

    /// Adds demand. A sum over it has up to four more terms for each cluster.
    pub fn add(&mut self, cluster: Cluster) {
        self.clusters.push(cluster);
        self.share += 4.0 * f64::EPSILON;
    }

    /// What all the demand offers at these prices.
    pub fn offered(&self, prices: &[f64]) -> f64 {
        self.clusters.iter().zip(prices).map(|(cluster, price)| cluster.weight * price).sum()
    }

    /// Rounds up a number that is not negative.
    #[inline]
    pub fn up(&self, value: f64) -> f64 {
        value * (1.0 + self.share)
    }

    /// Rounds down a number that is not negative.
    #[inline]
    pub fn down(&self, value: f64) -> f64 {
        value * (1.0 - self.share)
    }
}
