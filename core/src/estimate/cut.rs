//! Cuts a patch of smoothed demand into quarters, and blends the sides of those that meet.

use crate::arithmetic::sqrt;
use crate::geometry::Point;
use crate::model::{LEVELS, Model, Order, Patch, counts, patch_at};
use crate::storage::{Table, item};
use crate::tuning::PATCH_TERMINALS;

/// A quarter with less than this of a patch's area, and of its A*, hands its demand to another.
const SLIVER: f64 = 0.02;

pub(super) const DEEPEST: u32 = 20;

impl Patch {
    pub(super) fn clipped(mut self, model: &Model<'_>) -> Self {
        let square = self.square();
        let (share, centroid) = model.region.clip(&square).unwrap_or((0.0, square.centre()));
        let side = square.side * model.frame.unit;
        (self.area, self.centroid) = (share * side * side, Point::round(centroid));
        self
    }
}

pub(super) fn too_large(patch: &Patch, model: &Model<'_>) -> bool {
    patch.quarters == 0 && patch.level < DEEPEST && patch.area > 0.0 && {
        let local = patch.local(model);
        counts(model, &local) && patch.area > PATCH_TERMINALS * model.ideal.area(model, &local)
    }
}

pub(super) fn cut(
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
            let at = model.frame.to_frame(item(model.problem.demand.places(), customer));
            outside[which as usize % 4] = (order.demand(start..end), Point::round(at));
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
            if demand > heaviest[host as usize % 4] {
                (heaviest[host as usize % 4], quarter.taken_in_at) = (demand, at);
            }
        });
    }
    patches.update(index, |whole| whole.quarters = first);
}

/// Gives each corner the geometric mean of the sides of the patches that meet there.
pub(super) fn blend(patches: &mut Table<'_, Patch>, index: u32) {
    let mut patch = patches.get(index);
    if patch.quarters != 0 {
        return;
    }
    for which in 0..4 {
        let corner = patch.corner(which, patch.size());
        let product = [(0, 0), (1, 0), (0, 1), (1, 1)].iter().fold(1.0, |product, (left, down)| {
            let other = patch_at(patches.view(), Point { x: corner.x - left, y: corner.y - down });
            product * f64::from(if other.area > 0.0 { other.side } else { patch.side })
        });
        patch.corner_sides[which as usize % 4] = sqrt(sqrt(product)) as f32;
    }
    patches.set(index, patch);
}
