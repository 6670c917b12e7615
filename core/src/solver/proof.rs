//! Proofs that no design can meet a limit.

use crate::geometry::Point;
use crate::model::Model;
use crate::problem::{DemandKind, ROUNDING};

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

fn needs(model: &Model<'_>, terminals: f64) -> Option<Proof> {
    let least = libm::ceil(terminals * (1.0 - 1e-9)) as u32;
    (least > model.count_bounds().1).then_some(Proof::NeedsTerminals(least))
}

/// No more than the demand, and no more than the area that has demand. The integral of a density is
/// only approximate, so it gives neither unless it is constant over an exact outline.
fn least_demand_and_area(model: &Model<'_>, outline_error: f64) -> (f64, f64) {
    let DemandKind::Density(field) = model.problem.demand else {
        return (model.estimate.demand, 0.0);
    };
    // The frame has moved each vertex by less than one of its units.
    let rounding = 2.0 * model.region.perimeter() * model.frame.unit * model.frame.unit;
    let area = (model.estimate.area - rounding).max(0.0);
    field.constant().filter(|_| outline_error == 0.0).map_or((0.0, 0.0), |it| (it * area, area))
}

pub(super) fn capacity_proof(model: &Model<'_>, outline_error: f64) -> Option<Proof> {
    let capacity = model.problem.limits.capacity?;
    let (demand, _) = least_demand_and_area(model, outline_error);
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
    needs(model, (1..=16).map(by_size).fold(demand / capacity, f64::max))
}

pub(super) fn distance_proof(model: &Model<'_>, outline_error: f64) -> Option<Proof> {
    let (limits, frame) = (model.problem.limits, &model.frame);
    let reach = limits.distance? / frame.travel * (1.0 + ROUNDING);
    let Some(customers) = model.problem.demand.customers() else {
        let radius = reach * frame.unit;
        let (_, area) = least_demand_and_area(model, outline_error);
        return needs(model, limits.share * area / (frame.norm.disk_area() * radius * radius));
    };
    let spare = (1.0 - limits.share) * model.estimate.demand * (1.0 + ROUNDING);
    let margin = outline_error / frame.unit + 8.0;
    let (mut lost, mut first) = (0.0, None);
    for (customer, (&place, &weight)) in (0..).zip(customers.places.iter().zip(customers.weights)) {
        if weight > 0.0 && out_of_reach(model, frame.to_frame(place), reach, margin) {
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

/// Whether every place where a terminal may stand is certainly beyond `reach`, if the outlines are
/// known to within `margin`.
fn out_of_reach(model: &Model<'_>, at: [f64; 2], reach: f64, margin: f64) -> bool {
    let (problem, frame) = (&model.problem, &model.frame);
    let beyond = |place: [f64; 2]| frame.distance(at, frame.to_frame(place)) > reach;
    let no_new = problem.existing.len() as u32 >= model.count_bounds().1;
    let new_are_beyond = if problem.candidates.is_empty() {
        model.barred_within(Point::round(at), (reach / frame.least_scale + margin).min(2e9) as i64)
    } else {
        model
            .candidate_near(at, &|_| true)
            .is_none_or(|index| beyond(problem.candidates[index as usize]))
    };
    (no_new || new_are_beyond) && problem.existing.iter().all(|&place| beyond(place))
}
