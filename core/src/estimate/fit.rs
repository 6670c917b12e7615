//! Finds the multiplier on the cost per terminal that brings N* within the bounds on N.

use crate::model::{Ideal, Local, Model, counts, cube_root, wants_fewest};

/// Visits the pieces of a quadrature of the region, each with its area.
pub(crate) type Quadrature<'c> = &'c dyn Fn(&mut dyn FnMut(f64, &Local));

impl Ideal {
    /// The ideal whose N* lies within the bounds on N.
    pub fn fit(model: &Model<'_>, quadrature: Quadrature<'_>) -> Self {
        let count_at = |price: f64| {
            let (ideal, mut count) = (Self { price, scale: 1.0, even: false }, 0.0);
            quadrature(&mut |area, local| {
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

pub(super) fn decides_count(model: &Model<'_>) -> bool {
    model.rates.limits_count() || model.problem.influence_area().is_some() || wants_fewest(model)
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
