//! Whether a design meets its limits, and if not, whether any design could.

use super::Solver;
use crate::cost::Tally;
use crate::geometry::Point;
use crate::model::Model;
use crate::problem::ROUNDING;
use crate::storage::View;

/// One of the [`Limits`](crate::Limits).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Limit {
    /// The distance within which demand is served.
    MaxDistance,
    /// The throughput of a terminal.
    Capacity,
}

/// Why no design can meet a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Proof {
    /// This customer alone has more demand than the capacity.
    CustomerTooLarge(u32),
    /// No terminal may stand within the distance of this customer, nor of too many like it.
    OutOfReach(u32),
    /// It takes at least this many terminals, which is more than there may be.
    NeedsTerminals(u32),
}

/// A limit that a design does not meet.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Shortfall {
    /// Which limit.
    pub limit: Limit,
    /// The demand that lies beyond the distance, or that is carried above the capacity.
    pub demand: f64,
    /// The greatest distance, or the greatest throughput.
    pub worst: f64,
    /// Why no design can meet it. Without a proof, one may exist that the search did not find.
    pub proof: Option<Proof>,
}

impl Solver<'_> {
    /// The limits that the design does not meet. It [prices](Self::price) the design if that is due.
    pub fn shortfalls(&mut self) -> impl Iterator<Item = Shortfall> + use<> {
        let found = [self.distance_shortfall(), self.capacity_shortfall()];
        let proved = found.map(|shortfall| {
            let shortfall = shortfall?;
            let proof = match shortfall.limit {
                Limit::MaxDistance => distance_proof(&self.model),
                Limit::Capacity => capacity_proof(&self.model),
            };
            Some(Shortfall { proof, ..shortfall })
        });
        proved.into_iter().flatten()
    }

    pub(super) fn falls_short(&mut self) -> bool {
        self.model.problem.limits.enforcer().is_some()
            && self.distance_shortfall().or_else(|| self.capacity_shortfall()).is_some()
    }

    fn tallies(&mut self) -> impl Iterator<Item = Tally> {
        self.price();
        View::new(&*self.scratch).truncated(self.design.count).iter()
    }

    fn distance_shortfall(&mut self) -> Option<Shortfall> {
        let limits = self.model.problem.limits;
        limits.distance?;
        let (mut all, mut demand, mut worst) = (0.0, 0.0, 0.0f64);
        for tally in self.tallies() {
            (all, demand, worst) =
                (all + tally.demand, demand + tally.beyond, worst.max(tally.farthest));
        }
        let short = demand > (1.0 - limits.share) * all * (1.0 + ROUNDING);
        short.then_some(Shortfall { limit: Limit::MaxDistance, demand, worst, proof: None })
    }

    fn capacity_shortfall(&mut self) -> Option<Shortfall> {
        let capacity = self.model.problem.limits.capacity?;
        let (demand, worst) = self.tallies().fold((0.0, 0.0f64), |(excess, worst), tally| {
            (excess + (tally.demand - capacity).max(0.0), worst.max(tally.demand))
        });
        (worst > capacity * (1.0 + ROUNDING)).then_some(Shortfall {
            limit: Limit::Capacity,
            demand,
            worst,
            proof: None,
        })
    }
}

fn needs(model: &Model<'_>, terminals: f64) -> Option<Proof> {
    let least = libm::ceil(terminals * (1.0 - 1e-9)) as u32;
    (least > model.count_bounds().1).then_some(Proof::NeedsTerminals(least))
}

fn capacity_proof(model: &Model<'_>) -> Option<Proof> {
    let capacity = model.problem.limits.capacity?;
    let weights = model.problem.demand.customers().map_or(&[][..], |customers| customers.weights);
    let largest =
        (0..).zip(weights).reduce(|best, other| if other.1 > best.1 { other } else { best });
    if let Some((customer, _)) =
        largest.filter(|&(_, &weight)| weight > capacity * (1.0 + ROUNDING))
    {
        return Some(Proof::CustomerTooLarge(customer));
    }
    // A terminal holds at most `fit` of the customers above a `fit + 1`th of its capacity.
    let by_size = |fit: u32| {
        let large = |&&weight: &&f64| weight * f64::from(fit + 1) > capacity * (1.0 + ROUNDING);
        weights.iter().filter(large).count() as u32 as f64 / f64::from(fit)
    };
    needs(model, (1..=16).map(by_size).fold(model.estimate.demand / capacity, f64::max))
}

fn distance_proof(model: &Model<'_>) -> Option<Proof> {
    let (limits, frame) = (model.problem.limits, &model.frame);
    let reach = limits.distance? / frame.travel * (1.0 + ROUNDING);
    let Some(customers) = model.problem.demand.customers() else {
        let radius = reach * frame.unit;
        let disks = limits.share * model.estimate.area / (frame.norm.disk_area() * radius * radius);
        return needs(model, disks).filter(|_| model.flat);
    };
    let spare = (1.0 - limits.share) * model.estimate.demand * (1.0 + ROUNDING);
    let (mut lost, mut first) = (0.0, None);
    for (customer, (&place, &weight)) in (0..).zip(customers.places.iter().zip(customers.weights)) {
        if weight > 0.0 && out_of_reach(model, frame.to_frame(place), reach) {
            (lost, first) = (lost + weight, first.or(Some(customer)));
        }
    }
    if lost > spare {
        return first.map(Proof::OutOfReach);
    }
    // Customers more than twice the distance apart need a terminal each.
    let mut apart = heapless::Vec::<u32, 1024>::new();
    let at = |customer: u32| frame.to_frame(customers.places[customer as usize]);
    for rank in model.smoothed.order.ranks.first(model.smoothed.order.active).iter() {
        let alone = || {
            apart
                .iter()
                .rev()
                .all(|&other| frame.distance(at(other), at(rank.customer)) > 2.0 * reach)
        };
        if customers.weights[rank.customer as usize] > spare
            && alone()
            && apart.push(rank.customer).is_err()
        {
            break;
        }
    }
    needs(model, f64::from(apart.len() as u32))
}

/// Whether every place where a terminal may stand is certainly beyond `reach`.
fn out_of_reach(model: &Model<'_>, at: [f64; 2], reach: f64) -> bool {
    let (problem, frame) = (&model.problem, &model.frame);
    let beyond = |place: [f64; 2]| frame.distance(at, frame.to_frame(place)) > reach;
    let no_new = problem.existing.len() as u32 >= model.count_bounds().1;
    let new_are_beyond = if problem.candidates.is_empty() {
        model.barred_within(Point::round(at), (reach / frame.least_scale + 8.0).min(2e9) as i64)
    } else {
        model
            .candidate_near(at, &|_| true)
            .is_none_or(|index| beyond(problem.candidates[index as usize]))
    };
    (no_new || new_are_beyond) && problem.existing.iter().all(|&place| beyond(place))
}
