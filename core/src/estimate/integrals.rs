//! N* and Z_C*, integrated over the region.

use super::fit::decides_count;
use super::quadrature::integrate;
use crate::arithmetic::Bounded;
use crate::error::{Error, MAX_TERMINALS};
use crate::geometry::Side;
use crate::model::{
    Cursor, Local, Mesh, Model, cost_per_area, counts, valid_density, wants_fewest,
};

/// The sums of one pass over the quadrature, so far.
#[derive(Clone, Copy)]
pub(super) struct Integrals {
    total: f64,
    cost: f64,
    /// The extremes of the integrand.
    least: f64,
    most: f64,
}

impl Integrals {
    pub const EMPTY: Self = Self { total: 0.0, cost: 0.0, least: f64::MAX, most: 0.0 };

    fn note(&mut self, value: f64) {
        if value < self.least {
            self.least = value;
        }
        if value > self.most {
            self.most = value;
        }
    }

    /// A step in checking a density and finding its total. Says whether it was the last.
    pub fn total_density(
        &mut self,
        model: &mut Model<'_>,
        cursor: &mut Cursor,
    ) -> Result<bool, Error> {
        let mut fault = None;
        let ended = Mesh::quadrature(model).resume(cursor, &mut |cell| {
            let local = model.raw_local(cell.at);
            if valid_density(local.density) {
                self.total += cell.area * local.density;
                self.note(local.density);
            } else if fault.is_none()
                && model.region.side(cell.point) == Side::Inside
                && !at_depot(model, &local)
            {
                fault = Some(local.place);
            }
        });
        if let Some(at) = fault {
            return Err(Error::Density { at });
        }
        if ended {
            if self.total < 1e-200 {
                return Err(Error::NoDemand);
            }
            model.set_demand(self.total);
            (model.flat, *self) = (self.least == self.most, Self::EMPTY);
        }
        Ok(ended)
    }

    /// A step in finding N* and Z_C*. The last, which it tells, fills in the model.
    pub fn estimate(&mut self, model: &mut Model<'_>, cursor: &mut Cursor) -> Result<bool, Error> {
        let (shared, mut fault) = (&*model, None);
        let ended = integrate(shared, shared.smoothed.patches, cursor, &mut |area, local| {
            let field = shared.problem.influence_area();
            let given = field.map(|field| field.at(local.place, local.depot_distance));
            if given.is_some_and(|given| !(given > 0.0 && given.is_finite())) {
                fault = fault.or(Some(local.place));
            }
            let best = shared.ideal.area(shared, local);
            self.note(best);
            if counts(shared, local) {
                self.total += area / best;
                self.cost += area * cost_per_area(shared, shared.rates.terminal, local, best);
            }
        });
        if let Some(at) = fault {
            return Err(Error::InfluenceArea { at });
        }
        if ended {
            model.ideal.even = self.most < 1.1 * self.least;
            (model.estimate.terminals, model.estimate.cost) = (self.total, self.cost);
            model.set_count(count(model)?);
        }
        if !ended || self.cost.is_finite() { Ok(ended) } else { Err(Error::Cost) }
    }
}

/// A density may be singular at a depot itself.
fn at_depot(model: &Model<'_>, local: &Local) -> bool {
    !model.problem.depots.is_empty() && local.depot_distance < model.frame.unit
}

fn count(model: &Model<'_>) -> Result<u32, Error> {
    let (least, most) = model.count_bounds();
    let open_ended = model.problem.max_terminals.is_none_or(|most| most > MAX_TERMINALS);
    if open_ended && !decides_count(model) {
        return Err(Error::Unbounded);
    }
    if open_ended && most == MAX_TERMINALS && model.estimate.terminals > f64::from(most) - 0.5 {
        return Err(Error::TooManyTerminals);
    }
    let mut count = (model.estimate.terminals + 0.5) as u32;
    if model.smoothed.is_some() && model.problem.influence_area.is_none() {
        // The smoothed density may ask for more terminals than the customers could use.
        let only_cover = wants_fewest(model) && model.problem.limits.capacity.is_none();
        count =
            count.min(if only_cover { model.smoothed.cover } else { model.smoothed.order.active });
    }
    Ok(count.bounded(least, most))
}
