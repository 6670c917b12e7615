//! How nearly a design meets the conditions of the theorem in section 4.

use core::ops::Range;

use super::pricing::Pricing;
use super::totals::ServiceTotals;
use crate::arithmetic::sqrt;
use crate::model::{Cursor, Model};
use crate::storage::{Table, record};

/// By how much a design misses each condition under which Z_C* ≤ Z_D. Each is the worst over the
/// influence areas, and is 0 where the condition holds exactly.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Conditions {
    /// (a) The distance from a terminal to its area's centroid, over √area.
    pub centroid: f64,
    /// (b) The standard deviation of the density within an area, over its mean. Customers count
    /// as their smoothed density.
    pub even_density: f64,
    /// (c) How far the inbound cost falls below a chord in the depot distance, over that cost.
    pub concave_inbound: f64,
    /// (d) How far the outbound cost rises above a chord in the distance, over that cost.
    pub convex_outbound: f64,
    /// (e) How far the outbound cost falls with distance, over that cost.
    pub increasing_outbound: f64,
    /// The proof also takes R at the terminal for the mean of R over its area. This is how far the
    /// first lies below the second, over the second; it is 0 without inbound cost.
    pub far_from_depot: f64,
}

impl Conditions {
    /// A miss of up to this counts as met: it is within the error of the grid.
    pub const TOLERANCE: f64 = 0.01;

    /// The name of each condition, and by how much it is missed.
    pub fn misses(&self) -> impl Iterator<Item = (&'static str, f64)> {
        [
            ("(a) terminals at centroids", self.centroid),
            ("(b) even density in each area", self.even_density),
            ("(c) concave inbound cost", self.concave_inbound),
            ("(d) convex outbound cost", self.convex_outbound),
            ("(e) increasing outbound cost", self.increasing_outbound),
            ("(f) areas far from the depot", self.far_from_depot),
        ]
        .into_iter()
    }

    /// Whether every condition is met.
    pub fn all_met(&self) -> bool {
        self.misses().all(|(_, miss)| miss <= Self::TOLERANCE)
    }
}

record! {
    /// Integrals over one influence area.
    struct Moments {
        place: [f64; 2],
        density: f64,
        density_square: f64,
        supply_distance: f64,
    }
}

/// Sums the moments of some terminals, from the start of the table on, and any `areas` that are due.
fn integrate(
    pricing: &Pricing<'_>,
    terminals: Range<u32>,
    moments: &mut Table<'_, Moments>,
    mut areas: Option<&mut Table<'_, ServiceTotals>>,
) {
    let model = pricing.partition.model;
    for index in terminals.clone() {
        moments.set(index - terminals.start, Moments::default());
    }
    pricing.partition.resume_cells(&pricing.mesh(), &mut { Cursor::WHOLE }, &mut |cell, served| {
        if !terminals.contains(&served.terminal) {
            return;
        }
        if let Some(all_totals) = &mut areas {
            all_totals.update(served.terminal, |totals| totals.area += cell.area);
        }
        let local = model.local(cell.at);
        moments.update(served.terminal - terminals.start, |sum| {
            sum.place = [0, 1].map(|axis| sum.place[axis] + cell.area * cell.at[axis]);
            sum.density += cell.area * local.density;
            sum.density_square += cell.area * local.density * local.density;
            sum.supply_distance += cell.area * local.supply_distance * model.problem.costs.circuity;
        });
    });
}

/// Takes the terminals in as many passes as the room in `moments` calls for.
pub(crate) fn conditions(
    pricing: &Pricing<'_>,
    all_totals: &mut Table<'_, ServiceTotals>,
    areas_due: bool,
    moments: &mut Table<'_, Moments>,
) -> Conditions {
    let (model, design) = (pricing.partition.model, pricing.partition.design);
    let (mut worst, room) = (Conditions::default(), moments.len().max(1));
    for index in 0..design.count {
        if index % room == 0 {
            integrate(
                pricing,
                index..design.count.min(index + room),
                moments,
                areas_due.then_some(all_totals),
            );
        }
        let totals = all_totals.get(index);
        if totals.area <= 0.0 {
            continue;
        }
        let (sum, at) = (moments.get(index % room), model.position(&design.get(index)));
        let offset = model.frame.distance(at, sum.place.map(|moment| moment / totals.area));
        worst.centroid = worst.centroid.max(offset * model.frame.unit / sqrt(totals.area));
        let mean_haul = sum.supply_distance / totals.area;
        if model.rates.supplies() && mean_haul > 0.0 {
            worst.far_from_depot =
                worst.far_from_depot.max(1.0 - model.inbound_distance(at) / mean_haul);
        }
        if sum.density > 0.0 {
            let variation = sum.density_square * totals.area / (sum.density * sum.density) - 1.0;
            worst.even_density = worst.even_density.max(sqrt(variation.max(0.0)));
            check_shapes(&mut worst, model, &totals, mean_haul, sum.density / totals.area);
        }
    }
    worst
}

/// The built-in costs have the right shapes; a caller's own is sampled over the distances in use.
fn check_shapes(
    worst: &mut Conditions,
    model: &Model<'_>,
    totals: &ServiceTotals,
    mean_haul: f64,
    density: f64,
) {
    if model.rates.own.is_none() {
        return;
    }
    let relative = |miss: f64, cost: f64| if cost == 0.0 { 0.0 } else { miss / cost.abs() };
    for step in 1..8 {
        let spans = [-1.0, 0.0, 1.0].map(|side| (f64::from(step) + side * 0.99) / 8.0);
        let [near, middle, far] =
            spans.map(|share| model.rates.delivery(share * totals.farthest, density));
        worst.convex_outbound =
            worst.convex_outbound.max(relative(middle - (near + far) / 2.0, middle));
        worst.increasing_outbound = worst.increasing_outbound.max(relative(near - far, middle));
        let nearest = (mean_haul - totals.farthest).max(0.0);
        let haul =
            |share: f64| model.rates.supply(nearest + share * 2.0 * totals.farthest, totals.demand);
        let [near, middle, far] = spans.map(haul);
        worst.concave_inbound =
            worst.concave_inbound.max(relative((near + far) / 2.0 - middle, middle));
    }
}
