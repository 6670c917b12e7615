//! Turns customers into a slowly varying density, for the estimate and the disks only.
//!
//! The region is cut into a quadtree of patches, each of even density. A patch is cut again while
//! it is large beside its own A*, so that the smoothing follows √A*(x) and conserves the demand.

use super::cut::{DEEPEST, blend, cut, too_large};
use super::fit::Fit;
use super::quadrature::PATCHES_PER_TILE;
use crate::arithmetic::sqrt;
use crate::error::Error;
use crate::features::STORED;
use crate::geometry::{HALF_EXTENT, Point};
use crate::model::{Cursor, Model, Order, Patch, Smoothed};
use crate::problem::Instance;
use crate::storage::{Arena, Table, words};

fn patch_room(problem: &Instance<'_>, frugal: bool) -> u32 {
    let per_terminal = if frugal { 8 } else { 128 };
    let by_terminals = problem.count_bounds().1 * per_terminal;
    let by_customers = (problem.demand.places().len() as u32).saturating_mul(48);
    by_terminals.min(by_customers).min(1 << 20) + 5
}

impl Smoothed<'_> {
    pub fn words(problem: &Instance<'_>, frugal: bool) -> u64 {
        problem.demand.customers().map_or(0, |customers| {
            Order::words(customers.places.len() as u32)
                + words::<Patch>(patch_room(problem, frugal))
        })
    }
}

#[derive(Clone, Copy, Default)]
enum Task {
    #[default]
    Sort,
    Fit,
    Cut,
    Sides,
    Blend,
}

/// The patches so far. Each round fits the ideal to them, and cuts those that are too large for it.
#[derive(Default)]
pub(crate) struct Smoothing<'a> {
    task: Task,
    fit: Fit,
    patches: Table<'a, Patch>,
    /// The patches now, and before this round's cuts.
    count: u32,
    before: u32,
    round: u32,
}

/// Takes a step in smoothing a model's customers into a density, and says whether it was the last.
pub(crate) type Smoother = for<'a> fn(
    &mut Smoothing<'a>,
    &mut Model<'a>,
    &mut Cursor,
    &mut Arena<'a>,
) -> Result<bool, Error>;

/// The [`Smoother`]. It also fits the ideal, on which the patches depend.
pub(crate) fn smooth<'a>(
    smoothing: &mut Smoothing<'a>,
    model: &mut Model<'a>,
    cursor: &mut Cursor,
    arena: &mut Arena<'a>,
) -> Result<bool, Error> {
    let Smoothing { task, fit, patches, count, before, round } = smoothing;
    match *task {
        Task::Sort => (*patches, *count, *task) = (one_patch(model, arena)?, 1, Task::Fit),
        Task::Fit => {
            if fit.step(model, patches.first(*count), cursor) {
                let settled = count == before || *round == 2 * DEEPEST;
                (*before, *task) = (*count, if settled { Task::Sides } else { Task::Cut });
            }
        }
        // Cutting a patch lowers N*, so with N given the price only falls, and no cut is undone.
        Task::Cut => {
            for index in cursor.next_run(*before, 2) {
                if *count + 4 <= patches.len() && too_large(&patches.get(index), model) {
                    cut(patches, index, *count, &model.smoothed.order, model);
                    *count += 4;
                }
            }
            if cursor.ends_list(*before) {
                (*round, *task) = (*round + 1, Task::Fit);
            }
        }
        Task::Sides => {
            for index in cursor.next_run(*count, PATCHES_PER_TILE) {
                patches.update(index, |patch| {
                    let side =
                        sqrt(model.ideal.area(model, &patch.local(model))) / model.frame.unit;
                    patch.side = side.min(4.0 * f64::from(patch.size())) as f32;
                });
            }
            if cursor.ends_list(*count) {
                *task = Task::Blend;
            }
        }
        Task::Blend => {
            cursor.next_run(*count, PATCHES_PER_TILE / 2).for_each(|index| blend(patches, index));
            if cursor.ends_list(*count) {
                model.smoothed.patches = core::mem::take(patches).freeze().truncated(*count);
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// Sorts the customers, and makes the patch that holds them all.
fn one_patch<'a>(model: &mut Model<'a>, arena: &mut Arena<'a>) -> Result<Table<'a, Patch>, Error> {
    let customers = model.problem.demand.customers().ok_or(Error::NoDemand)?;
    let order = Order::new(&customers, &model.frame, arena);
    model.set_demand(order.demand(0..order.active));
    if model.estimate.demand < 1e-200 {
        return Err(Error::NoDemand);
    }
    let reach = |distance| distance / model.frame.travel * model.frame.least_scale;
    let limit = model.problem.limits.distance.filter(|_| STORED);
    model.smoothed.cover = limit.map_or(0, |distance| order.squares_held(reach(distance)));
    model.smoothed.order = order;
    let mut patches = arena.table(patch_room(&model.problem, model.frugal()));
    let corner = Point::round([-HALF_EXTENT; 2]);
    let root = Patch { corner, ranks: [0, order.active], ..Patch::default() }.clipped(model);
    if root.area == 0.0 {
        return Err(Error::EmptyRegion);
    }
    patches.set(0, Patch { density: model.estimate.demand / root.area, ..root });
    Ok(patches)
}
