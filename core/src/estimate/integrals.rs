//! N* and Z_C*, integrated over the region.

use super::fit::{Quadrature, decides_count};
use super::smooth::Smoother;
use crate::error::{Error, MAX_TERMINALS};
use crate::features::CUSTOMERS;
use crate::geometry::{Point, Side};
use crate::model::{
    Estimate, Ideal, Local, Mesh, Model, cost_per_area, counts, valid_density, wants_fewest,
};
use crate::settings::Settings;
use crate::storage::Arena;

/// Fills in the model's estimate, ideal and count.
#[inline(never)]
pub(crate) fn estimate<'a>(
    model: &mut Model<'a>,
    settings: &Settings,
    smoother: Option<Smoother>,
    arena: &mut Arena<'a>,
) -> Result<(), Error> {
    match smoother.filter(|_| CUSTOMERS) {
        Some(smoother) => smoother(model, settings, arena)?,
        None => total_density(model)?,
    }
    let shared = &*model;
    let quadrature: Quadrature<'_> = &|visit| match shared.smoothed.is_some() {
        true => shared.smoothed.quadrature(shared, visit),
        false => {
            Mesh::quadrature(shared).each_cell(&mut |cell| visit(cell.area, &shared.local(cell.at)))
        }
    };
    let mut ideal =
        if model.smoothed.is_some() { model.ideal } else { Ideal::fit(model, quadrature) };
    let (mut terminals, mut cost, mut fault) = (0.0, 0.0, None);
    let (mut least, mut most) = (f64::MAX, 0.0f64);
    quadrature(&mut |area, local| {
        let given = shared
            .problem
            .influence_area()
            .map(|field| field.at(local.place, local.depot_distance));
        if given.is_some_and(|given| !(given > 0.0 && given.is_finite())) {
            fault = fault.or(Some(Error::InfluenceArea { at: local.place }));
        }
        let best = ideal.area(shared, local);
        (least, most) = (least.min(best), most.max(best));
        if counts(shared, local) {
            terminals += area / best;
            cost += area * cost_per_area(shared, shared.rates.terminal, local, best);
        }
    });
    fault.map_or(Ok(()), Err)?;
    ideal.even = most < 1.1 * least;
    model.ideal = ideal;
    model.estimate = Estimate { terminals, cost, ..model.estimate };
    model.count = count(model)?;
    if cost.is_finite() { Ok(()) } else { Err(Error::Cost) }
}

/// Checks a density, and finds its total.
fn total_density(model: &mut Model<'_>) -> Result<(), Error> {
    // The first total only sets the tolerance with which the second is found.
    for _ in 0..2 {
        let (mut total, mut least, mut most, mut fault) = (0.0, f64::MAX, 0.0f64, None);
        Mesh::quadrature(model).each_cell(&mut |cell| {
            let local = model.raw_local(cell.at);
            if valid_density(local.density) {
                total += cell.area * local.density;
                (least, most) = (least.min(local.density), most.max(local.density));
            } else if model.region.side(Point::round(cell.at)) == Side::Inside
                && !at_depot(model, &local)
            {
                fault = fault.or(Some(Error::Density { at: local.place }));
            }
        });
        fault.map_or(Ok(()), Err)?;
        if total < 1e-200 {
            return Err(Error::NoDemand);
        }
        (model.estimate.demand, model.flat) = (total, least == most);
        if model.flat {
            break;
        }
    }
    Ok(())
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
    Ok(count.clamp(least, most))
}
