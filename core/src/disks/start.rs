//! Step 1: N starting places, spread in proportion to 1/A*.

use super::equilibrium::DiskContext;
use super::lattice;
use crate::arithmetic::sqrt;
use crate::design::{Design, Placed, Site};
use crate::geometry::Point;
use crate::model::{Cell, Cursor, Mesh, Model, counts};
use crate::random::Random;
use crate::settings::StepRule;
use crate::storage::{Table, record};

record! {
    /// One part of the region. Disks cannot move between parts, so each gets its quota at the
    /// start.
    struct PartQuota {
        /// ∫ 1/A* over the part.
        need: f64,
        quota: u32,
        placed: u32,
        /// ∫ 1/A* over the cells seen so far, scaled to the quota, plus a random offset.
        earned: f64,
    }
}

/// Fills the design with the model's count of terminals, in steps.
///
/// It is systematic sampling: one pass over a grid finds ∫ 1/A* for each part, and a second follows
/// the grid's Z curve and places a terminal at each whole unit of it.
#[derive(Default)]
pub(crate) struct Placing {
    /// The passes that have begun.
    passes: u8,
    /// The offset of the grid.
    offset: f64,
    pub on_lattice: bool,
}

impl Placing {
    /// Takes one step, and says whether it was the last.
    #[inline(never)]
    pub fn step(
        &mut self,
        context: &mut DiskContext<'_, '_>,
        quotas: &mut Table<'_, PartQuota>,
        cursor: &mut Cursor,
        random: &mut Random,
    ) -> bool {
        let (model, design) = (context.model, &mut *context.design);
        let parts = model.problem.region.ring_count();
        if self.passes == 0 {
            self.on_lattice = !model.frugal()
                && context.settings.step_rule() == StepRule::Adaptive
                && lattice::place(model, design);
            if !self.on_lattice {
                (self.passes, self.offset) = (1, random.fraction());
                for part in 0..parts {
                    quotas
                        .set(part, PartQuota { earned: random.fraction(), ..PartQuota::default() });
                }
            }
        }
        if !self.on_lattice {
            let cells = if model.frugal() {
                (12 * model.count).max(128)
            } else {
                (24 * model.count).max(1024)
            };
            let mut last = None;
            let ended = Mesh::fitted(model, cells, self.offset).resume(cursor, &mut |cell| {
                let (part, need) = weigh(model, cell, &mut last);
                quotas.update(part, |quota| match self.passes {
                    1 => quota.need += need,
                    _ => quota.place(need, cell, model, design, random),
                });
            });
            if !ended {
                return false;
            }
            if core::mem::replace(&mut self.passes, 2) == 1 {
                apportion(quotas, parts, model.count);
                return false;
            }
        }
        complete(model, design);
        true
    }
}

/// The part that a cell lies in, and its ∫ 1/A*. `last` keeps A* with all that it depends on, since
/// the cells of a patch of customers mostly share it.
fn weigh(model: &Model<'_>, cell: &Cell, last: &mut Option<([f64; 2], f64)>) -> (u32, f64) {
    let several = model.problem.region.ring_count() > 1;
    let part = if several { model.region.part(cell.point) } else { 0 };
    let local = model.local(cell.at);
    // A trace is left where there is no demand, so that the total is never 0.
    let weight = if counts(model, &local) { 1.0 } else { 1e-9 };
    let key = [local.density, local.supply_distance];
    let is_kept = !model.frugal() && model.problem.influence_area().is_none();
    let known = last.filter(|&(other, _)| is_kept && other == key);
    let ideal = known.map_or_else(|| model.ideal.area(model, &local), |(_, ideal)| ideal);
    *last = Some((key, ideal));
    (part, weight * cell.area / ideal)
}

impl PartQuota {
    /// Places the terminals that a cell's `need` brings due.
    fn place(
        &mut self,
        need: f64,
        cell: &Cell,
        model: &Model<'_>,
        design: &mut Design<'_>,
        random: &mut Random,
    ) {
        self.earned += need / self.need * f64::from(self.quota);
        while self.placed < self.quota.min(self.earned as u32) {
            let side = sqrt(cell.area) / model.frame.unit;
            let mut jitter = |centre: f64| centre + (random.fraction() - 0.5) * side;
            let near = Point::round([jitter(cell.at[0]), jitter(cell.at[1])]);
            let at = if model.allows(near) { near } else { model.allowed_near(cell.point) };
            design.push(Placed { at, ..Placed::default() });
            self.placed += 1;
        }
    }
}

fn complete(model: &Model<'_>, design: &mut Design<'_>) {
    // Rounding may leave a part one short.
    while design.count < model.count {
        let at = model.allowed_near(model.region.bounds().low);
        design.push(Placed { at, ..Placed::default() });
    }
    design.reindex();
    // Each existing terminal takes the place of the nearest new one.
    for (index, &place) in (0..).zip(model.problem.existing()) {
        let at = model.frame.to_frame(place);
        let distance = |other, _| {
            let other: Placed = design.get(other);
            (!other.siting.pinned).then(|| model.frame.distance(at, other.at.exact()))
        };
        if let Some((nearest, _)) = model.nearest(design.tree.view(), at, &distance) {
            design.update(nearest, |terminal| model.stand_on(terminal, Site::Existing(index)));
        }
    }
}

/// Shares `count` among the parts by largest remainder, so that a small island gets none.
fn apportion(quotas: &mut Table<'_, PartQuota>, parts: u32, count: u32) {
    if parts == 1 {
        return quotas.update(0, |part_quota| part_quota.quota = count);
    }
    let total: f64 = quotas.first(parts).iter().map(|part_quota| part_quota.need).sum();
    let due = |part_quota: &PartQuota| part_quota.need / total * f64::from(count);
    let mut left = count;
    for part in 0..parts {
        quotas.update(part, |part_quota| {
            part_quota.quota = (due(part_quota) as u32).min(left);
            left -= part_quota.quota;
        });
    }
    for _ in 0..left {
        let mut best = (f64::MIN, 0);
        for (part, part_quota) in (0..parts).zip(quotas.view().iter()) {
            if due(&part_quota) - f64::from(part_quota.quota) > best.0 {
                best = (due(&part_quota) - f64::from(part_quota.quota), part);
            }
        }
        quotas.update(best.1, |part_quota| part_quota.quota += 1);
    }
}
