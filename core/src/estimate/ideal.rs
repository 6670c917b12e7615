//! A*(x): the influence area that makes equation (14) least at one place.

use super::Census;
use crate::model::{Local, Model};

/// The side of the least A*, in frame units. A* falls to 0 at a depot.
const LEAST_SIDE_UNITS: f64 = 64.0;

#[derive(Clone, Copy, Default)]
pub(crate) struct Ideal {
    /// The cost per terminal, plus the multiplier that brings N* to a given number.
    price: f64,
    /// Scales A* where no price can reach that number.
    scale: f64,
    /// A* is nearly the same everywhere.
    pub even: bool,
}

/// With limits and no cost that rises with N, the fewest terminals that meet them are best.
pub(crate) fn wants_fewest(model: &Model<'_>) -> bool {
    model.problem.limits.enforcer().is_some()
        && !model.rates.limits_count()
        && model.problem.influence_area().is_none()
}

pub(super) fn decides_count(model: &Model<'_>) -> bool {
    model.rates.limits_count() || model.problem.influence_area().is_some() || wants_fewest(model)
}

/// Whether a place adds to N*.
pub(super) fn counts(model: &Model<'_>, local: &Local) -> bool {
    local.density > 0.0 || model.problem.influence_area().is_some()
}

/// λ(x) z_C(x, A): the cost per unit of area, with influence areas of size `area`.
pub(super) fn cost_per_area(model: &Model<'_>, price: f64, local: &Local, area: f64) -> f64 {
    if local.density == 0.0 {
        return price / area;
    }
    let (rates, circuity) = (&model.rates, model.problem.costs.circuity);
    let distance = model.frame.norm.mean_distance() * libm::sqrt(area) * circuity;
    (price + rates.supply(local.depot_distance * circuity, local.density * area)) / area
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
            rates.haul * libm::sqrt(local.depot_distance * circuity / local.density) / gamma;
        let constant = 2.0 * self.price / (local.density * gamma);
        if constant == 0.0 {
            return linear;
        }
        if constant == f64::INFINITY {
            return most;
        }
        // From this upper bound, which is within a factor of 2, Newton's method falls to the root.
        let mut root = libm::sqrt(linear) + cube_root(constant);
        for _ in 0..if linear > 0.0 { 6 } else { 0 } {
            root = (2.0 * root * root * root + constant) / (3.0 * root * root - linear);
        }
        root * root
    }

    /// The ideal whose N* lies within the bounds on N.
    pub fn fit(model: &Model<'_>, census: Census<'_>) -> Self {
        let count_at = |price: f64| {
            let (ideal, mut count) = (Self { price, scale: 1.0, even: false }, 0.0);
            census(&mut |area, local| {
                if counts(model, local) {
                    count += area / ideal.area(model, local);
                }
            });
            count
        };
        let (least, most) = model.count_bounds();
        let (least, most) = (f64::from(least), f64::from(most));
        let fewest = wants_fewest(model) && least < most;
        let price = if fewest { f64::INFINITY } else { model.rates.terminal };
        let natural =
            if fewest || price > 0.0 || decides_count(model) { count_at(price) } else { f64::MAX };
        if (least..=most).contains(&natural) || (natural < 1.0 && least == 1.0 && most > 1.0) {
            return Self { price, scale: 1.0, even: false };
        }
        let wanted = natural.max(least).min(most);
        let (price, count) = match model.problem.influence_area() {
            Some(_) => (price, natural),
            None => price_for(model, wanted, &count_at),
        };
        Self { price, scale: count / wanted, even: false }
    }
}

/// Of a positive number. That of `libm` is rounded correctly, at a price of 3 kB of flash.
fn cube_root(value: f64) -> f64 {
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
    if limits.enforcer().is_none() {
        return f64::MAX;
    }
    let reach = limits.distance.map_or(f64::MAX, |distance| {
        let radius = distance / model.problem.costs.circuity;
        model.frame.norm.tile_area() * radius * radius
    });
    limits.capacity.map_or(reach, |capacity| reach.min(capacity / local.density))
}

/// The price per terminal that brings N* nearest to `wanted`, and that N*.
///
/// With outbound cost alone 1/N* is proportional to price^⅔, so the secant is taken in those.
fn price_for(model: &Model<'_>, wanted: f64, count_at: &dyn Fn(f64) -> f64) -> (f64, f64) {
    if model.rates.haul > 0.0 || model.rates.own().is_some() {
        let free = count_at(0.0);
        if free <= wanted {
            return (0.0, free);
        }
    }
    let (demand, area) = (model.estimate.demand, model.estimate.area);
    let distance = 0.4 * libm::sqrt(area / wanted);
    let guess = demand / wanted * model.rates.delivery(distance, demand / area).max(1e-100) / 2.0;
    let (mut level, mut before) = (cube_root(guess) * cube_root(guess), (0.0, 0.0));
    let mut best = (guess, f64::MAX);
    for _ in 0..24 {
        let price = level * libm::sqrt(level);
        let count = count_at(price);
        if (count - wanted).abs() < (best.1 - wanted).abs() {
            best = (price, count);
        }
        if (count / wanted - 1.0).abs() < 1e-5 {
            break;
        }
        let secant =
            level + (1.0 / wanted - 1.0 / count) * (level - before.0) / (1.0 / count - before.1);
        before = (level, 1.0 / count);
        let sound = secant > 0.0 && secant.is_finite() && (secant > level) == (count > wanted);
        let next = if sound { secant } else { level * count / wanted };
        level = next.max(level * 1e-3).min(level * 1e3);
    }
    best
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
