//! Turns customers into a slowly varying density, for the estimate and the disks only.
//!
//! The region is cut into a quadtree of patches, each of even density. A patch is cut again while
//! it is large beside its own A*, so that the smoothing follows √A*(x) and conserves the demand.

use super::fit::Quadrature;
use crate::error::Error;
use crate::geometry::{HALF_EXTENT, Point};
use crate::model::{Ideal, LEVELS, Local, Model, Order, Patch, Smoothed, counts, patch_at};
use crate::problem::Instance;
use crate::settings::Settings;
use crate::storage::{Arena, Table, View, words};
use crate::tuning::PATCH_TERMINALS;

/// A quarter with less than this of a patch's area, and of its A*, hands its demand to another.
const SLIVER: f64 = 0.02;

const DEEPEST: u32 = 20;

impl Patch {
    fn local(&self, model: &Model<'_>) -> Local {
        model.local_with(self.centroid.exact(), self.density)
    }

    fn clipped(mut self, model: &Model<'_>) -> Self {
        let square = self.square();
        let (share, centroid) = model.region.clip(&square).unwrap_or((0.0, square.centre()));
        let side = square.side * model.frame.unit;
        (self.area, self.centroid) = (share * side * side, Point::round(centroid));
        self
    }
}

fn patch_room(problem: &Instance<'_>, settings: &Settings) -> u32 {
    let per_terminal = if settings.frugal() { 8 } else { 128 };
    let by_terminals = problem.count_bounds().1 * per_terminal;
    let by_customers = (problem.demand.places().len() as u32).saturating_mul(48);
    by_terminals.min(by_customers).min(1 << 20) + 5
}

impl Smoothed<'_> {
    pub fn words(problem: &Instance<'_>, settings: &Settings) -> u64 {
        problem.demand.customers().map_or(0, |customers| {
            Order::words(customers.places.len() as u32)
                + words::<Patch>(patch_room(problem, settings))
        })
    }

    pub fn quadrature(&self, model: &Model<'_>, visit: &mut dyn FnMut(f64, &Local)) {
        quadrature(self.patches, model, visit);
    }
}

pub(super) fn quadrature(
    patches: View<'_, Patch>,
    model: &Model<'_>,
    visit: &mut dyn FnMut(f64, &Local),
) {
    for patch in patches.iter().filter(|patch| patch.quarters == 0 && patch.area > 0.0) {
        visit(patch.area, &patch.local(model));
    }
}

/// Smooths a model's customers into a density.
pub(crate) type Smoother =
    for<'a> fn(&mut Model<'a>, &Settings, &mut Arena<'a>) -> Result<(), Error>;

/// The [`Smoother`]. It also fits the ideal, on which the patches depend.
pub(crate) fn smooth<'a>(
    model: &mut Model<'a>,
    settings: &Settings,
    arena: &mut Arena<'a>,
) -> Result<(), Error> {
    let customers = model.problem.demand.customers().ok_or(Error::NoDemand)?;
    let order = Order::new(&customers, &model.frame, arena);
    model.estimate.demand = order.demand(0..order.active);
    if model.estimate.demand < 1e-200 {
        return Err(Error::NoDemand);
    }
    let mut patches = arena.table(patch_room(&model.problem, settings));
    let corner = Point::round([-HALF_EXTENT; 2]);
    let root = Patch { corner, ranks: [0, order.active], ..Patch::default() }.clipped(model);
    if root.area == 0.0 {
        return Err(Error::EmptyRegion);
    }
    patches.set(0, Patch { density: model.estimate.demand / root.area, ..root });
    // Cutting a patch lowers N*, so with N given the price only falls, and no cut is undone.
    let (mut count, mut before) = (1, 0);
    for round in 0..=2 * DEEPEST {
        let so_far: Quadrature<'_> = &|visit| quadrature(patches.first(count), model, visit);
        model.ideal = Ideal::fit(model, so_far);
        if count == before || round == 2 * DEEPEST {
            break;
        }
        before = count;
        for index in 0..before {
            if count + 4 <= patches.len() && too_large(&patches.get(index), model) {
                cut(&mut patches, index, count, &order, model);
                count += 4;
            }
        }
    }
    blend(&mut patches, count, model);
    let reach = |distance| distance / model.frame.travel * model.frame.least_scale;
    let cover =
        model.problem.limits.distance.map_or(0, |distance| order.squares_held(reach(distance)));
    model.smoothed = Smoothed { order, cover, patches: patches.freeze().truncated(count) };
    Ok(())
}

fn too_large(patch: &Patch, model: &Model<'_>) -> bool {
    patch.quarters == 0 && patch.level < DEEPEST && patch.area > 0.0 && {
        let local = patch.local(model);
        counts(model, &local) && patch.area > PATCH_TERMINALS * model.ideal.area(model, &local)
    }
}

fn cut(
    patches: &mut Table<'_, Patch>,
    index: u32,
    first: u32,
    order: &Order<'_>,
    model: &Model<'_>,
) {
    let whole = patches.get(index);
    let keys = 1u64 << (2 * (LEVELS - whole.level - 1));
    let sliver = SLIVER * whole.area.min(model.ideal.area(model, &whole.local(model)));
    let taken_in = whole.density * whole.area - order.demand(whole.ranks[0]..whole.ranks[1]);
    let mut outside = [(0.0, Point::default()); 5];
    outside[4] =
        (if taken_in > 1e-9 * model.estimate.demand { taken_in } else { 0.0 }, whole.taken_in_at);
    let mut start = whole.ranks[0];
    for which in 0..4 {
        let corner = whole.corner(which, whole.size() / 2);
        let end = order.find(Order::key(corner) + keys, start..whole.ranks[1]);
        let mut quarter =
            Patch { level: whole.level + 1, corner, ..Patch::default() }.clipped(model);
        if quarter.area > sliver {
            (quarter.ranks, quarter.density) =
                ([start, end], order.demand(start..end) / quarter.area);
        } else if start < end {
            let customer = order.ranks.get(start + (end - start) / 2).customer;
            let at = model.frame.to_frame(model.problem.demand.places()[customer as usize]);
            outside[which as usize] = (order.demand(start..end), Point::round(at));
        }
        start = end;
        patches.set(first + which, quarter);
    }
    // Demand that no quarter kept, such as a town just off a coarse coast, joins the nearest one.
    // Only one place is remembered for all that a patch takes in.
    let mut heaviest = [0.0; 4];
    for (demand, at) in outside.into_iter().filter(|&(demand, _)| demand > 0.0) {
        let away =
            |which: &u32| patches.get(first + which).centroid.minus(at).square(model.frame.norm);
        let hosts = (0..4).filter(|which| patches.get(first + which).area > sliver);
        let Some(host) = hosts.min_by_key(away) else { continue };
        patches.update(first + host, |quarter| {
            quarter.density += demand / quarter.area;
            if demand > heaviest[host as usize] {
                (heaviest[host as usize], quarter.taken_in_at) = (demand, at);
            }
        });
    }
    patches.update(index, |whole| whole.quarters = first);
}

/// Gives each corner the geometric mean of the sides of the patches that meet there.
fn blend(patches: &mut Table<'_, Patch>, count: u32, model: &Model<'_>) {
    for index in 0..count {
        patches.update(index, |patch| {
            let side = libm::sqrt(model.ideal.area(model, &patch.local(model))) / model.frame.unit;
            patch.side = side.min(4.0 * f64::from(patch.size())) as f32;
        });
    }
    for index in 0..count {
        let mut patch = patches.get(index);
        if patch.quarters != 0 {
            continue;
        }
        for which in 0..4 {
            let corner = patch.corner(which, patch.size());
            let product =
                [(0, 0), (1, 0), (0, 1), (1, 1)].iter().fold(1.0, |product, (left, down)| {
                    let other =
                        patch_at(patches.view(), Point { x: corner.x - left, y: corner.y - down });
                    product * f64::from(if other.area > 0.0 { other.side } else { patch.side })
                });
            patch.corner_sides[which as usize] = libm::sqrt(libm::sqrt(product)) as f32;
        }
        patches.set(index, patch);
    }
}
