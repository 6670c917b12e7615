//! Finds the multiplier on the cost per terminal that brings N* within the bounds on N.
//!
//! Each price that is tried takes one pass over the quadrature. With outbound cost alone 1/N* is
//! proportional to price^⅔, so the secant method works in those.

use super::quadrature::integrate;
use crate::arithmetic::sqrt;
use crate::model::{Cursor, Ideal, Model, Patch, counts, cube_root, wants_fewest};
use crate::storage::View;

const SECANT_STEPS: u8 = 24;

/// The price whose N* is being summed.
#[derive(Clone, Copy, Default, PartialEq)]
enum Trying {
    #[default]
    Nothing,
    /// The problem's own.
    Given,
    Zero,
    Secant(u8),
}

#[derive(Default)]
pub(super) struct Fit {
    trying: Trying,
    /// N* so far at the model's price.
    count: f64,
    wanted: f64,
    /// price^⅔, and the last such level with its 1/N*.
    level: f64,
    before: (f64, f64),
    /// The price whose N* was nearest, and that N*.
    best: (f64, f64),
}

impl Fit {
    /// Takes one step, and says whether the model's ideal is now fitted. The fit is then as new.
    pub fn step(
        &mut self,
        model: &mut Model<'_>,
        patches: View<'_, Patch>,
        cursor: &mut Cursor,
    ) -> bool {
        let (least, most) = model.count_bounds();
        let (least, most) = (f64::from(least), f64::from(most));
        if self.trying == Trying::Nothing {
            let fewest = wants_fewest(model) && least < most;
            let price = if fewest { f64::INFINITY } else { model.rates.terminal };
            (model.ideal, self.trying) = (Ideal { price, scale: 1.0, even: false }, Trying::Given);
            self.count = if fewest || price > 0.0 || decides_count(model) { 0.0 } else { f64::MAX };
        }
        let (shared, count) = (&*model, &mut self.count);
        let summed = *count == f64::MAX
            || integrate(shared, patches, cursor, &mut |area, local| {
                if counts(shared, local) {
                    *count += area / shared.ideal.area(shared, local);
                }
            });
        if !summed {
            return false;
        }
        let count = core::mem::take(&mut self.count);
        if self.trying == Trying::Given {
            let natural =
                (least..=most).contains(&count) || (count < 1.0 && least == 1.0 && most > 1.0);
            self.wanted = if natural { count } else { count.max(least).min(most) };
            if natural {
                self.trying = Trying::Nothing;
                return true;
            }
        }
        let Some((price, count)) = self.next_price(model, count) else { return false };
        (model.ideal.price, model.ideal.scale) = (price, count / self.wanted);
        self.trying = Trying::Nothing;
        true
    }

    /// Gives the model the next price to try, or returns the last one and its N*.
    fn next_price(&mut self, model: &mut Model<'_>, count: f64) -> Option<(f64, f64)> {
        let (wanted, price) = (self.wanted, model.ideal.price);
        match self.trying {
            Trying::Given if model.problem.influence_area().is_some() => {
                return Some((price, count));
            }
            Trying::Given if model.rates.concave_rate > 0.0 || model.rates.own().is_some() => {
                (self.trying, model.ideal.price) = (Trying::Zero, 0.0);
                return None;
            }
            Trying::Zero if count <= wanted => return Some((0.0, count)),
            Trying::Secant(steps) => {
                if (count - wanted).abs() < (self.best.1 - wanted).abs() {
                    self.best = (price, count);
                }
                if (count / wanted - 1.0).abs() < 1e-5 || steps + 1 == SECANT_STEPS {
                    return Some(self.best);
                }
                let (level, before) = (self.level, self.before);
                let secant = level
                    + (1.0 / wanted - 1.0 / count) * (level - before.0) / (1.0 / count - before.1);
                let sound =
                    secant > 0.0 && secant.is_finite() && (secant > level) == (count > wanted);
                let next = if sound { secant } else { level * count / wanted };
                self.level = next.max(level * 1e-3).min(level * 1e3);
                (self.before, self.trying) = ((level, 1.0 / count), Trying::Secant(steps + 1));
            }
            _ => {
                let distance = 0.4 * sqrt(model.estimate.area / wanted);
                let delivery = model.rates.delivery(distance, model.mean_density).max(1e-100);
                let guess = model.estimate.demand / wanted * delivery / 2.0;
                let root = cube_root(guess);
                (self.level, self.before, self.best) = (root * root, (0.0, 0.0), (guess, f64::MAX));
                self.trying = Trying::Secant(0);
            }
        }
        model.ideal.price = self.level * sqrt(self.level);
        None
    }
}

pub(super) fn decides_count(model: &Model<'_>) -> bool {
    model.rates.limits_count() || model.problem.influence_area().is_some() || wants_fewest(model)
}
