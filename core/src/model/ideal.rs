//! A*(x): the influence area that makes equation (14) least at one place.

use super::estimate::Ideal;
use super::prepared::{Local, Model};
use crate::arithmetic::sqrt;
use crate::geometry::Exact;

/// The side of the least A*, in frame units. A* falls to 0 at a depot.
const LEAST_SIDE_UNITS: f64 = 64.0;

/// With limits and no cost that rises with N, the fewest terminals that meet them are best.
pub(crate) fn wants_fewest(model: &Model<'_>) -> bool {
    model.problem.limits.apply()
        && !model.rates.limits_count()
        && model.problem.influence_area().is_none()
}

/// Whether a place adds to N*.
pub(crate) fn counts(model: &Model<'_>, local: &Local) -> bool {
    local.density > 0.0 || model.problem.influence_area().is_some()
}

/// λ(x) z_C(x, A): the cost per unit of area, with influence areas of size `area`.
pub(crate) fn cost_per_area(model: &Model<'_>, price: f64, local: &Local, area: f64) -> f64 {
    if local.density == 0.0 {
        return price / area;
    }
    let (rates, circuity) = (&model.rates, model.problem.costs.circuity);
    let distance = model.frame.norm.mean_distance() * sqrt(area) * circuity;
    (price + rates.supply(local.supply_distance * circuity, local.density * area)) / area
        + local.density * rates.delivery(distance, local.density)
        + rates.inventory
}

impl Ideal {
    pub fn area(&self, model: &Model<'_>, local: &Local) -> f64 {
        let side = LEAST_SIDE_UNITS * model.frame.unit;
        let (least, most) = (side * side, model.estimate.area);
        let free = match model.problem.influence_area() {
            Some(field) => field.at(local.place, local.depot_distance),
            None if local.density == 0.0 => return most,
            None => self.cheapest(model, local, least, most).min(most).min(allowed(model, local)),
        };
        // A field that is no number outside the region gives the least area there.
        (free * self.scale).max(least).min(1e6 * most)
    }

    fn cheapest(&self, model: &Model<'_>, local: &Local, least: f64, most: f64) -> f64 {
        let (rates, circuity) = (&model.rates, model.problem.costs.circuity);
        if self.price == f64::INFINITY {
            return most;
        }
        if rates.own().is_some() {
            return search(least, most, |area| cost_per_area(model, self.price, local, area));
        }
        if rates.outbound == 0.0 {
            return most;
        }
        // A unit of demand costs α/u² + β/u + γu, with u = √A, so that γu³ − βu − 2α = 0.
        let gamma = rates.outbound * model.frame.norm.mean_distance() * circuity;
        let linear =
            rates.concave_rate * sqrt(local.supply_distance * circuity / local.density) / gamma;
        if self.price == 0.0 {
            return linear;
        }
        let constant = 2.0 * self.price / (local.density * gamma);
        if constant == 0.0 {
            return linear;
        }
        if constant == f64::INFINITY {
            return most;
        }
        // From this upper bound, which is within a factor of 2, Newton's method falls to the root.
        let mut root = sqrt(linear) + cube_root(constant);
        for _ in 0..if linear > 0.0 { 6 } else { 0 } {
            root = (2.0 * root * root * root + constant) / (3.0 * root * root - linear);
        }
        root * root
    }
}

/// Of a positive number. That of `libm` is rounded correctly, at a price of 3 kB of flash.
pub(crate) fn cube_root(value: f64) -> f64 {
    // A third of the exponent is within 6% of the root, and each of Newton's steps squares that.
    let mut root =
        f64::from_bits(u64::from((value.to_bits() >> 32) as u32 / 3 + (682 << 20)) << 32);
    for _ in 0..4 {
        root = (2.0 * root + value / (root * root)) * (1.0 / 3.0);
    }
    root
}

/// The largest area that the limits allow.
fn allowed(model: &Model<'_>, local: &Local) -> f64 {
    let limits = &model.problem.limits;
    if !limits.apply() {
        return f64::MAX;
    }
    let reach = limits.distance.map_or(f64::MAX, |distance| {
        let radius = distance / model.problem.costs.circuity;
        model.frame.norm.tile_area() * radius * radius
    });
    limits.capacity.map_or(reach, |capacity| reach.min(capacity / local.density))
}

/// The least of a caller's cost: a scan by halves, which goes on well past any dip, then a ternary search.
fn search(least: f64, most: f64, cost: impl Fn(f64) -> f64) -> f64 {
    let (mut best, mut area) = ((f64::INFINITY, most), most);
    while area >= least && area > best.1 / 1024.0 {
        let here = cost(area);
        if here < best.0 {
            best = (here, area);
        }
        area /= 2.0;
    }
    let (mut low, mut high) = (best.1 / 2.0, best.1 * 2.0);
    for _ in 0..16 {
        let (middle, half_gap) = ((low + high) / 2.0, (high - low) / 32.0);
        if cost(middle - half_gap) < cost(middle + half_gap) {
            high = middle + half_gap;
        } else {
            low = middle - half_gap;
        }
    }
    (low + high) / 2.0
}

impl Model<'_> {
    /// The fewest and the most terminals for a refinement that starts with `count`, and has room for
    /// `ceiling`. `None` keeps the count with the user's edits: N was given, or no cost decides it.
    pub fn search_bounds(&self, count: u32, ceiling: u32) -> Option<(u32, u32)> {
        let (least, most) = self.count_bounds();
        let decided = least < most
            && self.problem.influence_area().is_none()
            && (self.rates.limits_count() || wants_fewest(self));
        decided.then(|| (least.min(count), ceiling.max(count)))
    }

    /// √A*(x) in frame units. It is continuous where the demand is smoothed.
    pub fn ideal_side(&self, at: Exact) -> f64 {
        if self.smoothed.is_some() && self.problem.influence_area().is_none() {
            return self.smoothed.side(at);
        }
        sqrt(self.ideal.area(self, &self.local(at))) / self.frame.unit
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_cube_root_is_right_to_rounding() {
        let mut value = 1e-300;
        while value < 1e300 {
            let error = super::cube_root(value) / libm::cbrt(value) - 1.0;
            assert!(error.abs() < 1e-15, "{value}: {error}");
            value *= 1.37;
        }
    }
}
